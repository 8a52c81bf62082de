/** Trains a head for the user's own prior, on the summary that comes with Tailmap, and tests it. */
import { DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import type { Estimator } from '../estimator/estimator';
import type { StationEstimator } from '../estimator/stations/estimator';
import { activateWasm } from '../estimator/tensors';
import { writeWeights, type Kind } from '../estimator/weights';
import type { Checkpoint } from '../jobs/checkpoint';
import type { Weights } from '../neural/loading';
import { type CoordinateName, coordinatesOf, coordinateValue } from '../processes/prior';
import type { CustomPlan } from '../training/custom-plan';
import { customRecipe, customStationRecipe } from '../training/custom-recipe';
import { trainNarrowEstimator } from '../training/stations/train';
import type { TrainingContext } from '../training/store';
import { trainOnSummary } from '../training/train-estimator';
import { type TrialLine, type Outcome } from '../trials/trial';
import { recoveryOf, squareShape } from './estimators';
import { recoveryAtStations } from './station-priors';

export interface CustomTraining {
  /** The estimator file. */
  text: string;
  /** On fresh, exact simulations from the user's prior. */
  test: TrialLine;
  /** The wide estimator on the same sets. */
  wide: TrialLine;
  recovery: { name: CoordinateName; points: { truth: number; estimate: number }[] }[];
}

/** The level at which the result is tested. */
const TEST_TAU = 0.9;

/** The outcomes are of the new estimator, and then of the wide one. */
interface Run {
  kind: Kind;
  content: Estimator | StationEstimator;
  recipe: object;
  validation: object;
  outcomes: Outcome[];
}

async function forGrids(
  plan: CustomPlan,
  weights: Weights,
  context: TrainingContext,
  checkpoint: Checkpoint,
): Promise<Run> {
  const { recipe, serves, testSets } = customRecipe(plan);
  const { model, nugget } = recipe.id;
  const { estimator: shipped, diagnostics: classifier } = await weights.grid({
    ...DEFAULT_ESTIMATOR,
    model,
    nugget,
  });
  const { estimator: content, validationError: validation } = await trainOnSummary(
    context,
    recipe,
    { psi: shipped.psi, classifier },
    serves,
  );
  const options = { seed: plan.seed, sets: testSets, checkpoint };
  const shape = squareShape(plan.window, serves.fields[1]);
  const outcomes = await recoveryOf([content, shipped], shape, TEST_TAU, options);
  return { kind: 'estimator', content, recipe, validation, outcomes };
}

async function forStations(
  plan: CustomPlan & { stations: number },
  weights: Weights,
  context: TrainingContext,
  checkpoint: Checkpoint,
): Promise<Run> {
  const { recipe, testSets } = customStationRecipe(plan);
  const shipped = await weights.stations({ ...DEFAULT_ESTIMATOR, model: plan.model });
  const { content, validation } = await trainNarrowEstimator(context, recipe, shipped.diagnostics);
  const options = { seed: plan.seed, sets: testSets, checkpoint };
  const estimators = [content, shipped.estimator];
  const outcomes = await recoveryAtStations(estimators, recipe.size, TEST_TAU, options);
  return { kind: 'station-estimator', content, recipe, validation, outcomes };
}

export async function trainCustom(
  plan: CustomPlan,
  weights: Weights,
  context: TrainingContext,
  checkpoint: Checkpoint,
): Promise<CustomTraining> {
  await activateWasm();
  const { stations, seed } = plan;
  const { kind, content, recipe, validation, outcomes } = await (stations === undefined
    ? forGrids(plan, weights, context, checkpoint)
    : forStations({ ...plan, stations }, weights, context, checkpoint));
  const [trained, wide] = outcomes;
  const test = { ...trained.line, millisecondsPerFit: undefined };
  return {
    text: writeWeights(kind, content, { seed, recipe, validation, test }),
    test: trained.line,
    wide: wide.line,
    recovery: coordinatesOf(content.prior).map(({ name }) => ({
      name,
      points: trained.pairs.map(({ truth, estimate }) => ({
        truth: coordinateValue(truth, name),
        estimate: coordinateValue(estimate, name),
      })),
    })),
  };
}
