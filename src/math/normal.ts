/** The standard normal distribution and its pairs, accurate far into the tails. */
import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import erfcx from '@stdlib/math-base-special-erfcx';
import { tabulate } from './interpolate';
import { integrate } from './quadrature';

const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

export const normalLogDensity = (z: number): number => -0.5 * z * z - LOG_ROOT_TWO_PI;

export const normalDensity = (z: number): number => Math.exp(normalLogDensity(z));

export const normalCdf = (z: number): number => 0.5 * erfc(-z * Math.SQRT1_2);

export const normalQuantile = (p: number): number => -Math.SQRT2 * erfcinv(2 * p);

/** log P(Z > z). */
export function normalLogSurvival(z: number): number {
  return z < 0 ? Math.log1p(-normalCdf(z)) : Math.log(0.5 * erfcx(z * Math.SQRT1_2)) - 0.5 * z * z;
}

/** The unit exponential quantile that matches `z`. Tabulated: simulation calls it on every value. */
export const normalToExponential = tabulate((z) => -normalLogSurvival(z), -8, 8, 4096);

/** The smaller of two standard normals with correlation ρ has density 2φ(z)Φ(−slant · z). */
export const slantOf = (rho: number): number => Math.sqrt((1 - rho) / (1 + rho));

/** P(both of two standard normals exceed z), given the slant of their minimum. */
export function jointSurvival(z: number, slant: number): number {
  const breaks = z < 0 ? [z, z / 2, 0, 3, 9] : [z, z + 3, z + 9];
  return integrate((u) => 2 * normalDensity(u) * normalCdf(-slant * u), breaks);
}

/** Half the width of a 95% interval, in standard deviations. */
export const Z_975 = 1.959964;
