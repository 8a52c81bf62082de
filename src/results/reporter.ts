/** From parameters in cells to what is reported, with intervals from draws of the parameters. */
import type { CellSize } from '../data/grid';
import { centralInterval } from '../math/summary';
import { PROCESSES, quickChi } from '../processes';
import { type Dependence, overAxes, rescale, toPaper } from '../processes/dependence';
import type { Prior } from '../processes/prior';
import type { ModelId, PairMeasure } from '../processes/process';
import { type Column, QUANTITIES, type Quantity, type Row } from './results';

export interface Reporter {
  /** Those that the model and prior have. */
  quantities: Quantity[];
  lag: number;
  /** Fitted χ_τ at any lag. */
  chiAt: (dependence: Dependence, lag: number) => number;
  chiLimit: PairMeasure;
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
  const { chiLimit } = process.tabulated ?? process;
  const chi = quickChi(model, tau);
  const out = new Float64Array(QUANTITIES.length);
  return {
    quantities: quantitiesUnder(prior),
    lag,
    chiAt: (dependence, distance) => overAxes(chi, dependence, distance),
    chiLimit,
    values(dependence, cell): Float64Array {
      const ellipse = rescale(dependence, cell.east, cell.north);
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

export function estimateRow(
  reporter: Reporter,
  dependence: Dependence,
  cell: CellSize,
  row: Row = {},
): Row {
  const values = reporter.values(dependence, cell);
  const { quantities } = reporter;
  for (let k = 0, next = 0; k < QUANTITIES.length; k++)
    if (quantities[next] === QUANTITIES[k]) row[quantities[next++]] = values[k];
  return row;
}

const BOUND_COLUMNS = Object.fromEntries(
  QUANTITIES.map((name) => [name, [`${name}_lower`, `${name}_upper`]]),
) as Record<Quantity, [Column, Column]>;

/** The interval is stretched, if need be, to reach the estimate. */
export function setBounds(row: Row, name: Quantity, lower: number, upper: number): void {
  const estimate = row[name] ?? NaN;
  row[BOUND_COLUMNS[name][0]] = Math.min(estimate, lower);
  row[BOUND_COLUMNS[name][1]] = Math.max(estimate, upper);
}

/** Adds the 2.5% and 97.5% points of `draws`, which holds one run for each of `QUANTITIES`. */
export function addPercentiles(row: Row, quantities: Quantity[], draws: Float32Array): void {
  const count = draws.length / QUANTITIES.length;
  for (const name of quantities) {
    const first = QUANTITIES.indexOf(name) * count;
    setBounds(row, name, ...centralInterval(draws.subarray(first, first + count)));
  }
}

export function recordDraw(values: Float64Array, index: number, draws: Float32Array): void {
  const count = draws.length / values.length;
  for (let q = 0; q < values.length; q++) draws[q * count + index] = values[q];
}

/** Estimates, with intervals from draws of the parameters in cells. */
export function rowFromDraws(
  reporter: Reporter,
  estimate: Dependence,
  drawn: readonly Dependence[],
  cell: CellSize,
): Row {
  const row = estimateRow(reporter, estimate, cell);
  const draws = new Float32Array(drawn.length * QUANTITIES.length);
  drawn.forEach((draw, i) => recordDraw(reporter.values(draw, cell), i, draws));
  addPercentiles(row, reporter.quantities, draws);
  return row;
}
