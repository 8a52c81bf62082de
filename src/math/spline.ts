/** Cubic splines on an even grid, which unlike the tables of interpolate.ts have smooth slopes, and which the kernels can read. */
import { nodeOn, type TableAxis } from './interpolate';

/** Where a spline on this axis needs its function: two steps beyond each end. */
export const splineNodes = (axis: TableAxis): Float64Array =>
  new Float64Array(axis.steps + 5).map((_, k) => nodeOn(axis, k - 2));

const HEADER = 4;

/** The quasi-interpolant of de Boor and Fix (1973), which is exact for cubics. It is straight beyond the ends. */
export class Spline {
  /** At the last value that was asked for. */
  slope = NaN;
  /** The origin, the steps in a unit and the last cell. Then four coefficients for each step, and for the line at each end. */
  readonly table: Float64Array;

  /** `values` are at the `splineNodes`. */
  constructor({ low, high, steps }: TableAxis, values: Float64Array) {
    const perUnit = steps / (high - low);
    this.table = new Float64Array(HEADER + 4 * (steps + 2));
    this.table.set([low - 1 / perUnit, perUnit, steps + 1]);
    const cells = this.table.subarray(HEADER);
    const weight = (k: number): number => (8 * values[k + 1] - values[k] - values[k + 2]) / 6;
    for (let k = 0, at = 4; k <= steps; k++, at += 4) {
      const [a, b, c] = [weight(k), weight(k + 1), weight(k + 2)];
      cells[at] = (a + 4 * b + c) / 6;
      cells[at + 1] = (c - a) / 2;
      if (k === steps) break;
      cells[at + 2] = (a + c) / 2 - b;
      cells[at + 3] = (weight(k + 3) - a) / 6 + (b - c) / 2;
    }
    cells[0] = cells[4] - cells[5];
    cells[1] = cells[5];
  }

  at(x: number): number {
    const { table } = this;
    const position = (x - table[0]) * table[1];
    const cell = position > 1 ? (position < table[2] ? position : table[2]) | 0 : 0;
    const t = position - cell;
    const at = HEADER + 4 * cell;
    const third = table[at + 3] * t;
    this.slope = table[1] * (table[at + 1] + t * (2 * table[at + 2] + 3 * third));
    return table[at] + t * (table[at + 1] + t * (table[at + 2] + third));
  }
}

export const splineOf = (axis: TableAxis, f: (x: number) => number): Spline =>
  new Spline(axis, splineNodes(axis).map(f));
