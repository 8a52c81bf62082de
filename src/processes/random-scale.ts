/**
 * The random scale construction of Huser and Wadsworth (2019), on the log scale: X(s) = δE + (1 − δ)E(s),
 * where E is one unit exponential per field and E(s) is any field on unit exponential margins.
 */
import { tabulateSurface } from '../math/interpolate';
import type { Random } from '../math/random';
import { clamp } from '../math/summary';
import type { BySeparation, Given, PairMeasure } from './process';

/** −log P(X > x), in a form that does not cancel near δ = ½. */
export function toExponential(x: number, delta: number): number {
  const larger = Math.max(delta, 1 - delta);
  const smaller = 1 - larger;
  if (smaller === 0 || x <= 0) return x;
  const gap = (x * (larger - smaller)) / (larger * smaller);
  const damping = gap < 1e-4 ? 1 - gap / 2 + (gap * gap) / 6 : (1 - Math.exp(-gap)) / gap;
  return x / larger - Math.log(1 + (x / larger) * damping);
}

export function fromExponential(target: number, delta: number): number {
  let [low, high] = [0, target + 2];
  for (let i = 0; i < 48; i++) {
    const middle = (low + high) / 2;
    if (toExponential(middle, delta) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

let latest = { level: NaN, delta: NaN, quantile: NaN };

/** Of X. A table of χ asks for the same one at every separation. */
export function quantileAt(level: number, delta: number): number {
  if (latest.level !== level || latest.delta !== delta)
    latest = { level, delta, quantile: fromExponential(-Math.log1p(-level), delta) };
  return latest.quantile;
}

/** Draws E and E(s) given δE + (1 − δ)E(s) = x. The first term's share of x is truncated exponential. */
export function splitGiven(
  { site, values }: Given,
  delta: number,
  random: Random,
): { common: Float64Array; local: Given } {
  const weight = clamp(delta, 1e-9, 1 - 1e-9);
  const [common, local] = [values.slice(), values.slice()];
  values.forEach((value, t) => {
    const x = fromExponential(value, weight);
    const rate = Math.abs(x / weight - x / (1 - weight)) + 1e-12;
    const lesser = -Math.log1p(random.uniform() * Math.expm1(-rate)) / rate;
    const share = weight < 0.5 ? lesser : 1 - lesser;
    common[t] = (share * x) / weight;
    local[t] = ((1 - share) * x) / (1 - weight);
  });
  return { common, local: { site, values: local } };
}

/** η of X, from that of the field E(s). */
export const etaUnderScale =
  (fieldEta: PairMeasure): PairMeasure =>
  (scaled, dependence) =>
    Math.min(1, Math.max(dependence.delta / (1 - dependence.delta), fieldEta(scaled, dependence)));

/** χ_q from a table over δ and the separation. */
export const tabulatedUnderScale =
  ({ chi, steps }: BySeparation, separationOf: PairMeasure) =>
  (level: number): PairMeasure => {
    const [across, up] = steps.map((count) => ({ low: 0, high: 1, steps: count }));
    const table = tabulateSurface((delta, separation) => chi(level, delta, separation), across, up);
    return (scaled, dependence) => table(dependence.delta, separationOf(scaled, dependence));
  };
