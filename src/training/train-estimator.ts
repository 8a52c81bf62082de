/** From a recipe to an estimator: ψ, then simulated summaries, then φ, then its calibration. */
import { BASIC_COVARIATES, COVARIATES } from '../estimator/calibration';
import type { Estimator } from '../estimator/estimator';
import { describeSummaries } from '../estimator/features';
import { outputsAt, runHead } from '../estimator/head';
import { type Limits, LIMITS } from '../estimator/limits';
import {
  CHI_LAGS,
  chiToLogit,
  decoderFor,
  outputCount,
  posteriorFrom,
} from '../estimator/posterior';
import type { EstimatorId } from '../estimator/catalogue';
import type { Psi } from '../estimator/summary';
import { PROCESSES } from '../processes';
import { overAxes } from '../processes/dependence';
import { coordinatesOf, type Prior } from '../processes/prior';
import type { ModelId } from '../processes/process';
import { absoluteErrors, type Score } from './assessment';
import { fitCalibration } from './calibrate';
import { latentOf, posteriorLoss } from './posterior-loss';
import { type Example, type SetRequest, simulateExamples } from './sets';
import { cached, keyFor, type Workshop } from './store';
import { type HeadRecipe, trainHead } from './train-head';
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
  return CHI_LAGS.map((lag) => chiToLogit(overAxes(chi, truth, lag)));
}

export type HeadOnlyRecipe = Omit<EstimatorRecipe, 'psi'>;

export async function trainEstimator(
  workshop: Workshop,
  recipe: EstimatorRecipe,
): Promise<Trained> {
  const serves = recipe.id.prior === 'paper' ? LIMITS.paper : LIMITS.wide;
  return trainOnSummary(workshop, recipe, await trainPsi(workshop, recipe.psi), serves);
}

export async function trainOnSummary(
  workshop: Workshop,
  recipe: HeadOnlyRecipe,
  psi: Psi,
  serves: Limits,
): Promise<Trained> {
  const { id, seed, prior, design } = recipe;
  const simulate = (split: SetRequest['split']): Promise<Example[]> => {
    const request = { source: { model: id.model, prior }, design, seed, split };
    return simulateExamples(workshop, request, recipe.simulations[split], psi);
  };
  const training = await simulate('training');
  const validation = await simulate('validation');

  const coordinates = coordinatesOf(prior);
  const latents = training.map(({ truth }) => latentOf(truth, coordinates));
  const chiKey = keyFor('chi', [id, seed, prior, design, recipe.simulations.training]);
  const chiLogits = await cached(workshop.store, chiKey, () => {
    const logits = new Float32Array(training.length * CHI_LAGS.length);
    training.forEach((example, done) => {
      logits.set(chiLogitsOf(id.model, example), done * CHI_LAGS.length);
      workshop.report({ phase: 'Working out the true χ', done, total: training.length });
    });
    return Promise.resolve(logits);
  });
  const head = await trainHead(workshop, recipe.head, {
    key: keyFor('head-checkpoint', { ...recipe, simulations: recipe.simulations.training }),
    seed,
    summaries: training,
    isotropic: !prior.anisotropy,
    outputs: outputCount(coordinates.length),
    draw: (random) => random.index(training.length),
    loss(outputs, index, { cosSign, sinSign }, slopes) {
      const latent = latents[index].map((z, k) => {
        const { name } = coordinates[k];
        return name === 'anisotropyCos' ? cosSign * z : name === 'anisotropySin' ? sinSign * z : z;
      });
      const chi = chiLogits.subarray(index * CHI_LAGS.length, (index + 1) * CHI_LAGS.length);
      return posteriorLoss(outputs, latent, chi, recipe.likelihoodWeight, slopes);
    },
  });

  const { features, amounts } = describeSummaries(validation)(head.isotropic);
  const outputs = await runHead(head, features);
  const raw = amounts.map((_, i) => posteriorFrom(outputsAt(outputs, i), coordinates.length));
  const calibration = fitCalibration(
    validation.map((summary, i) => ({
      amount: amounts[i],
      posterior: raw[i],
      truths: [...latentOf(summary.truth, coordinates), ...chiLogitsOf(id.model, summary)],
    })),
    design.varied ? COVARIATES : BASIC_COVARIATES,
  );

  const estimator = { id, prior, serves, psi, head, calibration };
  const decode = decoderFor(prior);
  const pairs = raw.map(({ centre }, i) => ({
    truth: validation[i].truth,
    estimate: decode(centre),
  }));
  return { estimator, validationError: absoluteErrors(prior, pairs) };
}
