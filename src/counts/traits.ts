/** What sets a real record apart from independent, continuous fields. The networks are told of both. */
import type { Packed } from '../data/packed';

export interface Traits {
  /** 1 + 2Σρ_k of the exceedance indicator: see persistence.ts. */
  inflation: number;
  /** The chance that two exceedances of one site are equal. */
  tieChance: number;
}

export const NO_TRAITS: Traits = { inflation: 1, tieChance: 0 };

/** Ties share a rank, and ranks are multiples of ½, so no sort is needed. `seen` is scratch, left at zero. */
export function tieChanceAt(
  { starts, excesses, observations, tau }: Packed,
  site: number,
  seen: Int32Array,
): number {
  const [first, end, top] = [starts[site], starts[site + 1], 2 * observations[site] * (1 - tau)];
  let equal = 0;
  for (let i = first; i < end; i++) equal += seen[(top * Math.exp(-excesses[i]) + 0.5) | 0]++;
  seen.fill(0, 0, top + 2);
  return equal > 0 ? (2 * equal) / ((end - first) * (end - first - 1)) : 0;
}
