/** Ranks only estimate the margins. This is what that adds to the error of a fit, which is often the larger part. */
import { Matrix } from 'ml-matrix';
import type { Steps } from '../jobs/steps';
import { countBelow } from '../math/summary';

/** Of one row's log likelihood. */
export interface RowScore {
  score: number[];
  /** The score's derivatives in log z, by site and then by parameter. */
  slopes?: number[][];
}

/** In log z. */
export const RAISE = 1e-3;

/** Sites are raised from the highest down, each on top of the last, which keeps the order that the integrals follow. */
export function* slopesOf(
  z: Float64Array,
  scoreAt: (z: Float64Array) => number[],
): Steps<number[][]> {
  const [raised, slopes] = [z.slice(), [] as number[][]];
  let before = scoreAt(z);
  for (const site of [...z.keys()].sort((a, b) => z[a] - z[b]).reverse()) {
    yield;
    raised[site] *= Math.exp(RAISE);
    const after = scoreAt(raised);
    slopes[site] = after.map((score, k) => (score - before[k]) / RAISE);
    before = after;
  }
  return slopes;
}

/** Each row's score, and what the row does to the others' scores through their ranks (Genest, Ghoudi and Rivest 1995). */
export function contributionsOf(
  frechet: readonly Float64Array[],
  moments: readonly RowScore[],
): Matrix {
  const [count, contributions] = [frechet.length, new Matrix(moments.map(({ score }) => score))];
  for (const site of moments[0].slopes?.keys() ?? []) {
    const rising = [...frechet.keys()].sort((a, b) => frechet[a][site] - frechet[b][site]);
    const sorted = Float64Array.from(rising, (row) => frechet[row][site]);
    for (let k = 0; k < contributions.columns; k++) {
      const above = new Float64Array(count + 1);
      // One more rank adds z·exp(1/z)/(n + 1) to log z.
      for (let i = count - 1; i >= 0; i--) {
        const slope = moments[rising[i]].slopes?.[site][k] ?? 0;
        above[i] = above[i + 1] + (slope * sorted[i] * Math.exp(1 / sorted[i])) / (count + 1);
      }
      for (const [row, z] of frechet.entries()) {
        const [from, to] = [false, true].map((orEqual) => countBelow(sorted, z[site], orEqual));
        contributions.set(row, k, contributions.get(row, k) + (above[from] + above[to]) / 2);
      }
    }
  }
  return contributions.subRowVector(contributions.mean('column'));
}
