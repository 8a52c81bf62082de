/** Penalised nonlinear least squares in a few unknowns, by Gauss–Newton steps that are halved until they help. */
import { smallArray } from './buffer-pool';
import { crossProducts, factorise, solveFactorised } from './small-matrix';
import { dot } from './summary';

type Curve = (point: Float64Array) => Float64Array;

const STEP = 1e-3;

/** By forward differences, with a row for each unknown. `values` are those at `point`. */
export function slopesOf(curve: Curve, point: Float64Array, values: Float64Array): Float64Array {
  const slopes = smallArray(point.length * values.length);
  for (let j = 0; j < point.length; j++) {
    const moved = curve(point.with(j, point[j] + STEP));
    for (let k = 0; k < values.length; k++)
      slopes[j * values.length + k] = (moved[k] - values[k]) / STEP;
  }
  return slopes;
}

export interface LeastSquares {
  estimate: Float64Array;
  /** Of the residuals there. */
  slopes: Float64Array;
  /** The Cholesky factor of their cross products plus the stiffness. */
  curvature: Float64Array;
}

const [MOST_STEPS, MOST_HALVINGS] = [12, 6];

/** A step that promises less than this is a small part of a standard error. */
const ENOUGH = 0.005;

/** Minimises |residuals(x)|² + (x − start)ᵀ·stiffness·(x − start). No step moves an unknown by over 1. */
export function leastSquaresNear(
  start: Float64Array,
  stiffness: Float64Array,
  residualsAt: Curve,
): LeastSquares {
  const size = start.length;
  function trial(point: Float64Array): {
    point: Float64Array;
    residuals: Float64Array;
    pull: Float64Array;
    cost: number;
  } {
    const [residuals, shift] = [residualsAt(point), point.map((value, j) => value - start[j])];
    const pull = crossProducts(stiffness, shift, size);
    return { point, residuals, pull, cost: dot(residuals, residuals) + dot(shift, pull) };
  }
  let best = trial(start);
  for (let steps = 0; ; steps++) {
    const { point, residuals, pull, cost } = best;
    const slopes = slopesOf(residualsAt, point, residuals);
    const curvature = factorise(
      crossProducts(slopes, slopes, residuals.length).map((entry, i) => entry + stiffness[i]),
      size,
    );
    const uphill = crossProducts(slopes, residuals, residuals.length).map(
      (slope, j) => slope + pull[j],
    );
    const step = solveFactorised(curvature, size, uphill.slice());
    const tries = steps < MOST_STEPS && dot(step, uphill) > ENOUGH ? MOST_HALVINGS : 0;
    const longest = Math.max(1, ...step.map(Math.abs));
    for (let halvings = 0; halvings < tries && best.point === point; halvings++) {
      const next = trial(point.map((value, j) => value - step[j] / (longest * 2 ** halvings)));
      if (next.cost < cost) best = next;
    }
    if (best.point === point) return { estimate: point, slopes, curvature };
  }
}
