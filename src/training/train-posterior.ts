/** Trains a φ that gives a posterior, and calibrates its spreads on validation sets. */
import type { Calibration } from '../estimator/calibration';
import type { Described } from '../estimator/features';
import { type Head, outputsAt, runHead } from '../estimator/head';
import { decoderFor, outputCount, posteriorFrom } from '../estimator/posterior';
import type { Dependence } from '../processes/dependence';
import { coordinatesOf, type Prior } from '../processes/prior';
import { absoluteErrors, type Score } from './assessment';
import { fitCalibration } from './calibrate';
import { latentOf, posteriorLoss } from './posterior-loss';
import type { TrainingContext } from './store';
import { type HeadInputs, type HeadRecipe, trainHead } from './train-head';

export interface Answer {
  truth: Dependence;
  /** At each of `CHI_LAGS`. */
  chiLogits: Float32Array;
}

export interface PosteriorTask {
  key: string;
  inputs: HeadInputs;
  answers: Answer[];
  validation: Described & { answers: Answer[] };
  /** How many the calibration uses. */
  covariates: number;
}

export async function trainPosterior(
  context: TrainingContext,
  recipe: { seed: number; prior: Prior; head: HeadRecipe; likelihoodWeight: number },
  { key, inputs, answers, validation, covariates }: PosteriorTask,
): Promise<{ head: Head; calibration: Calibration; validationError: Record<string, Score> }> {
  const { seed, prior } = recipe;
  const coordinates = coordinatesOf(prior);
  const latents = answers.map(({ truth }) => latentOf(truth, coordinates));
  const head = await trainHead(context, recipe.head, {
    key,
    seed,
    inputs,
    outputs: outputCount(coordinates.length),
    draw: (random) => random.index(answers.length),
    loss(outputs, index, { cosSign, sinSign }, slopes) {
      const latent = latents[index].map((z, k) => {
        const { name } = coordinates[k];
        return name === 'anisotropyCos' ? cosSign * z : name === 'anisotropySin' ? sinSign * z : z;
      });
      return posteriorLoss(
        outputs,
        latent,
        answers[index].chiLogits,
        recipe.likelihoodWeight,
        slopes,
      );
    },
  });

  const outputs = runHead(head, validation.features);
  const outcomes = validation.answers.map(({ truth, chiLogits }, i) => ({
    amount: validation.amounts[i],
    posterior: posteriorFrom(outputsAt(outputs, i), coordinates.length),
    truths: [...latentOf(truth, coordinates), ...chiLogits],
  }));
  const decode = decoderFor(prior);
  const pairs = outcomes.map(({ posterior }, i) => ({
    truth: validation.answers[i].truth,
    estimate: decode(posterior.centre),
  }));
  return {
    head,
    calibration: fitCalibration(outcomes, covariates),
    validationError: absoluteErrors(prior, pairs),
  };
}
