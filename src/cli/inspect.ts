import { Command } from 'commander';
import { summariseValues } from '../data/dataset';
import { cellCount } from '../data/fields';
import { nearestCell } from '../data/grid';
import { readFiles } from './files';
import { numbersParser, variableOption } from './options';
import { printResult } from './terminal';

async function inspect(
  files: string[],
  { variable, at }: { variable?: string; at?: number[] },
): Promise<void> {
  const dataset = await readFiles(files, variable);
  const { fields, grid, times } = dataset;
  const sites = cellCount(fields);
  const cell = at && nearestCell(grid, at[0], at[1]);
  printResult({
    kind: 'grid',
    variable: dataset.variable.name,
    units: dataset.variable.units,
    variables: dataset.variables.map(({ name }) => name),
    times: fields.count,
    period: [times[0], times.at(-1)],
    sites,
    x: [grid.x[0], grid.x.at(-1)],
    y: [grid.y[0], grid.y.at(-1)],
    geographic: grid.geographic,
    ...summariseValues(fields.values),
    warnings: dataset.notes,
    series: cell === undefined ? undefined : times.map((_, t) => fields.values[t * sites + cell]),
  });
}

export const inspectCommand = new Command('inspect')
  .description('say what the files hold, joined along time')
  .argument('<file...>')
  .addOption(variableOption())
  .option(
    '--at <x,y>',
    'also list the values at the cell nearest this longitude and latitude',
    numbersParser(2, 2),
  )
  .action(inspect);
