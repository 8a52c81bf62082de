/**
 * What the likelihood methods share: Fisher scoring, θ ← θ + I⁻¹∇ℓ, inside bounds, with the BFGS
 * update (Nocedal and Wright 2006, chapter 6); and the variability of scores.
 */
import { Matrix, pseudoInverse } from 'ml-matrix';
import type { Steps } from '../jobs/steps';
import { clamp, dot, mean } from '../math/summary';

export interface Evaluation {
  logLikelihood: number;
  gradient: number[];
  /** The expected curvature, if the model holds. */
  information: Matrix;
}

export interface Bound {
  low: number;
  high: number;
}

export const inside = (bounds: readonly Bound[], point: readonly number[]): number[] =>
  point.map((value, k) => clamp(value, bounds[k].low, bounds[k].high));

const MAX_ITERATIONS = 100;
/** Scoring that takes longer has a poor idea of the curvature, as when the model does not hold. */
const SCORING_ITERATIONS = 6;

/** The BFGS update, for a `step` over which the gradient fell by `gradientChange`. */
function learned(curvature: Matrix, step: Matrix, gradientChange: Matrix): Matrix {
  const expected = curvature.mmul(step);
  const outer = (vector: Matrix): Matrix => vector.mmul(vector.transpose()).div(vector.dot(step));
  return gradientChange.dot(step) > 0
    ? Matrix.add(curvature, outer(gradientChange)).sub(outer(expected))
    : curvature;
}

/** The line search gives up below this step. */
const LEAST_STEP = 1e-4;
/** A maximum is reached once scoring would move no parameter this far, or gain less than this in log likelihood. */
const [SETTLED_STEP, SETTLED_GAIN] = [1e-3, 5e-3];

interface Iterate extends Evaluation {
  theta: number[];
}

const reachOf = (direction: number[]): number => Math.max(...direction.map(Math.abs));

/** Newton's direction under `curvature`. A parameter pressing on its bound is held there. */
function directionAt(
  { theta, gradient }: Iterate,
  curvature: Matrix,
  bounds: readonly Bound[],
): number[] {
  const free = [...theta.keys()].filter(
    (k) => theta[k] !== (gradient[k] > 0 ? bounds[k].high : bounds[k].low),
  );
  if (free.length === 0) return theta.map(() => 0);
  const solved = pseudoInverse(curvature.selection(free, free))
    .mmul(Matrix.columnVector(free.map((k) => gradient[k])))
    .to1DArray();
  return theta.map((_, k) => solved[free.indexOf(k)] ?? 0);
}

/**
 * Fisher scoring, then BFGS, with a halving line search. It has converged only where the score is
 * negligible: a search can also fail against a bound, or at the edge of the support.
 */
export async function maximise(
  evaluate: (theta: number[]) => Evaluation | Promise<Evaluation>,
  bounds: readonly Bound[],
  start: number[],
): Promise<{ theta: number[]; converged: boolean }> {
  const visit = async (point: number[]): Promise<Iterate> => {
    const theta = inside(bounds, point);
    return { ...(await evaluate(theta)), theta };
  };
  async function search(from: Iterate, curvature: Matrix): Promise<Iterate | undefined> {
    const direction = directionAt(from, curvature, bounds);
    const reach = reachOf(direction);
    for (let length = Math.min(1, 1 / reach); length * reach > LEAST_STEP; length /= 2) {
      const next = await visit(from.theta.map((value, k) => value + length * direction[k]));
      if (next.logLikelihood > from.logLikelihood) return next;
    }
    return undefined;
  }
  function settled(iterate: Iterate): boolean {
    const direction = directionAt(iterate, iterate.information, bounds);
    const gain = direction.reduce((sum, move, k) => sum + (move * iterate.gradient[k]) / 2, 0);
    return reachOf(direction) <= SETTLED_STEP || Math.abs(gain) <= SETTLED_GAIN;
  }

  let current = await visit(start);
  let curvature = current.information;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const { theta, logLikelihood, gradient, information } = current;
    if (![logLikelihood, ...gradient].every(Number.isFinite)) break;
    let next = await search(current, curvature);
    if (!next && settled(current)) return { theta, converged: true };
    // What BFGS learned may mislead, and only a diagonal curvature is sure to lead uphill along a bound.
    if (!next && curvature !== information) next = await search(current, (curvature = information));
    next ??= await search(current, Matrix.diag(information.diag()));
    if (!next) break;
    const step = Matrix.columnVector(next.theta.map((value, k) => value - theta[k]));
    const gradientChange = Matrix.columnVector(
      next.gradient.map((slope, k) => gradient[k] - slope),
    );
    curvature =
      iteration < SCORING_ITERATIONS ? next.information : learned(curvature, step, gradientChange);
    current = next;
  }
  return { theta: current.theta, converged: false };
}

/** J: the variance of the total of `scores`, which has each field's for each parameter, from blocks of fields. */
export function* variabilityOf(
  scores: readonly Float64Array[],
  blockLength: number,
): Steps<Matrix> {
  const variability = Matrix.zeros(scores.length, scores.length);
  const totals: Float64Array[] = [];
  for (const [k, score] of scores.entries()) {
    yield;
    const [centre, byBlock] = [
      mean(score),
      new Float64Array(Math.ceil(score.length / blockLength)),
    ];
    score.forEach((value, t) => {
      const block = Math.floor(t / blockLength);
      byBlock[block] = byBlock[block] + value - centre;
    });
    totals.push(byBlock);
    totals.forEach((other, j) => {
      const product = dot(byBlock, other);
      variability.set(k, j, product).set(j, k, product);
    });
  }
  return variability;
}

/** H⁻¹JH⁻ᵀ, the inverse of the Godambe information (Varin, Reid and Firth 2011). */
export function sandwich(sensitivity: Matrix, variability: Matrix): Matrix {
  const bread = pseudoInverse(sensitivity);
  return bread.mmul(variability).mmul(bread.transpose());
}
