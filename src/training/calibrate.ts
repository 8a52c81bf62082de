/** Fits estimator/calibration.ts: a 95% quantile regression (Koenker and Bassett 1978) of log |standardised error| / 1.96. */
import { type Calibration, covariatesOf, linear, normalsOf } from '../estimator/calibration';
import type { Amount } from '../estimator/features';
import type { Posterior } from '../estimator/posterior';

const LEVEL = 0.95;
const STEPS = 600;
/** Shrinks the slopes, which few large errors determine. */
const RIDGE = 0.003;

/** Subgradient descent on the pinball loss, with a step that falls to zero. */
function quantileRegression(covariates: number[][], responses: number[]): number[] {
  const coefficients = covariates[0].map(() => 0);
  for (let step = 0; step < STEPS; step++) {
    const slopes = coefficients.map((value, j) => (j === 0 ? 0 : RIDGE * value));
    covariates.forEach((row, i) => {
      const weight = (Number(responses[i] <= linear(coefficients, row)) - LEVEL) / responses.length;
      for (let j = 0; j < row.length; j++) slopes[j] += weight * row[j];
    });
    slopes.forEach((slope, j) => (coefficients[j] -= 0.5 * (1 - step / STEPS) * slope));
  }
  return coefficients;
}

export interface Outcome {
  amount: Amount;
  posterior: Posterior;
  /** The true value of each of `normalsOf`. */
  truths: number[];
}

/** On the first `covariates` of `covariatesOf`. */
export function fitCalibration(outcomes: readonly Outcome[], covariates: number): Calibration {
  const normals = outcomes.map(({ posterior }) => normalsOf(posterior));
  return normals[0].map((_, k) =>
    quantileRegression(
      outcomes.map(({ amount }, i) =>
        covariatesOf(amount, normals[i][k].spread).slice(0, covariates),
      ),
      outcomes.map(({ truths }, i) =>
        Math.log(Math.abs(truths[k] - normals[i][k].centre) / (1.96 * normals[i][k].spread)),
      ),
    ),
  );
}
