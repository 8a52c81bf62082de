/**
 * One regime of Hazra, Reich, Shaby and Staicu (2020): a day is μ + λ·w + σ·Z, with Z the Gaussian layer,
 * w ~ |N(0, σ²)| and σ² ~ InvGamma(a/2, ab/2). Given a day's quadratic forms, w and σ² can be integrated out.
 */
import betainc from '@stdlib/math-base-special-betainc';
import gammainc from '@stdlib/math-base-special-gammainc';
import gammaln from '@stdlib/math-base-special-gammaln';
import { drawGamma } from '../../math/chi-squared';
import { quantileBelow, quickCdf, quickLogCdf, quickQuantile } from '../../math/quick-normal';
import type { Random } from '../../math/random';
import { clamp } from '../../math/summary';
import type { Correlation, Forms } from '../../prediction/layer';

/** λ, a and b. */
export interface Shape {
  skew: number;
  freedom: number;
  scale: number;
}

export interface Regime extends Shape, Correlation {
  weight: number;
  /** By gauge. */
  means: Float64Array;
}

/** The quadratic forms of some days less a regime's means, with the layer's size and log |L|. */
export type Residuals = Forms & { size: number; logRoot: number };

/** Wallace's (1959) normal score of a Student value. It is within 0.01 from 10 degrees of freedom up, and these have one for each gauge. */
const shrinkage = (freedom: number): number => (8 * freedom + 1) / (8 * freedom + 3);
const studentScore = (t: number, freedom: number): number =>
  Math.sign(t) * shrinkage(freedom) * Math.sqrt(freedom * Math.log1p((t * t) / freedom));
const studentAt = (z: number, freedom: number): number =>
  Math.sign(z) * Math.sqrt(freedom * Math.expm1((z / shrinkage(freedom)) ** 2 / freedom));

/** By day, with w and σ² integrated out, up to a constant. */
export function logDensities(
  { skew, freedom, scale }: Shape,
  { ones, levels, squares, size, logRoot }: Residuals,
): Float64Array {
  const [precision, total] = [1 + skew * skew * ones, freedom + size];
  const constant =
    gammaln(total / 2) -
    gammaln(freedom / 2) +
    (freedom / 2) * Math.log(freedom * scale) -
    logRoot -
    Math.log(precision) / 2;
  return levels.map((level, t) => {
    const pull = (skew * level) / Math.sqrt(precision);
    const rest = freedom * scale + squares[t] - pull * pull;
    return (
      constant -
      (total / 2) * Math.log(rest) +
      quickLogCdf(studentScore(pull * Math.sqrt(total / rest), total))
    );
  });
}

/** w and σ². */
export type DayState = [lift: number, variance: number];

/** Where a day's w and σ² lie in their law given its values, were the days independent: a uniform, and a unit gamma's normal score. */
export type Standing = [share: number, score: number];

/** Given a day's values, w is a cut Student variable, and σ² given that is inverse gamma. */
function lawGiven(
  { skew, freedom, scale }: Shape,
  { ones, levels, squares, size }: Residuals,
  t: number,
): Record<'root' | 'total' | 'pull' | 'rest' | 'spread' | 'limit', number> {
  const [root, total] = [Math.sqrt(1 + skew * skew * ones), freedom + size];
  const pull = (skew * levels[t]) / root;
  const rest = freedom * scale + squares[t] - pull * pull;
  const spread = Math.sqrt(rest / total);
  return { root, total, pull, rest, spread, limit: studentScore(pull / spread, total) };
}

/** The cube root of a gamma variable is normal (Wilson and Hilferty 1931), to 2e-3 in its distribution at the shapes of 5 and more that these have. */
const cubeRootSpread = (total: number): number => Math.sqrt(2 / (9 * (total + 1)));

export function stateAt(
  shape: Shape,
  residuals: Residuals,
  t: number,
  [share, score]: Standing,
): DayState {
  const { root, total, pull, rest, spread, limit } = lawGiven(shape, residuals, t);
  const away = -spread * studentAt(quantileBelow(share, limit), total);
  const narrow = cubeRootSpread(total);
  const chiSquared = (total + 1) * Math.max(1e-3, 1 + narrow * (score - narrow)) ** 3;
  return [Math.max(1e-9, pull + away) / root, (rest + away * away) / chiSquared];
}

