/** Lookup tables for smooth functions that are called millions of times. */

/** The cubic through values at −1, 0, 1 and 2, at t. */
function cubic(table: Float64Array, first: number, t: number): number {
  const inner = (t + 1) * (t - 2);
  const outer = (t * (t - 1)) / 3;
  return (
    0.5 * inner * (table[first + 1] * (t - 1) - table[first + 2] * t) +
    0.5 * outer * (table[first + 3] * (t + 1) - table[first] * (t - 2))
  );
}

/** Cubic interpolation of `f` on [low, high), and `f` itself outside. */
export function tabulate(
  f: (x: number) => number,
  low: number,
  high: number,
  steps: number,
): (x: number) => number {
  const perUnit = steps / (high - low);
  const table = Float64Array.from({ length: steps + 3 }, (_, i) => f(low + (i - 1) / perUnit));
  return (x) => {
    const position = (x - low) * perUnit;
    if (!(position >= 0 && position < steps)) return f(x);
    const cell = position | 0;
    return cubic(table, cell, position - cell);
  };
}

export interface TableAxis {
  low: number;
  high: number;
  steps: number;
}

const positionOn = ({ low, high, steps }: TableAxis, value: number): number =>
  Math.min(Math.max((value - low) / (high - low), 0), 1) * steps;

export interface Surface {
  (x: number, y: number): number;
  axes: [TableAxis, TableAxis];
}

export const nodeOn = ({ low, high, steps }: TableAxis, index: number): number =>
  low + ((high - low) * index) / steps;

/** Bicubic interpolation of `f`, constant beyond the edges. Nodes are computed on first use. */
export function tabulateSurface(
  f: (x: number, y: number) => number,
  across: TableAxis,
  up: TableAxis,
): Surface {
  const stride = across.steps + 1;
  const table = new Float64Array(stride * (up.steps + 1)).fill(NaN);
  const rows = new Float64Array(4);
  function fill(i: number, j: number): void {
    for (let k = 0; k < 16; k++) {
      const [column, row] = [i + (k & 3), j + (k >> 2)];
      if (Number.isNaN(table[row * stride + column]))
        table[row * stride + column] = f(nodeOn(across, column), nodeOn(up, row));
    }
  }
  function interpolate(i: number, j: number, u: number, v: number): number {
    for (let k = 0; k < 4; k++) rows[k] = cubic(table, (j + k) * stride + i, u - i - 1);
    return cubic(rows, 0, v - j - 1);
  }
  function at(x: number, y: number): number {
    const u = positionOn(across, x);
    const v = positionOn(up, y);
    // At an edge the four nodes lie to one side.
    const i = Math.max(0, Math.min((u | 0) - 1, across.steps - 3));
    const j = Math.max(0, Math.min((v | 0) - 1, up.steps - 3));
    const value = interpolate(i, j, u, v);
    if (!Number.isNaN(value)) return value;
    fill(i, j);
    return interpolate(i, j, u, v);
  }
  return Object.assign(at, { axes: [across, up] satisfies Surface['axes'] });
}

const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);
const MANTISSA_LOGS = Float64Array.from({ length: 1025 }, (_, i) => Math.log1p(i / 1024));

/** log x to within 2e-7, for x in the positive range of single precision. Faster than Math.log. */
export function quickLog(x: number): number {
  asFloat[0] = x;
  const bits = asBits[0];
  const node = (bits >> 13) & 1023;
  const below = MANTISSA_LOGS[node];
  const between = (bits & 8191) * (1 / 8192);
  return ((bits >> 23) - 127) * Math.LN2 + below + between * (MANTISSA_LOGS[node + 1] - below);
}
