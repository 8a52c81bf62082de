/** Trains a head for the user's own prior, on the summary that comes with Tailmap, and tests it. */
import { DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import { activateWasm } from '../estimator/tensors';
import { writeWeights } from '../estimator/weights';
import type { Checkpoint } from '../jobs/checkpoint';
import type { EstimatorLoader } from '../neural/loading';
import { type CoordinateName, coordinatesOf, coordinateValue } from '../processes/prior';
import type { CustomPlan } from '../training/custom-plan';
import { customRecipe } from '../training/custom-recipe';
import type { TrainingContext } from '../training/store';
import { trainOnSummary } from '../training/train-estimator';
import type { TrialLine } from '../trials/trial';
import { recoveryOf, squareShape } from './estimators';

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

export async function trainCustom(
  plan: CustomPlan,
  load: EstimatorLoader,
  context: TrainingContext,
  checkpoint: Checkpoint,
): Promise<CustomTraining> {
  const { recipe, serves, testSets } = customRecipe(plan);
  await activateWasm();
  const { model, nugget } = recipe.id;
  const { estimator: shipped, diagnostics: classifier } = await load({
    ...DEFAULT_ESTIMATOR,
    model,
    nugget,
  });
  const { estimator, validationError } = await trainOnSummary(
    context,
    recipe,
    { psi: shipped.psi, classifier },
    serves,
  );
  const options = { seed: plan.seed, sets: testSets, checkpoint };
  const shape = squareShape(plan.window, serves.fields[1]);
  const [trained, wide] = await recoveryOf([estimator, shipped], shape, TEST_TAU, options);
  const test = { ...trained.line, millisecondsPerFit: undefined };
  return {
    text: writeWeights('estimator', estimator, {
      seed: plan.seed,
      recipe,
      validation: validationError,
      test,
    }),
    test: trained.line,
    wide: wide.line,
    recovery: coordinatesOf(recipe.prior).map(({ name }) => ({
      name,
      points: trained.pairs.map(({ truth, estimate }) => ({
        truth: coordinateValue(truth, name),
        estimate: coordinateValue(estimate, name),
      })),
    })),
  };
}
