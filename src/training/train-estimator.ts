/** From a recipe to an estimator: ψ, then simulated summaries, then φ, then its calibration. */
import { BASIC_COVARIATES, COVARIATES } from '../estimator/calibration';
import type { EstimatorId } from '../estimator/catalogue';
import type { Estimator } from '../estimator/estimator';
import { describeSummaries } from '../estimator/features';
import { LIMITS, type Limits } from '../estimator/limits';
import { CHI_LAGS, chiToLogit } from '../estimator/posterior';
import type { Psi } from '../estimator/summary';
import { type ModelId, PROCESSES } from '../processes';
import { evenLags, overAxes } from '../processes/dependence';
import type { Prior } from '../processes/prior';
import type { Score } from './assessment';
import { type Example, type SetRequest, simulateExamples } from './sets';
import { cached, keyFor, type TrainingContext } from './store';
import { gridInputs, type HeadRecipe } from './train-head';
import { trainPosterior } from './train-posterior';
import { type PsiRecipe, trainPsi } from './train-psi';
import type { Design } from './views';

export interface EstimatorRecipe {
  id: EstimatorId;
  seed: number;
  prior: Prior;
  psi: PsiRecipe;
  design: Design;
  simulations: Record<SetRequest['split'], number>;
  head: HeadRecipe;
  likelihoodWeight: number;
}

export interface Trained {
  estimator: Estimator;
  /** Mean absolute error by coordinate over all validation views: what recipes are tuned on. */
  validationError: Record<string, Score>;
}

function chiLogitsOf(model: ModelId, { truth, tau }: Example): number[] {
  const chi = PROCESSES[model].chiAt(tau);
  return CHI_LAGS.map((lag) => chiToLogit(overAxes(chi, truth, evenLags(lag))));
}

export type HeadOnlyRecipe = Omit<EstimatorRecipe, 'psi'>;

export async function trainEstimator(
  context: TrainingContext,
  recipe: EstimatorRecipe,
): Promise<Trained> {
  const serves = recipe.id.prior === 'paper' ? LIMITS.paper : LIMITS.wide;
  return trainOnSummary(context, recipe, await trainPsi(context, recipe.psi), serves);
}

export async function trainOnSummary(
  context: TrainingContext,
  recipe: HeadOnlyRecipe,
  psi: Psi,
  serves: Limits,
): Promise<Trained> {
  const { id, seed, prior, design } = recipe;
  const simulate = (split: SetRequest['split']): Promise<Example[]> => {
    const request = { source: { model: id.model, prior }, design, seed, split };
    return simulateExamples(context, request, recipe.simulations[split], psi);
  };
  const training = await simulate('training');
  const validation = await simulate('validation');

  const chiKey = keyFor('chi', [id, seed, prior, design, recipe.simulations.training]);
  const chiLogits = await cached(context.store, chiKey, () => {
    const logits = new Float32Array(training.length * CHI_LAGS.length);
    training.forEach((example, done) => {
      logits.set(chiLogitsOf(id.model, example), done * CHI_LAGS.length);
      context.report({ phase: 'Working out the true χ', done, total: training.length });
    });
    return Promise.resolve(logits);
  });
  const isotropic = !prior.anisotropy;
  const { validationError, ...trained } = await trainPosterior(context, recipe, {
    key: keyFor('head-checkpoint', { ...recipe, simulations: recipe.simulations.training }),
    inputs: gridInputs(training, isotropic),
    answers: training.map(({ truth }, i) => ({
      truth,
      chiLogits: chiLogits.subarray(i * CHI_LAGS.length, (i + 1) * CHI_LAGS.length),
    })),
    validation: {
      ...describeSummaries(validation)(isotropic),
      answers: validation.map((example) => ({
        truth: example.truth,
        chiLogits: Float32Array.from(chiLogitsOf(id.model, example)),
      })),
    },
    covariates: design.varied ? COVARIATES : BASIC_COVARIATES,
  });
  return { estimator: { id, prior, serves, psi, ...trained }, validationError };
}
