/**
 * The loss of an estimator's head, on the outputs that estimator/posterior.ts describes: absolute
 * error of the estimates, as shares of each prior's width, plus a little of the normal negative
 * log likelihood, which is what teaches the spread.
 */
import { firstChiOutput } from '../estimator/posterior';
import { normalCdf, normalDensity, normalQuantile } from '../math/normal';
import { clamp } from '../math/summary';
import type { Dependence } from '../processes/dependence';
import { type Coordinate, coordinateValue } from '../processes/prior';

/** The truth as the z of each coordinate, kept off the infinities at the prior's edges. */
export function latentOf(truth: Dependence, coordinates: readonly Coordinate[]): number[] {
  return coordinates.map(({ name, low, high }) =>
    normalQuantile(clamp((coordinateValue(truth, name) - low) / (high - low), 1e-4, 1 - 1e-4)),
  );
}

/** Adds the gradient to `slopes`. */
export function posteriorLoss(
  outputs: Float32Array,
  latent: readonly number[],
  chiLogits: Float32Array,
  likelihoodWeight: number,
  slopes: Float32Array,
): number {
  const p = latent.length;
  let loss = 0;
  let firstCoupling = 2 * p;
  for (let i = 0; i < p; i++) {
    const error = normalCdf(outputs[i]) - normalCdf(latent[i]);
    loss += Math.abs(error);
    slopes[i] += Math.sign(error) * normalDensity(outputs[i]);

    const coupling = (j: number): number => firstCoupling + j - i - 1;
    let combined = latent[i] - outputs[i];
    for (let j = i + 1; j < p; j++) combined += outputs[coupling(j)] * (latent[j] - outputs[j]);
    const precision = Math.exp(outputs[p + i]);
    const residual = precision * combined;
    loss += likelihoodWeight * (0.5 * residual * residual - outputs[p + i]);
    slopes[p + i] += likelihoodWeight * (residual * residual - 1);
    const pull = likelihoodWeight * residual * precision;
    slopes[i] -= pull;
    for (let j = i + 1; j < p; j++) {
      slopes[j] -= pull * outputs[coupling(j)];
      slopes[coupling(j)] += pull * (latent[j] - outputs[j]);
    }
    firstCoupling += p - i - 1;
  }
  // The lags tell much the same story, so together they weigh as two coordinates do.
  const weight = (2 * likelihoodWeight) / chiLogits.length;
  chiLogits.forEach((logit, k) => {
    const at = firstChiOutput(p) + 2 * k;
    const precision = Math.exp(outputs[at + 1]);
    const residual = precision * (logit - outputs[at]);
    loss += weight * (0.5 * residual * residual - outputs[at + 1]);
    slopes[at] -= weight * residual * precision;
    slopes[at + 1] += weight * (residual * residual - 1);
  });
  return loss;
}
