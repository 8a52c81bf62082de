/** From a recipe to an estimator: ψ, then simulated summaries, then φ, then its calibration. */
import { NO_TRAITS } from '../counts/traits';
import { BASIC_COVARIATES } from '../estimator/calibration';
import type { EstimatorId } from '../estimator/catalogue';
import type { Diagnostics } from '../estimator/diagnostics';
import type { Estimator } from '../estimator/estimator';
import { describeSummaries } from '../estimator/features';
import { LIMITS, type Limits } from '../estimator/limits';
import { CHI_LAGS, chiToLogit } from '../estimator/posterior';
import type { Psi } from '../estimator/summary';
import { COVARIATES } from '../kernels/layout';
import { type ModelId, PROCESSES } from '../processes';
import { evenLags, overAxes } from '../processes/dependence';
import type { Prior } from '../processes/prior';
import type { Score } from './assessment';
import { type Example, type SetRequest, simulateExamples } from './sets';
import { cached, keyFor, type TrainingContext } from './store';
import { nullScoresFor } from './train-diagnostics';
import { gridInputs, type HeadRecipe } from './train-head';
import { trainPosterior } from './train-posterior';
import { type PsiRecipe, trainPsi } from './train-psi';
import type { Design } from './views';

export interface EstimatorRecipe {
  id: EstimatorId;
  seed: number;
  prior: Prior;
  psi: PsiRecipe;
  /** The sets of each design are pooled. */
  sets: ({ design: Design } & Record<SetRequest['split'], number>)[];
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

/** What a run takes over from the shipped weights, instead of training it. The classifier reads the sums of that ψ. */
export interface Kept {
  psi: Psi;
  classifier?: Diagnostics;
}

export async function trainEstimator(
  context: TrainingContext,
  recipe: EstimatorRecipe,
  kept?: Kept,
): Promise<Trained> {
  const serves = recipe.id.prior === 'paper' ? LIMITS.paper : LIMITS.wide;
  return trainOnSummary(
    context,
    recipe,
    kept ?? { psi: await trainPsi(context, recipe.psi) },
    serves,
  );
}

export async function trainOnSummary(
  context: TrainingContext,
  recipe: HeadOnlyRecipe,
  { psi, classifier }: Kept,
  limits: Limits,
): Promise<Trained> {
  const { id, seed, prior, sets } = recipe;
  const serves = {
    ...limits,
    realRecords: sets.some(({ design }) => design.persistent !== undefined),
  };
  async function simulate(split: SetRequest['split']): Promise<Example[]> {
    const parts: Example[][] = [];
    for (const set of sets) {
      const request = { source: { model: id.model, prior }, design: set.design, seed, split };
      parts.push(await simulateExamples(context, request, set[split], psi));
    }
    return parts.flat();
  }
  const training = await simulate('training');
  const validation = await simulate('validation');

  const chiKey = keyFor('chi', [id, seed, prior, sets]);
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
    key: keyFor('head-checkpoint', recipe),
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
    covariates: sets[0].design.varied ? COVARIATES : BASIC_COVARIATES,
  });
  // The misfit check takes the fields to be independent and continuous.
  const plain = validation.filter(
    ({ traits = NO_TRAITS }) => traits.inflation < 1.5 && traits.tieChance < 1e-4,
  );
  const nullScores = nullScoresFor(id, classifier, describeSummaries(plain)(false));
  return { estimator: { id, prior, serves, psi, ...trained, nullScores }, validationError };
}
