/** From the few choices that a user makes to a recipe that trains in minutes. */
import { Refusal, requireBetween, requireWhole } from '../data/refusal';
import { CUSTOM, DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import {
  LIMITS,
  type Limits,
  MAX_WINDOW,
  MIN_FIELDS,
  MIN_WINDOW,
  STATION_LIMITS,
} from '../estimator/limits';
import { stationModelOf } from '../estimator/stations/estimator';
import { clamp } from '../math/summary';
import { canPersist, PROCESSES, widePrior } from '../processes';
import { type Bounds, MAX_ANISOTROPY } from '../processes/prior';
import { type CustomPlan, priorOf } from './custom-plan';
import { type NarrowRecipe, STATION_RECIPE } from './stations/recipe';
import type { HeadOnlyRecipe } from './train-estimator';
import type { Design } from './views';

/** Simulating longer records costs more than it teaches. They are served as if this long. */
const MAX_CUSTOM_FIELDS = 1000;

function requireSpan(name: string, [low, high]: Bounds, least: number, most: number): void {
  requireBetween(`The lower end of ${name}`, low, least, most);
  requireBetween(`The upper end of ${name}`, high, least, most);
  if (low >= high)
    throw new Refusal(
      `The lower end of ${name} must be below the upper, unlike ${low} and ${high}.`,
    );
}

function requireTrainable({
  model,
  range,
  kappa,
  delta,
  maxNugget,
  axisRatio,
  window,
  stations,
  fields,
  scale,
  seed,
}: CustomPlan): void {
  const { family, hasDelta } = PROCESSES[model];
  requireSpan('the range', range, 0.1, 500);
  requireSpan('κ', kappa, ...widePrior(model).kappa);
  if (hasDelta) requireSpan('δ', delta, 0, 1);
  if (family === 'matern') requireBetween('The largest nugget', maxNugget, 0, 0.9);
  requireBetween('The largest axis ratio', axisRatio, 1, Math.floor(Math.exp(MAX_ANISOTROPY)));
  if (stations === undefined) requireWhole('The window', window, MIN_WINDOW, MAX_WINDOW);
  else requireWhole('The number of stations', stations, ...STATION_LIMITS.window);
  requireWhole('The number of fields', fields, MIN_FIELDS, 1e7);
  requireBetween('The effort (--scale)', scale, 0.02, 100);
  requireWhole('The seed', seed, 0, 2 ** 31 - 1);
}

/** Rough milliseconds on one core for a training simulation and for an exact one. Not timed, so that runs repeat. */
function costsOf({ model, window }: CustomPlan, fields: number): [number, number] {
  const cells = (window / 16) ** 2;
  const values = (cells * fields) / 200;
  const shared = 2 + 2 * cells ** 3 + 9 * values * Math.sqrt(cells);
  const maxStable = model.endsWith('brown-resnick');
  return maxStable
    ? [shared + 45 * values * cells, shared + 450 * values * cells ** 1.5]
    : [shared, shared + 10 * values * cells];
}

const SIMULATING_MS = 90_000;
const TESTING_MS = 30_000;
const STEPS = 8000;

/** As many as the time allows, from the milliseconds that one takes. */
const simulationsFor = ({ scale }: CustomPlan, cost: number): number =>
  Math.max(50, Math.round(scale * clamp(SIMULATING_MS / cost, 300, 9000)));

const testSetsFor = ({ scale }: CustomPlan, cost: number): number =>
  Math.max(20, Math.round(Math.min(1, scale) * clamp(TESTING_MS / cost, 50, 400)));

export function customRecipe(plan: CustomPlan): {
  recipe: HeadOnlyRecipe;
  serves: Limits;
  testSets: number;
} {
  requireTrainable(plan);
  const { model, window, scale, seed } = plan;
  const prior = priorOf(plan);
  const fields = Math.min(plan.fields, MAX_CUSTOM_FIELDS);
  const [training, exact] = costsOf(plan, fields);
  const simulations = simulationsFor(plan, training);
  const [low, high] = LIMITS.wide.tau;
  const plain: Design = {
    sides: [{ cells: window, weight: 1 }],
    fields: [{ span: [fields, fields], weight: 1 }],
    tau: [low - 0.01, high + 0.003],
    varied: true,
  };
  const setOf = (design: Design, share: number): HeadOnlyRecipe['sets'][number] => ({
    design,
    training: Math.round(0.8 * share * simulations),
    validation: Math.round(0.2 * share * simulations),
  });
  return {
    recipe: {
      id: { model, prior: CUSTOM, margins: 'ranks', nugget: Boolean(prior.nuggetSd) },
      seed,
      prior,
      sets: canPersist(model)
        ? [setOf(plain, 0.7), setOf({ ...plain, persistent: 0.7 }, 0.3)]
        : [setOf(plain, 1)],
      head: {
        hidden: [64, 64, 64],
        whitening: { floor: 10, smallest: 0.02 },
        schedule: {
          steps: Math.round(scale * STEPS),
          batch: 192,
          learningRate: 0.004,
          weightDecay: 0.2,
        },
      },
      likelihoodWeight: 0.01,
    },
    serves: { ...LIMITS.wide, window: [MIN_WINDOW, window], fields: [MIN_FIELDS, fields] },
    testSets: testSetsFor(plan, exact),
  };
}

export function customStationRecipe(plan: CustomPlan & { stations: number }): {
  recipe: Required<NarrowRecipe>;
  testSets: number;
} {
  requireTrainable(plan);
  const [{ stations, scale, seed }, { head, likelihoodWeight }] = [plan, STATION_RECIPE];
  const model = stationModelOf({ ...DEFAULT_ESTIMATOR, model: plan.model });
  const fields = Math.min(plan.fields, MAX_CUSTOM_FIELDS);
  // Rough milliseconds at the largest size. Training sees smaller networks too, but views each three times.
  const cost = 4 + (stations * fields) / (model.endsWith('brown-resnick') ? 200 : 500);
  const simulations = simulationsFor(plan, cost);
  return {
    recipe: {
      id: { ...DEFAULT_ESTIMATOR, model, prior: CUSTOM },
      ...{ seed, prior: priorOf(plan), size: { stations, fields }, likelihoodWeight },
      simulations: Math.round(0.8 * simulations),
      validationSimulations: Math.round(0.2 * simulations),
      head: { ...head, schedule: { ...head.schedule, steps: Math.round((scale * STEPS) / 2) } },
    },
    testSets: testSetsFor(plan, 2 * cost),
  };
}
