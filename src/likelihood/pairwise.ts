/**
 * Censored pairwise likelihood (Huser and Davison 2014), ℓ = Σ_t Σ_(i<j) log f(x_ti, x_tj), and its
 * sandwich covariance H⁻¹JH⁻¹ (Varin, Reid and Firth 2011).
 *
 * Parameters, in cells: log range, κ and, under an anisotropic prior, the two anisotropy terms.
 * They are kept within the prior's bounds, which have no other influence.
 */
import { Matrix } from 'ml-matrix';
import { atOnce } from '../jobs/steps';
import { pivotedCholesky, rowTimes } from '../math/cholesky';
import {
  anisotropySlopes,
  type Dependence,
  scaledDistance,
  shapeOf,
} from '../processes/dependence';
import { type Coordinate, coordinatesOf, dependenceAt, type Prior } from '../processes/prior';
import { type LagPairs, lagTerms, type PairData } from './pairs';
import { type Evaluation, inside, maximise, sandwich, variabilityOf } from './scoring';

/** A lag's strength, and its derivative by each parameter. */
export function strengthAt(
  { density }: PairData,
  { dx, dy }: LagPairs,
  theta: readonly number[],
): { value: number; jacobian: number[] } {
  const [logRange, kappa, anisotropyCos = 0, anisotropySin = 0] = theta;
  const ellipse = { range: Math.exp(logRange), anisotropyCos, anisotropySin };
  const { value, byLogScaled, byKappa } = density.strength(
    scaledDistance(shapeOf(ellipse), dx, dy),
    kappa,
  );
  const byAnisotropy = theta.length > 2 ? anisotropySlopes(ellipse, dx, dy) : [];
  return {
    value,
    jacobian: [-byLogScaled, byKappa, ...byAnisotropy.map((slope) => slope * byLogScaled)],
  };
}

export async function logLikelihoodAt(data: PairData, theta: readonly number[]): Promise<number> {
  let sum = 0;
  for (const lag of data.lags) {
    if (lag.pauses) await data.pause();
    sum += lagTerms(data, lag, strengthAt(data, lag, theta).value).logLikelihood;
  }
  return sum;
}

/** `scores` has each field's part of the gradient. */
export async function evaluatePairs(
  data: PairData,
  theta: readonly number[],
): Promise<Evaluation & { scores: Float64Array[] }> {
  const slopes = new Float64Array(data.lags[0].none.length);
  const scores = theta.map(() => new Float64Array(slopes.length));
  const information = theta.map(() => theta.map(() => 0));
  let logLikelihood = 0;
  for (const lag of data.lags) {
    if (lag.pauses) await data.pause();
    const { value, jacobian } = strengthAt(data, lag, theta);
    const terms = lagTerms(data, lag, value, slopes);
    logLikelihood += terms.logLikelihood;
    scores.forEach((score, k) => {
      for (let t = 0; t < slopes.length; t++) score[t] += jacobian[k] * slopes[t];
      jacobian.forEach((other, j) => (information[k][j] += jacobian[k] * other * terms.squares));
    });
  }
  const gradient = scores.map((score) => score.reduce((sum, value) => sum + value, 0));
  return { logLikelihood, gradient, information: new Matrix(information), scores };
}

/** An estimate with a normal distribution around it. */
export interface NormalFit {
  estimate: Dependence;
  /** By coordinate of the prior, with the range on the log scale. */
  standardErrors: Record<string, number>;
  /** The parameters that standard normal `noise` selects. */
  draw: (noise: Float64Array) => Dependence;
  converged: boolean;
}

export const onLogScale = (prior: Prior): Prior => ({ ...prior, rangeScale: 'log' });

/** `theta` and `covariance` are in the coordinates of `prior`. */
export function normalFit(
  prior: Prior,
  theta: number[],
  covariance: Matrix,
  converged: boolean,
): NormalFit {
  const bounds: Coordinate[] = coordinatesOf(prior);
  const factor = pivotedCholesky(theta.length, (i, j) => covariance.get(i, j));
  return {
    estimate: dependenceAt(prior, theta),
    standardErrors: Object.fromEntries(
      bounds.map(({ name }, k) => [name, Math.sqrt(covariance.get(k, k))]),
    ),
    converged,
    draw(noise): Dependence {
      const point = [...theta];
      factor.order.forEach((k, row) => (point[k] += rowTimes(factor, row, noise)));
      return dependenceAt(prior, inside(bounds, point));
    },
  };
}

export interface PairwiseFit extends NormalFit {
  theta: number[];
  /** H, by differences of the gradient. */
  sensitivity: Matrix;
  /** H as the model expects it, which cannot be negative. */
  information: Matrix;
  variability: Matrix;
}

/** J comes from the scores of blocks of `spread` fields, or else from that function of the estimate. */
export async function fitPairwise(
  data: PairData,
  givenPrior: Prior,
  spread: number | ((theta: number[]) => Promise<Matrix>),
): Promise<PairwiseFit> {
  const prior = onLogScale(givenPrior);
  const bounds = coordinatesOf(prior);
  const start = [Math.log(5), 1, 0, 0].slice(0, bounds.length);
  const { theta, converged } = await maximise((point) => evaluatePairs(data, point), bounds, start);
  const { gradient, information, scores } = await evaluatePairs(data, theta);
  const step = 1e-5;
  const differences = Matrix.zeros(theta.length, theta.length);
  for (const [k, value] of theta.entries()) {
    const below = await evaluatePairs(data, theta.with(k, value - step));
    differences.setRow(
      k,
      below.gradient.map((slope, j) => (slope - gradient[j]) / step),
    );
  }
  const sensitivity = Matrix.add(differences, differences.transpose()).div(2);
  const variability =
    typeof spread === 'number' ? atOnce(variabilityOf(scores, spread)) : await spread(theta);
  return {
    ...normalFit(prior, theta, sandwich(sensitivity, variability), converged),
    theta,
    sensitivity,
    information,
    variability,
  };
}
