/** Smooth rising functions, tabulated both ways. */
import { tabulate } from './interpolate';

/** Where `f` reaches `wanted`, or else the nearer end, by the Illinois method. */
export function solveRising(
  f: (x: number) => number,
  wanted: number,
  low: number,
  high: number,
): number {
  let [below, above, side] = [f(low) - wanted, f(high) - wanted, 0];
  if (!(below < 0)) return low;
  if (!(above > 0)) return high;
  for (let step = 0; ; step++) {
    const x = (low * above - high * below) / (above - below);
    const miss = f(x) - wanted;
    if (!(Math.abs(miss) > 1e-10) || step === 60) return x;
    if (miss > 0) [high, above, below, side] = [x, miss, side > 0 ? below / 2 : below, 1];
    else [low, below, above, side] = [x, miss, side < 0 ? above / 2 : above, -1];
  }
}

export interface Rising {
  at: (x: number) => number;
  inverse: (y: number) => number;
}

/** Cubic inside the bounds, and straight beyond them, so that both ways are defined everywhere. */
export function risingOn(
  f: (x: number) => number,
  low: number,
  high: number,
  steps: number,
): Rising {
  const reach = (high - low) / steps;
  // Two more cells at each end hold the inverse's outer nodes.
  const inner = tabulate(f, low - 2 * reach, high + 2.001 * reach, steps + 4);
  const [least, most] = [inner(low), inner(high)];
  const [first, last] = [
    (least - inner(low - reach)) / reach,
    (inner(high + reach) - most) / reach,
  ];
  const at = (x: number): number =>
    x < low ? least + first * (x - low) : x > high ? most + last * (x - high) : inner(x);
  const solve = (y: number): number =>
    y < least
      ? low + (y - least) / first
      : y > most
        ? high + (y - most) / last
        : solveRising(inner, y, low, high);
  let table: ((y: number) => number) | undefined;
  return { at, inverse: (y) => (table ??= tabulate(solve, least, most, 2 * steps))(y) };
}

/** The least of `f` between the bounds, by golden sections. */
export async function goldenSearch(
  f: (x: number) => Promise<number>,
  low: number,
  high: number,
  evaluations: number,
): Promise<number> {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [left, right] = [high - ratio * (high - low), low + ratio * (high - low)];
  let [atLeft, atRight] = [await f(left), await f(right)];
  for (let step = 2; step < evaluations; step++) {
    if (atLeft < atRight) {
      [high, right, atRight, left] = [right, left, atLeft, right - ratio * (right - low)];
      atLeft = await f(left);
    } else {
      [low, left, atLeft, right] = [left, right, atRight, left + ratio * (high - left)];
      atRight = await f(right);
    }
  }
  return atLeft < atRight ? left : right;
}
