/**
 * Censored pairwise likelihood with a distance cut-off (Huser and Davison 2014), and its sandwich
 * covariance (Varin, Reid and Firth 2011).
 *
 * Parameters, in cells: log range, κ and, under an anisotropic prior, the two anisotropy terms.
 * They are kept within the prior's bounds, which have no other influence.
 */
import { Matrix, pseudoInverse } from 'ml-matrix';
import type { Exceedances } from '../data/exceedances';
import { pivotedCholesky, rowTimes } from '../math/cholesky';
import { clamp } from '../math/summary';
import {
  anisotropySlopes,
  type Dependence,
  scaledDistance,
  shapeOf,
} from '../processes/dependence';
import { coordinatesOf, dependenceAt, type Prior } from '../processes/prior';
import type { PairDensity, Term } from '../processes/process';
import { collectPairs, type LagPairs } from './pairs';

export interface PairwiseFit {
  estimate: Dependence;
  /** By coordinate of the prior, with the range on the log scale. */
  standardErrors: Record<string, number>;
  /** The parameters that standard normal `noise` selects from the sandwich distribution. */
  draw: (noise: Float64Array) => Dependence;
  converged: boolean;
}

export interface Evaluation {
  logLikelihood: number;
  gradient: number[];
  /** The sum of each pair's squared score: the expected curvature, if the model holds. */
  information: Matrix;
  /** Each field's part of the gradient. */
  scores: Float64Array[];
}

export function evaluatePairs(
  lags: readonly LagPairs[],
  density: PairDensity,
  tau: number,
  parameters: readonly number[],
): Evaluation {
  const [logRange, kappa, anisotropyCos = 0, anisotropySin = 0] = parameters;
  const ellipse = { range: Math.exp(logRange), anisotropyCos, anisotropySin };
  const threshold = density.transform(-Math.log1p(-tau));
  const fields = lags[0].none.length;
  const scores = parameters.map(() => new Float64Array(fields));
  const information = Matrix.zeros(parameters.length, parameters.length);
  const term: Term = { value: 0, slope: 0 };
  let logLikelihood = 0;

  for (const { dx, dy, both, one, none } of lags) {
    const strength = density.strength(scaledDistance(shapeOf(ellipse), dx, dy), kappa);
    const slopes = new Float64Array(fields);
    let squares = 0;
    const add = (t: number, pairs: number): void => {
      logLikelihood += pairs * term.value;
      slopes[t] += pairs * term.slope;
      squares += pairs * term.slope * term.slope;
    };
    density.noneExceeds(threshold, strength.value, term);
    none.forEach((pairs, t) => add(t, pairs));
    for (let i = 0; i < one.length; i += 2) {
      density.oneExceeds(one[i + 1], threshold, strength.value, term);
      add(one[i], 1);
    }
    for (let i = 0; i < both.length; i += 3) {
      density.bothExceed(both[i + 1], both[i + 2], strength.value, term);
      add(both[i], 1);
    }
    const byAnisotropy = anisotropySlopes(ellipse, dx, dy).map(
      (slope) => slope * strength.byLogScaled,
    );
    const chain = [-strength.byLogScaled, strength.byKappa, ...byAnisotropy].slice(
      0,
      parameters.length,
    );
    information.add(Matrix.columnVector(chain).mmul(Matrix.rowVector(chain)).mul(squares));
    scores.forEach((score, k) => slopes.forEach((slope, t) => (score[t] += chain[k] * slope)));
  }
  const gradient = scores.map((score) => score.reduce((sum, value) => sum + value, 0));
  return { logLikelihood, gradient, information, scores };
}

interface Problem {
  evaluate: (parameters: number[]) => Evaluation;
  bounds: { low: number; high: number }[];
}

const MAX_ITERATIONS = 100;

/** Fisher scoring with a line search. A parameter pressing on its bound is held there. */
function maximise(
  { evaluate, bounds }: Problem,
  start: number[],
): { at: number[]; converged: boolean } {
  const inside = (point: number[]): number[] =>
    point.map((value, k) => clamp(value, bounds[k].low, bounds[k].high));
  let at = inside(start);
  let current = evaluate(at);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const { gradient, information } = current;
    const free = [...at.keys()].filter(
      (k) => at[k] !== (gradient[k] > 0 ? bounds[k].high : bounds[k].low),
    );
    if (free.length === 0) return { at, converged: true };
    const solved = pseudoInverse(information.selection(free, free))
      .mmul(Matrix.columnVector(free.map((k) => gradient[k])))
      .to1DArray();
    const direction = at.map((_, k) => solved[free.indexOf(k)] ?? 0);
    const reach = Math.max(...direction.map(Math.abs));
    for (let length = Math.min(1, 1 / reach); ; length /= 2) {
      if (!(length * reach > 1e-4)) return { at, converged: Number.isFinite(reach) };
      const point = inside(at.map((value, k) => value + length * direction[k]));
      const next = evaluate(point);
      if (!(next.logLikelihood > current.logLikelihood)) continue;
      [at, current] = [point, next];
      break;
    }
  }
  return { at, converged: false };
}

/** H⁻¹JH⁻¹: H by differences of the gradient, and J from the scores of blocks of fields. */
function sandwich({ evaluate }: Problem, at: number[], blockLength: number): Matrix {
  const { gradient, scores } = evaluate(at);
  const step = 1e-5;
  const differences = new Matrix(
    at.map((_, k) =>
      evaluate(at.with(k, at[k] - step)).gradient.map((slope, j) => (slope - gradient[j]) / step),
    ),
  );
  const bread = pseudoInverse(Matrix.add(differences, differences.transpose()).div(2));
  const fields = scores[0].length;
  const blocks = Matrix.zeros(Math.ceil(fields / blockLength), at.length);
  scores.forEach((score, k) =>
    score.forEach((value, t) => {
      const block = Math.floor(t / blockLength);
      blocks.set(block, k, blocks.get(block, k) + value - gradient[k] / fields);
    }),
  );
  return bread.mmul(blocks.transpose().mmul(blocks)).mmul(bread);
}

export function fitPairwise(
  data: Exceedances,
  density: PairDensity,
  ownPrior: Prior,
  { maxDistance, blockLength }: { maxDistance: number; blockLength: number },
): PairwiseFit {
  const prior: Prior = { ...ownPrior, rangeScale: 'log' };
  const bounds = coordinatesOf(prior);
  const lags = collectPairs(data, maxDistance, density.transform);
  const evaluate = (point: number[]): Evaluation => evaluatePairs(lags, density, data.tau, point);
  const problem = { evaluate, bounds };
  const { at, converged } = maximise(problem, [Math.log(5), 1, 0, 0].slice(0, bounds.length));
  const covariance = sandwich(problem, at, blockLength);
  const factor = pivotedCholesky(at.length, (i, j) => covariance.get(i, j));
  return {
    estimate: dependenceAt(prior, at),
    standardErrors: Object.fromEntries(
      bounds.map(({ name }, k) => [name, Math.sqrt(covariance.get(k, k))]),
    ),
    converged,
    draw(noise): Dependence {
      const point = [...at];
      factor.order.forEach((k, row) => {
        point[k] = clamp(at[k] + rowTimes(factor, row, noise), bounds[k].low, bounds[k].high);
      });
      return dependenceAt(prior, point);
    },
  };
}
