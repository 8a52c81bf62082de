import { Command } from 'commander';
import { problemWith } from '../api/problem';
import { type AnyDataset, summariseValues } from '../data/dataset';
import { cellCount } from '../data/fields';
import { nearestCell } from '../data/grid';
import { Refusal } from '../data/refusal';
import { nearestPoint } from '../data/stations';
import { type DataFlags, loadData, withDataOptions } from './data-options';
import { numbersParser } from './options';
import { printResult } from './terminal';

function siteNearest(dataset: AnyDataset, [x, y]: number[]): number {
  if ('grid' in dataset) return nearestCell(dataset.grid, x, y);
  const { stations } = dataset;
  const site = nearestPoint(stations.x, stations.y, stations.geographic, x, y);
  if (site < 0) throw new Refusal('The sites have no positions, so --at needs --sites.');
  return site;
}

async function inspect(files: string[], flags: DataFlags & { at?: number[] }): Promise<void> {
  const { dataset, preparation, warnings } = await loadData(files, flags);
  const { fields, times } = dataset;
  const places = 'grid' in dataset ? dataset.grid : dataset.stations;
  const [x, y] = [places.x, places.y]
    .map((axis) => axis.filter(Number.isFinite).sort())
    .map((axis) => [axis.at(0), axis.at(-1)]);
  const sites = cellCount(fields);
  const site = flags.at && siteNearest(dataset, flags.at);
  printResult({
    kind: 'grid' in dataset ? 'grid' : 'stations',
    variable: dataset.variable.name,
    units: dataset.variable.units,
    variables: dataset.variables.map(({ name }) => name),
    choices: dataset.choices?.length ? dataset.choices : undefined,
    columns: dataset.table?.roles,
    times: fields.count,
    period: [times[0], times.at(-1)],
    sites,
    x,
    y,
    geographic: places.geographic,
    ...summariseValues(fields.values),
    preparation,
    warnings: [problemWith(dataset) ?? [], warnings].flat(),
    site: 'stations' in dataset && site !== undefined ? dataset.stations.ids[site] : undefined,
    series: site === undefined ? undefined : times.map((_, t) => fields.values[t * sites + site]),
  });
}

export const inspectCommand = withDataOptions(
  new Command('inspect')
    .description('say what the files hold, joined along time')
    .argument('<file...>')
    .option(
      '--at <x,y>',
      'also list the values at the site nearest this longitude and latitude',
      numbersParser(2, 2),
    ),
).action(inspect);
