/**
 * Draws of one model's parameters. Regressions on the summaries give a distance between fitted
 * parameters, like the d_P of Lee et al. (2018). The nearest particles are then moved to the observed
 * summaries by the local-linear adjustment of Beaumont, Zhang and Balding (2002; `loclinear` in the
 * R package abc).
 *
 * Both work on `theta` freed of its bounds, with log (h/range)^κ at the median distance h in place
 * of log range. The data fix that far better than they do range or κ, which trade off along a curve.
 */
import type { Pause } from '../../jobs/checkpoint';
import type { Random } from '../../math/random';
import { clamp, countBelow, dot, quantile } from '../../math/summary';
import { MEDIAN_DISTANCE, PRIOR } from './models';
import { designAt, eachRow, fitRidge } from './regression';
import type { Particle } from './sampler';

const [RIDGE, NEAR_SHARE, FEWEST_NEAR] = [20, 0.2, 200];

function toFree(theta: number[]): number[] {
  return PRIOR.map(({ low, high }, k) =>
    k === 0
      ? theta[1] * (Math.log(MEDIAN_DISTANCE) - theta[0])
      : Math.log((theta[k] - low) / (high - theta[k])),
  );
}

function fromFree(free: number[]): number[] {
  const theta = PRIOR.map(({ low, high }, k) => low + (high - low) / (1 + Math.exp(-free[k])));
  theta[0] = clamp(Math.log(MEDIAN_DISTANCE) - free[0] / theta[1], PRIOR[0].low, PRIOR[0].high);
  return theta;
}

/** `count` indices in proportion to `weights`, by systematic resampling. */
export function resample(weights: Float64Array, count: number, random: Random): number[] {
  let total = 0;
  const running = weights.map((weight) => (total += weight));
  const offset = random.uniform();
  return Array.from({ length: count }, (_, k) =>
    countBelow(running, (total * (k + offset)) / count),
  );
}

/** `particles` are all of one model. The draws are equally weighted. */
export async function drawPosterior(
  observed: Float64Array,
  particles: Particle[],
  count: number,
  random: Random,
  pause: Pause,
): Promise<number[][]> {
  const free = particles.map(({ theta }) => toFree(theta));
  const weights = Float64Array.from(particles, ({ weight }) => weight);
  const summaries = particles.map(({ values }) => values);
  const design = await designAt(observed, summaries, weights, pause);
  const coefficients = await fitRidge(design, free, RIDGE, pause);
  const fitted: number[][] = [];
  await eachRow(particles.length, pause, (i) =>
    fitted.push(coefficients.map((slopes) => dot(slopes, design.rows[i]))),
  );
  const target = coefficients.map(([intercept]) => intercept);
  const { rows } = await designAt(target, fitted, weights, pause);

  const squares = Float64Array.from(rows, (row) => dot(row, row) - 1);
  const reach = quantile(squares.slice(), Math.max(NEAR_SHARE, FEWEST_NEAR / rows.length)) + 1e-9;
  const near = weights.map((weight, i) => weight * Math.max(0, 1 - squares[i] / reach));
  const local = await fitRidge({ rows, weights: near }, free, RIDGE, pause);
  return resample(near, count, random).map((i) =>
    fromFree(local.map((slopes, k) => slopes[0] + free[i][k] - dot(slopes, rows[i]))),
  );
}
