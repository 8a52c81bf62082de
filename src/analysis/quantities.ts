/** From parameters in cells to what is reported, with intervals from draws of the parameters. */
import { Matrix, CholeskyDecomposition, inverse } from 'ml-matrix';
import type { CellSize } from '../data/grid';
import { normalQuantile } from '../math/normal';
import { quantile } from '../math/summary';
import { PROCESSES } from '../processes';
import { type Dependence, overAxes, stretch, toPaper } from '../processes/dependence';
import type { Prior } from '../processes/prior';
import type { ModelId } from '../processes/process';
import { QUANTITIES, type Quantity, type Row } from './results';

export interface Reporter {
  /** Those that the model and prior have. */
  quantities: Quantity[];
  lag: number;
  /** Fitted χ_τ at any lag. */
  chiAt: (dependence: Dependence, lag: number) => number;
  /** Every one of `QUANTITIES`, in order. Overwritten by the next call. */
  values: (dependence: Dependence, cell: CellSize) => Float64Array;
}

export function quantitiesUnder({ delta, anisotropy, nuggetSd }: Prior): Quantity[] {
  const optional: Partial<Record<Quantity, unknown>> = {
    delta,
    alpha: anisotropy,
    omega: anisotropy,
    range: anisotropy,
    nugget: nuggetSd,
  };
  return QUANTITIES.filter((name) => !(name in optional) || optional[name]);
}

export function reporterFor(model: ModelId, prior: Prior, tau: number, lag: number): Reporter {
  const process = PROCESSES[model];
  const { chiAt, chiLimit } = process.tabulated ?? process;
  const chi = chiAt(tau);
  const out = new Float64Array(QUANTITIES.length);
  return {
    quantities: quantitiesUnder(prior),
    lag,
    chiAt: (dependence, own) => overAxes(chi, dependence, own),
    values(dependence, cell): Float64Array {
      const ellipse = stretch(dependence, cell.east, cell.north);
      const { lambda, alpha, omega } = toPaper(ellipse);
      out[0] = prior.anisotropy ? lambda : ellipse.range;
      out[1] = dependence.kappa;
      out[2] = dependence.delta;
      out[3] = alpha;
      out[4] = omega;
      out[5] = dependence.nugget;
      out[6] = overAxes(chi, dependence, lag);
      out[7] = overAxes(chiLimit, dependence, lag);
      out[8] = ellipse.range;
      return out;
    },
  };
}

export function estimateRow(reporter: Reporter, dependence: Dependence, cell: CellSize): Row {
  const values = reporter.values(dependence, cell);
  const row: Row = {};
  for (const name of reporter.quantities) row[name] = values[QUANTITIES.indexOf(name)];
  return row;
}

/**
 * Adds the 2.5% and 97.5% points of `draws`, which holds one run per quantity and is reordered.
 * An interval is stretched, if need be, to reach the estimate.
 */
export function addPercentiles(row: Row, quantities: Quantity[], draws: Float32Array): void {
  const count = draws.length / QUANTITIES.length;
  // The draw of rank 0.025(n + 1) leaves 2.5% outside on average.
  const tail = (0.025 * (count + 1) - 0.5) / count;
  for (const name of quantities) {
    const first = QUANTITIES.indexOf(name) * count;
    const own = draws.subarray(first, first + count);
    const estimate = row[name] ?? NaN;
    row[`${name}_lower`] = Math.min(estimate, quantile(own, tail));
    row[`${name}_upper`] = Math.max(estimate, quantile(own, 1 - tail));
  }
}

export function recordDraw(values: Float64Array, index: number, draws: Float32Array): void {
  const count = draws.length / values.length;
  for (let q = 0; q < values.length; q++) draws[q * count + index] = values[q];
}

/**
 * Fixed standard normal vectors: Halton points and their negatives, scaled to have exactly unit
 * covariance. They fill the space more evenly than random ones, and leave no speckle on a map.
 */
function normalPoints(pairs: number): Float64Array[] {
  const radicalInverse = (index: number, base: number): number =>
    index === 0 ? 0 : ((index % base) + radicalInverse(Math.floor(index / base), base)) / base;
  const points = new Matrix(
    Array.from({ length: pairs }, (_, i) =>
      [2, 3, 5, 7, 11, 13].map((base) => normalQuantile(radicalInverse(i + 1, base))),
    ),
  );
  const root = new CholeskyDecomposition(points.transpose().mmul(points).div(pairs));
  return points
    .mmul(inverse(root.lowerTriangularMatrix.transpose()))
    .to2DArray()
    .flatMap((point) => [Float64Array.from(point), Float64Array.from(point, (z) => -z)]);
}

const NORMAL_POINTS = normalPoints(100);
const draws = new Float32Array(NORMAL_POINTS.length * QUANTITIES.length);

/** Estimates with intervals. `draw` maps a standard normal vector to parameters in cells. */
export function intervalRow(
  reporter: Reporter,
  estimate: Dependence,
  draw: (noise: Float64Array) => Dependence,
  cell: CellSize,
): Row {
  const row = estimateRow(reporter, estimate, cell);
  NORMAL_POINTS.forEach((noise, i) => recordDraw(reporter.values(draw(noise), cell), i, draws));
  addPercentiles(row, reporter.quantities, draws);
  return row;
}
