/** Data as `tailmap inspect` describes them. */
import { sitesOf, summariseValues } from '../data/dataset';
import { cellCount, takeSites, piecesOf } from '../data/fields';
import type { Checkpoint } from '../jobs/checkpoint';
import { type Data, problemWith, warningsAbout } from './data';
import { siteChosen } from './site';

/** With `at`, it also lists the values at the site nearest there. */
export async function inspectData(
  data: Data,
  at: number[] | undefined,
  checkpoint: Checkpoint,
): Promise<object> {
  const { dataset, preparation } = data;
  const { fields, times } = dataset;
  const sites = sitesOf(dataset);
  const [x, y] = [sites.x, sites.y]
    .map((axis) => axis.filter(Number.isFinite).sort())
    .map((axis) => [axis.at(0), axis.at(-1)]);
  const site = siteChosen(data, { at });
  return {
    kind: sites.kind,
    variable: dataset.variable.name,
    units: dataset.variable.units,
    variables: dataset.variables.map(({ name }) => name),
    choices: dataset.choices?.length ? dataset.choices : undefined,
    columns: dataset.table?.roles,
    times: fields.count,
    period: [times[0], times.at(-1)],
    sites: cellCount(fields),
    x,
    y,
    geographic: sites.geographic,
    ...summariseValues(piecesOf(fields)),
    preparation,
    warnings: [(await problemWith(data, checkpoint)) ?? [], warningsAbout(data)].flat(),
    ...(site !== undefined && {
      site: sites.idOf?.(site),
      series: [...takeSites(fields, [site]).values],
    }),
  };
}
