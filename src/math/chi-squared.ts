/** Draws from the χ² distribution. Half of one with 2α degrees of freedom is Gamma(α). */
import type { Random } from './random';

/** By Marsaglia and Tsang (2000), and as a log, since with few degrees of freedom it underflows. */
export function logChiSquared(freedom: number, random: Random): number {
  if (freedom < 2) return logChiSquared(freedom + 2, random) - (2 * random.exponential()) / freedom;
  const d = freedom / 2 - 1 / 3;
  for (;;) {
    const z = random.normal();
    const v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && -random.exponential() < (z * z) / 2 + d * (1 - v + Math.log(v)))
      return Math.log(2 * d * v);
  }
}

/** With rate 1. */
export const drawGamma = (shape: number, random: Random): number =>
  Math.exp(logChiSquared(2 * shape, random)) / 2;
