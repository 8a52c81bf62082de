/** Fisher scoring inside bounds, and the variability of scores: what the likelihood methods share. */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { clamp } from '../math/summary';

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

/** With a line search. A parameter pressing on its bound is held there. `between` is awaited at each step. */
export async function maximise(
  evaluate: (point: number[]) => Evaluation,
  bounds: readonly Bound[],
  start: number[],
  between?: (iteration: number) => Promise<void>,
): Promise<{ theta: number[]; converged: boolean }> {
  let theta = inside(bounds, start);
  let current = evaluate(theta);
  if (!Number.isFinite(current.logLikelihood)) return { theta, converged: false };
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    await between?.(iteration);
    const { gradient, information } = current;
    const free = [...theta.keys()].filter(
      (k) => theta[k] !== (gradient[k] > 0 ? bounds[k].high : bounds[k].low),
    );
    if (free.length === 0) return { theta, converged: true };
    const solved = pseudoInverse(information.selection(free, free))
      .mmul(Matrix.columnVector(free.map((k) => gradient[k])))
      .to1DArray();
    const direction = theta.map((_, k) => solved[free.indexOf(k)] ?? 0);
    const reach = Math.max(...direction.map(Math.abs));
    for (let length = Math.min(1, 1 / reach); ; length /= 2) {
      if (!(length * reach > 1e-4)) return { theta, converged: Number.isFinite(reach) };
      const point = inside(
        bounds,
        theta.map((value, k) => value + length * direction[k]),
      );
      const next = evaluate(point);
      if (!(next.logLikelihood > current.logLikelihood)) continue;
      const [step, gradientChange] = [
        point.map((value, k) => value - theta[k]),
        gradient.map((slope, k) => slope - next.gradient[k]),
      ].map((vector) => Matrix.columnVector(vector));
      [theta, current] = [
        point,
        iteration < SCORING_ITERATIONS
          ? next
          : { ...next, information: learned(information, step, gradientChange) },
      ];
      break;
    }
  }
  return { theta, converged: false };
}

/** J: the variance of the total of `scores`, which has each field's for each parameter, from blocks of fields. */
export function variabilityOf(scores: readonly Float64Array[], blockLength: number): Matrix {
  const fields = scores[0].length;
  const blocks = Matrix.zeros(Math.ceil(fields / blockLength), scores.length);
  scores.forEach((score, k) => {
    const centre = score.reduce((sum, value) => sum + value, 0) / fields;
    score.forEach((value, t) => {
      const block = Math.floor(t / blockLength);
      blocks.set(block, k, blocks.get(block, k) + value - centre);
    });
  });
  return blocks.transpose().mmul(blocks);
}

/** H⁻¹JH⁻ᵀ. */
export function sandwich(sensitivity: Matrix, variability: Matrix): Matrix {
  const bread = pseudoInverse(sensitivity);
  return bread.mmul(variability).mmul(bread.transpose());
}
