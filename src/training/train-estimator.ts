/** From a recipe to an estimator: ψ, then simulated summaries, then φ, then its calibration. */
import type { Estimator } from '../estimator/estimator';
import { runHead } from '../estimator/head';
import { LIMITS } from '../estimator/limits';
import { decoderFor, outputCount, Posterior } from '../estimator/posterior';
import type { EstimatorId } from '../estimator/catalogue';
import { quantile } from '../math/summary';
import { coordinatesOf, type Prior } from '../processes/prior';
import { absoluteErrors, type Score } from './assessment';
import { latentOf, posteriorLoss } from './posterior-loss';
import { type Example, type SetRequest, simulateExamples } from './sets';
import { keyFor, type Workshop } from './store';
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

export async function trainEstimator(
  workshop: Workshop,
  recipe: EstimatorRecipe,
): Promise<Trained> {
  const { id, seed, prior, design } = recipe;
  const psi = await trainPsi(workshop, recipe.psi);
  const simulate = (split: SetRequest['split']): Promise<Example[]> => {
    const request = { source: { model: id.model, prior }, design, seed, split };
    return simulateExamples(workshop, request, recipe.simulations[split], psi);
  };
  const training = await simulate('training');
  const validation = await simulate('validation');

  const coordinates = coordinatesOf(prior);
  const latents = training.map(({ truth }) => latentOf(truth, coordinates));
  const head = await trainHead(workshop, recipe.head, {
    key: keyFor('head-checkpoint', recipe),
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
      return posteriorLoss(outputs, latent, recipe.likelihoodWeight, slopes);
    },
  });

  // The spread is learned on the training sets, where errors are smaller than on fresh ones.
  const unscaled = coordinates.map(() => 1);
  const raw = (await runHead(head, validation)).map((outputs) => new Posterior(outputs, unscaled));
  const truths = validation.map(({ truth }) => latentOf(truth, coordinates));
  const calibration = coordinates.map((_, k) => {
    const scores = Float64Array.from(
      raw,
      (posterior, i) =>
        Math.abs(truths[i][k] - posterior.centre[k]) / posterior.standardDeviation(k),
    );
    return quantile(scores, 0.95) / 1.96;
  });

  const estimator = { id, prior, serves: LIMITS[id.prior], psi, head, calibration };
  const decode = decoderFor(prior);
  const pairs = raw.map(({ centre }, i) => ({
    truth: validation[i].truth,
    estimate: decode(centre),
  }));
  return { estimator, validationError: absoluteErrors(prior, pairs) };
}
