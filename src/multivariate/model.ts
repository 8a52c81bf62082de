/**
 * Max-stable models for a few sites, on unit Fréchet margins: P(Z ≤ z) = exp(−V(z)). The sites whose maxima came
 * in one event form a block B, and a partition has the likelihood exp(−V) · Π ω(B, z), with ω = −∂V/∂z_B
 * (Stephenson and Tawn 2005). A block is a bit mask, with site i at bit i.
 */
import type { Random } from '../math/random';
import type { ValueInfo } from '../results/quantities';

/** Of one observation z. */
export interface Terms {
  /** V(z). */
  exponent: () => number;
  /** log ω(B, z). */
  logWeight: (block: number) => number;
}

export interface MaxStable {
  /** `stream` picks the points of any numerical integral. Give each observation its own, and keep it. */
  termsAt: (z: Float64Array, stream: number) => Terms;
  /** The extremal coefficient of two sites: 1 if they always peak together, and 2 if independently. */
  coefficient: (first: number, second: number) => number;
  /** Exactly. */
  simulate: (count: number, random: Random) => Float64Array[];
}

/** Its prior is uniform between its bounds, or with `log` uniform in its logarithm. */
export interface Parameter extends ValueInfo {
  low: number;
  high: number;
  log?: boolean;
  start: number;
}

export interface Family {
  parameters: Parameter[];
  at: (values: readonly number[]) => MaxStable;
}

/** The value that has a `share` of the prior below it. */
export const valueAtShare = (
  { low, high, log }: Omit<Parameter, 'start'>,
  share: number,
): number => (log ? low * (high / low) ** share : low + (high - low) * share);

/** The value for a point on the whole real line, where samplers and optimisers move. */
export const fromFree = (parameter: Parameter, free: number): number =>
  valueAtShare(parameter, 1 / (1 + Math.exp(-free)));

export function toFree({ low, high, log }: Parameter, value: number): number {
  const share = log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  return Math.log(share / (1 - share));
}

/** The prior's log density on that line. */
export const freeLogPrior = (free: number): number =>
  -Math.abs(free) - 2 * Math.log1p(Math.exp(-Math.abs(free)));

export const valuesAt = ({ parameters }: Family, free: readonly number[]): number[] =>
  parameters.map((parameter, k) => fromFree(parameter, free[k]));

/** For a model whose every ω takes an integral. It has V = Σ z_i ω({i}, z), by Euler's theorem. */
export function termsFrom(z: Float64Array, logWeightOf: (block: number) => number): Terms {
  const known = new Map<number, number>();
  function logWeight(block: number): number {
    let value = known.get(block);
    if (value === undefined) known.set(block, (value = logWeightOf(block)));
    return value;
  }
  return {
    logWeight,
    exponent: () => z.reduce((sum, own, i) => sum + own * Math.exp(logWeight(1 << i)), 0),
  };
}
