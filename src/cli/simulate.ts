import { Command } from 'commander';
import { writeNetcdf } from '../data/formats/write-netcdf';
import { Refusal } from '../data/refusal';
import { type Parameter, PARAMETERS } from '../results/results';
import { CELL_KM, DEFAULT_SIMULATION, type Simulation } from '../simulation/settings';
import { parametersOf, simulateDataset } from '../simulation/simulate';
import { requireWritable, writeWhole } from './files';
import { modelOption, numbersParser, parseNumber } from './options';
import { printResult } from './terminal';

type SimulateFlags = Pick<Simulation, 'model' | 'width' | 'height' | 'seed' | 'persistence'> &
  Partial<Record<Parameter, number[]>> & { fields: number; out: string };

const DESCRIPTIONS: Record<Parameter, string> = {
  lambda: `the range in km, on cells of ${CELL_KM} km`,
  kappa: 'the smoothness',
  delta: 'the weight of the field-wide factor',
  alpha: 'the stretch at right angles to λ',
  omega: 'the angle in radians, from −π/2 to 0',
  nugget: 'the share of variance that is noise',
};

const DEFAULTS: Record<Parameter, number> = { ...DEFAULT_SIMULATION.west, alpha: 1, omega: 0 };

async function simulate(flags: SimulateFlags): Promise<void> {
  const { model, width, height, fields: count, seed, persistence, out } = flags;
  const lacks = (name: Parameter): boolean => !parametersOf(model).includes(name);
  const stray = PARAMETERS.find((name) => lacks(name) && flags[name]);
  if (stray) throw new Refusal(`The ${model} model has no ${stray}.`);
  await requireWritable(out);

  const atEdge = (edge: number): Record<Parameter, number> => {
    const values = { ...DEFAULTS };
    for (const name of PARAMETERS)
      values[name] = lacks(name) ? 0 : (flags[name]?.at(edge) ?? DEFAULTS[name]);
    return values;
  };
  const east = PARAMETERS.some((name) => flags[name]?.length === 2) ? atEdge(-1) : undefined;
  const simulation = { model, width, height, count, seed, persistence, west: atEdge(0), east };
  const { grid, fields, variable } = simulateDataset(simulation);
  const days = Float64Array.from({ length: count }, (_, t) => t);
  const file = writeNetcdf({
    attributes: { source: 'tailmap simulate', truth: JSON.stringify(simulation) },
    grid,
    time: { name: 'time', attributes: { units: 'days since 2000-01-01' }, values: days },
    variables: [
      {
        name: variable.name,
        attributes: { long_name: variable.label },
        values: fields.values,
      },
    ],
  });
  await writeWhole(out, file);
  printResult({ out, ...simulation });
}

export const simulateCommand = new Command('simulate')
  .description(
    'write exactly simulated fields; give a parameter as WEST,EAST to vary it over space',
  )
  .addOption(modelOption())
  .option('--width <cells>', 'columns', parseNumber, 16)
  .option('--height <cells>', 'rows', parseNumber, 16)
  .option('--fields <count>', 'time steps', parseNumber, 200)
  .option('--persistence <correlation>', 'lag-one correlation in time', parseNumber, 0)
  .option('--seed <number>', 'the seed', parseNumber, DEFAULT_SIMULATION.seed)
  .requiredOption('--out <file.nc>', 'where to write the NetCDF file')
  .action(simulate);

for (const name of PARAMETERS) {
  simulateCommand.option(
    `--${name} <value>`,
    `${DESCRIPTIONS[name]} (default: ${DEFAULTS[name]})`,
    numbersParser(1, 2),
  );
}