/** The inverse of `stateAt`. */
export function standingOf(
  shape: Shape,
  residuals: Residuals,
  t: number,
  [lift, variance]: DayState,
): Standing {
  const { root, total, pull, rest, spread, limit } = lawGiven(shape, residuals, t);
  const [away, narrow] = [lift * root - pull, cubeRootSpread(total)];
  return [
    Math.min(1, Math.exp(quickLogCdf(studentScore(-away / spread, total)) - quickLogCdf(limit))),
    (Math.cbrt((rest + away * away) / variance / (total + 1)) - 1) / narrow + narrow,
  ];
}

export function freshDayState({ freedom, scale }: Shape, random: Random): DayState {
  const variance = (freedom * scale) / 2 / drawGamma(freedom / 2, random);
  return [Math.sqrt(variance) * Math.abs(random.normal()), variance];
}

const FURTHEST_SCORE = 7;

/** The normal scores of w/σ and of σ², which follow the last day's where days depend. */
export const scoresOf = ({ freedom, scale }: Shape, [lift, variance]: DayState): number[] =>
  [
    2 * quickCdf(-lift / Math.sqrt(variance)),
    gammainc((freedom * scale) / (2 * variance), freedom / 2),
  ].map((above) => clamp(-quickQuantile(above), -FURTHEST_SCORE, FURTHEST_SCORE));

/** The w that has this normal score. */
export const liftOf = (score: number, variance: number): number =>
  -Math.sqrt(variance) * quickQuantile(quickCdf(-score) / 2);

/** What w adds to the log density of day `t`, given its σ². */
export const logOfLift = (
  { skew }: Shape,
  { ones, levels }: Residuals,
  t: number,
  [lift, variance]: DayState,
): number => (skew * lift * (levels[t] - (skew * lift * ones) / 2)) / variance;

/** The table of a margin is even in asinh x, to here either way. */
const [REACH, STEPS] = [8, 96];

/** The chance that one place is over its mean by more than a given amount. */
export function survivalOf({ skew, freedom, scale }: Shape): (excess: number) => number {
  const [unit, step] = [Math.sqrt(scale * (1 + skew * skew)), (2 * REACH) / STEPS];
  function logDensityAt(v: number): number {
    const x = Math.sinh(v);
    const slant = skew * x * Math.sqrt((freedom + 1) / (freedom + x * x));
    const tail = betainc((freedom + 1) / (freedom + 1 + slant * slant), (freedom + 1) / 2, 0.5) / 2;
    return (
      Math.log(Math.cosh(v) * (slant < 0 ? tail : 1 - tail)) -
      ((freedom + 1) / 2) * Math.log1p((x * x) / freedom)
    );
  }
  const logs = Array.from({ length: STEPS + 3 }, (_, k) => logDensityAt(-REACH + (k - 1) * step));
  const parts = 4;
  // Beyond the ends the density falls as a power of x.
  const above = new Float64Array(parts * STEPS + 1).fill(Math.exp(logs[STEPS + 1]) / freedom);
  for (let i = parts * STEPS - 1; i >= 0; i--) {
    const [k, u] = [Math.floor(i / parts), ((i % parts) + 0.5) / parts];
    const bend = logs[k] - logs[k + 1] - logs[k + 2] + logs[k + 3];
    above[i] =
      above[i + 1] +
      (step / parts) *
        Math.exp(logs[k + 1] + u * (logs[k + 2] - logs[k + 1]) - (u * (1 - u) * bend) / 4);
  }
  const total = above[0] + Math.exp(logs[1]) / freedom;
  const table = above.map((mass) => Math.log(mass / total));
  return (excess) => {
    const position = ((Math.asinh(excess / unit) + REACH) / step) * parts;
    const i = clamp(Math.floor(position), 0, parts * STEPS - 1);
    return Math.min(1, Math.exp(table[i] + (position - i) * (table[i + 1] - table[i])));
  };
}
