/** What sets a real record apart from independent, continuous fields. The networks are told of both. */
import { type Packed, PROBLEMS } from '../data/packed';
import type { Steps } from '../jobs/steps';
import { BINS, excessPairFinder, indicatorVariance, varianceInflation } from './persistence';

export interface Traits {
  /** 1 + 2Σρ_k of the exceedance indicator: see persistence.ts. */
  inflation: number;
  /** The chance that two exceedances of one site are equal. */
  tieChance: number;
}

export const NO_TRAITS: Traits = { inflation: 1, tieChance: 0 };

/** Ties share a rank, and ranks are multiples of ½, so no sort is needed. `seen` is scratch, left at zero. */
function tieChanceAt(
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

/** What is counted site by site, and adds up over a window. */
const [USABLE, OBSERVATIONS, TIED, VARIANCE, TIE_CHANCE, EXCESS_PAIRS] = [0, 1, 2, 3, 4, 5];
export const SITE_COUNTS = EXCESS_PAIRS + BINS;

/** `SITE_COUNTS` numbers for each site. */
export function* countEachSite(data: Packed): Steps<Float64Array> {
  const { problems } = data;
  const out = new Float64Array(problems.length * SITE_COUNTS);
  const [seen, addExcessPairs] = [new Int32Array(2 * data.count + 2), excessPairFinder(data)];
  for (let site = 0, at = 0; site < problems.length; site++, at += SITE_COUNTS) {
    if (site % 256 === 255) yield;
    out[at + TIED] = PROBLEMS[problems[site]] === 'tied-values' ? 1 : data.tiedThreshold[site];
    if (problems[site] > 0) continue;
    out[at + USABLE] = 1;
    out[at + OBSERVATIONS] = data.observations[site];
    out[at + VARIANCE] = indicatorVariance(data, site);
    out[at + TIE_CHANCE] = tieChanceAt(data, site, seen);
    addExcessPairs(site, out.subarray(at + EXCESS_PAIRS));
  }
  return out;
}

export interface SiteCounts extends Traits {
  /** Observed values at usable sites. */
  observations: number;
  observationsPerSite: number;
  usableSites: number;
  /** Sites whose threshold falls among tied values, as a share of the usable ones. */
  tiedShare: number;
}

/** From the sums of `countEachSite` over a window, in a record of `fields`. */
export function siteCountsFrom(sums: Float64Array, fields: number): SiteCounts {
  const observationsPerSite = sums[OBSERVATIONS] / sums[USABLE];
  return {
    observations: sums[OBSERVATIONS],
    observationsPerSite,
    usableSites: sums[USABLE],
    inflation: varianceInflation(
      (bin) => sums[EXCESS_PAIRS + bin] / sums[VARIANCE],
      observationsPerSite,
      fields,
    ),
    tieChance: Math.max(0, sums[TIE_CHANCE]) / Math.max(1, sums[USABLE]),
    tiedShare: sums[TIED] / sums[USABLE],
  };
}
