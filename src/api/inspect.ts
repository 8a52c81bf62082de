/** Data as `tailmap inspect` describes them. */
import { type Sites, sitesOf, summariseValues } from '../data/dataset';
import { cellCount, takeSites, piecesOf } from '../data/fields';
import { Refusal } from '../data/refusal';
import type { Checkpoint } from '../jobs/checkpoint';
import { RADIANS } from '../math/angles';
import { type Data, problemWith, warningsAbout } from './data';

/** A point that is far from every site was probably given in other coordinates. */
function requireNear(sites: Sites, [x, y]: number[], site: number): void {
  const { lonLat, size, kind } = sites;
  const placeOf = (at: number): number[] =>
    lonLat ? [lonLat.lon[at], lonLat.lat[at]] : sites.positionOf(at);
  const degrees = sites.geographic || Boolean(lonLat);
  const from = ([east, north]: number[]): number => {
    const [x0, y0] = placeOf(site);
    const across = degrees
      ? (east - x0 - 360 * Math.round((east - x0) / 360)) * Math.cos(y0 * RADIANS)
      : east - x0;
    return Math.hypot(across, north - y0) || 0;
  };
  const [column, count] = [site % size.width, cellCount(size)];
  // On a grid, within a cell. Among stations, within their own extent.
  const others =
    kind === 'grid'
      ? [
          column > 0 ? site - 1 : site,
          column < size.width - 1 ? site + 1 : site,
          site - size.width,
          site + size.width,
        ].filter((at) => at >= 0 && at < count)
      : [...Array(count).keys()];
  const reach = others.reduce((most, at) => Math.max(most, from(placeOf(at))), 0);
  if (reach > 0 && from([x, y]) > 1.5 * reach)
    throw new Refusal(
      `${x}, ${y} is outside the data, whose nearest site is at ${placeOf(site)
        .map((value) => Number(value.toPrecision(7)))
        .join(', ')} in ${degrees ? 'degrees' : sites.unit} (--at).`,
    );
}

/** With `at`, it also lists the values at the site nearest there. */
export async function inspectData(
  data: Data,
  at: number[] | undefined,
  checkpoint: Checkpoint,
): Promise<object> {
  const { dataset, preparation, analyser } = data;
  const { fields, times } = dataset;
  const sites = sitesOf(dataset);
  const [x, y] = [sites.x, sites.y]
    .map((axis) => axis.filter(Number.isFinite).sort())
    .map((axis) => [axis.at(0), axis.at(-1)]);
  const site = at && analyser.siteNearest(at[0], at[1]);
  if (site === -1) throw new Refusal('The sites have no positions, so --at needs --sites.');
  if (at && site !== undefined) requireNear(sites, at, site);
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
