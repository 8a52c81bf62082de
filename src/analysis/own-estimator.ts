/** Trains a head for the user's own prior, on the summary that comes with Tailmap, and tests it. */
import { DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import { activateWasm } from '../estimator/tensors';
import { writeWeights } from '../estimator/weights';
import { type CoordinateName, coordinatesOf, coordinateValue } from '../processes/prior';
import type { OwnPlan } from '../training/own-plan';
import { ownRecipe } from '../training/own-recipe';
import type { Workshop } from '../training/store';
import { trainOnSummary } from '../training/train-estimator';
import { recoveryOf, squareShape } from './studies/estimators';
import type { TrialLine } from './studies/trial';
import type { Checkpoint } from './task';
import type { ToolkitLoader } from './toolkit';

export interface OwnTraining {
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

export async function trainOwn(
  plan: OwnPlan,
  load: ToolkitLoader,
  workshop: Workshop,
  checkpoint: Checkpoint,
): Promise<OwnTraining> {
  const { recipe, serves, testSets } = ownRecipe(plan);
  await activateWasm();
  const { model, nugget } = recipe.id;
  const { estimator: shipped } = await load({ ...DEFAULT_ESTIMATOR, model, nugget });
  const { estimator, validationError } = await trainOnSummary(
    workshop,
    recipe,
    shipped.psi,
    serves,
  );
  const options = { seed: plan.seed, sets: testSets, checkpoint };
  const shape = squareShape(plan.window, serves.fields[1]);
  const [own, wide] = await recoveryOf([estimator, shipped], shape, TEST_TAU, options);
  const test = { ...own.line, millisecondsPerFit: undefined };
  return {
    text: writeWeights('estimator', estimator, {
      seed: plan.seed,
      recipe,
      validation: validationError,
      test,
    }),
    test: own.line,
    wide: wide.line,
    recovery: coordinatesOf(recipe.prior).map(({ name }) => ({
      name,
      points: own.pairs.map(({ truth, estimate }) => ({
        truth: coordinateValue(truth, name),
        estimate: coordinateValue(estimate, name),
      })),
    })),
  };
}
