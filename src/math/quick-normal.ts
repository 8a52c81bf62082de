/** The standard normal distribution from tables, for inner loops. */
import { quickLog, tabulate } from './interpolate';
import { normalCdf, normalLogSurvival, normalQuantile } from './normal';
import type { Random } from './random';

/** Beyond `CERTAIN`, the distribution function is as good as 1. */
export const [CERTAIN, TINY] = [7, 1e-300];
const TAIL = 0.04;
export const quickCdf = tabulate(normalCdf, -12, CERTAIN, 4096);
const middleQuantile = tabulate(normalQuantile, TAIL, 0.501, 1024);
const tailQuantile = tabulate(
  (root) => normalQuantile(Math.exp((-root * root) / 2)),
  2.5,
  12,
  1024,
);

export function quickQuantile(p: number): number {
  const less = Math.max(TINY, p < 0.5 ? p : 1 - p);
  const z = less > TAIL ? middleQuantile(less) : tailQuantile(Math.sqrt(-2 * Math.log(less)));
  return p < 0.5 ? z : -z;
}

export function quickLogCdf(z: number): number {
  if (z >= CERTAIN) return 0;
  if (z > -11) return quickLog(quickCdf(z));
  return z === -Infinity ? z : normalLogSurvival(-z);
}

/** Below this, a chance underflows. */
const REMOTE = -30;

/** The value that a `share` of the normals under `limit` lie below. */
export function quantileBelow(share: number, limit: number): number {
  if (limit < REMOTE) return limit - Math.log(share) / limit;
  return Math.min(limit, quickQuantile(limit < CERTAIN ? share * quickCdf(limit) : share));
}

export function normalBelow(limit: number, random: Random): number {
  const z = limit > 0 ? random.normal() : Infinity;
  return z < limit ? z : quantileBelow(random.uniform(), limit);
}
