/** Simulated data sets with a known truth, described the way results are reported. */
import { type Dataset, type Held, stepLabels } from '../data/dataset';
import { cellCount, type FieldsShape } from '../data/fields';
import { plainGrid } from '../data/grid';
import { Refusal, requireBetween, requireWhole } from '../data/refusal';
import { MIN_FIELDS, MIN_WINDOW } from '../estimator/limits';
import { Random } from '../math/random';
import { canPersist, type ModelId, PROCESSES, widePrior } from '../processes';
import { type Dependence, fromPaper } from '../processes/dependence';
import { westToEast } from '../processes/matern-layer';
import { type MapResult, rowWriter } from '../results/map';
import { type Parameter, PARAMETERS } from '../results/quantities';
import { estimateRow, reporterFor } from '../results/reporter';
import { MAX_SEED, type Settings } from '../results/settings';
import { CELL_KM, MAX_SIMULATED_CELLS, MAX_SIMULATED_VALUES, type Simulation } from './settings';

export function parametersOf(model: ModelId): Parameter[] {
  const { family, hasDelta } = PROCESSES[model];
  return PARAMETERS.filter(
    (name) => (name !== 'delta' || hasDelta) && (name !== 'nugget' || family === 'matern'),
  );
}

export const hasFreedom = (model: ModelId): boolean => PROCESSES[model].family === 'student';

function dependenceOf(
  { model, freedom }: Simulation,
  parameters: Record<Parameter, number>,
): Dependence {
  if (hasFreedom(model)) requireBetween('The degrees of freedom ν', freedom, 0.5, 50, 'freedom');
  const { lambda, kappa, alpha, omega } = parameters;
  const [delta, nugget] = (['delta', 'nugget'] as const).map((name) =>
    parametersOf(model).includes(name) ? parameters[name] : 0,
  );
  requireBetween('The range λ', lambda, 0.1, 1e5, 'lambda');
  requireBetween('The smoothness κ', kappa, ...widePrior(model).kappa, 'kappa');
  requireBetween('δ', delta, 0, 1, 'delta');
  requireBetween('The stretch α', alpha, 0.1, 10, 'alpha');
  // A little over π/2, so that it can be typed.
  requireBetween('The angle ω', omega, -1.571, 0, 'omega');
  requireBetween('The nugget', nugget, 0, 1, 'nugget');
  return {
    ...fromPaper({ lambda: lambda / CELL_KM, alpha, omega }),
    kappa,
    delta,
    nugget,
    freedom,
  };
}

function requireSize(model: ModelId, shape: FieldsShape): void {
  const most = MAX_SIMULATED_CELLS[PROCESSES[model].family];
  requireWhole('The width', shape.width, MIN_WINDOW, 128, 'width');
  requireWhole('The height', shape.height, MIN_WINDOW, 128, 'height');
  if (cellCount(shape) > most) {
    throw new Refusal(
      `Exact simulation of this model takes at most ${most} cells, not ${cellCount(shape)}.`,
    );
  }
  requireWhole(
    'The number of fields',
    shape.count,
    MIN_FIELDS,
    Math.floor(MAX_SIMULATED_VALUES / cellCount(shape)),
    'fields',
  );
}

export function simulateDataset(simulation: Simulation): Held<Dataset> {
  const { model, width, height, count, seed, persistence } = simulation;
  const process = PROCESSES[model];
  const shape = { width, height, count };
  requireSize(model, shape);
  requireWhole('The seed', seed, 0, MAX_SEED, 'seed');
  requireBetween('The persistence', persistence, 0, 0.99, 'persistence');
  if (simulation.east && process.family !== 'matern')
    throw new Refusal('Only gaussian and huser-wadsworth can vary over space.');
  if (persistence > 0 && !canPersist(model))
    throw new Refusal(`The ${model} model cannot persist in time (--persistence).`);
  const east = simulation.east && dependenceOf(simulation, simulation.east);
  const random = new Random(seed, 'simulation');
  const fields = process.simulate(dependenceOf(simulation, simulation.west), shape, random, {
    east,
    persistence,
  });
  const label = process.regional
    ? 'Simulated events, log scale'
    : 'Simulated field, unit exponential';
  const variable = { name: 'z', label, units: '' };
  return {
    name: `${PROCESSES[model].name} simulation, seed ${seed}`,
    variable,
    variables: [variable],
    grid: plainGrid(shape, CELL_KM, 'km'),
    times: stepLabels(count),
    notes: [],
    fields,
  };
}

/** The true value at each pixel of what a map with these settings estimates. */
export function truthOf(simulation: Simulation, settings: Settings): MapResult['columns'] {
  const { model, width, west, east = west, freedom } = simulation;
  const reporter = reporterFor(model, { ...widePrior(model, true), delta: [0, 1] }, settings);
  const rows = westToEast(
    dependenceOf(simulation, west),
    dependenceOf(simulation, east),
    width,
  ).map((dependence) =>
    estimateRow(reporter, { ...dependence, freedom }, { east: CELL_KM, north: CELL_KM }),
  );
  const columns: MapResult['columns'] = {};
  const size = cellCount(simulation);
  const store = rowWriter(columns, size);
  for (let pixel = 0; pixel < size; pixel++) store(pixel, rows[pixel % width]);
  return columns;
}
