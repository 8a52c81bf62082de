/** What sets a real record apart from independent, continuous fields. The networks are told of both. */
import { type Packed, PROBLEMS } from '../data/packed';
import type { Steps } from '../jobs/steps';
import { inKernel, type Kernel } from '../kernels/kernel';
import { BINS, excessPairFinder, indicatorVariance, varianceInflation } from './persistence';

export interface Traits {
  /** 1 + 2Σρ_k of the exceedance indicator: see persistence.ts. */
  inflation: number;
  /** The chance that two exceedances of one site are equal. */
  tieChance: number;
}

export const NO_TRAITS: Traits = { inflation: 1, tieChance: 0 };

function tieChanceFinder(
  kernel: Kernel,
  { count, starts, excesses, observations, tau }: Packed,
): (site: number) => number {
  const [at, seen] = [kernel.reserve(4 * count), kernel.zeros(4 * (2 * count + 2))];
  return (site) => {
    const length = starts[site + 1] - starts[site];
    kernel.floats(at, length).set(excesses.subarray(starts[site], starts[site + 1]));
    const equal = kernel.run.equalPairs(at, length, 2 * observations[site] * (1 - tau), seen);
    return equal > 0 ? (2 * equal) / (length * (length - 1)) : 0;
  };
}

/** What is counted site by site, and adds up over a window. */
const [USABLE, OBSERVATIONS, TIED, VARIANCE, TIE_CHANCE, EXCESS_PAIRS] = [0, 1, 2, 3, 4, 5];
export const SITE_COUNTS = EXCESS_PAIRS + BINS;

function countSites(
  kernel: Kernel,
  data: Packed,
  first: number,
  end: number,
  out: Float64Array,
): void {
  const [{ problems }, tieChanceAt, addExcessPairs] = [
    data,
    tieChanceFinder(kernel, data),
    excessPairFinder(kernel, data),
  ];
  for (let site = first, at = first * SITE_COUNTS; site < end; site++, at += SITE_COUNTS) {
    out[at + TIED] = PROBLEMS[problems[site]] === 'tied-values' ? 1 : data.tiedThreshold[site];
    if (problems[site] > 0) continue;
    out[at + USABLE] = 1;
    out[at + OBSERVATIONS] = data.observations[site];
    out[at + VARIANCE] = indicatorVariance(data, site);
    out[at + TIE_CHANCE] = tieChanceAt(site);
    addExcessPairs(site, out.subarray(at + EXCESS_PAIRS));
  }
}

/** Sites between two pauses. */
const ROUND = 256;

/** `SITE_COUNTS` numbers for each site. */
export function* countEachSite(data: Packed): Steps<Float64Array> {
  const { length } = data.problems;
  const out = new Float64Array(length * SITE_COUNTS);
  for (let first = 0; first < length; first += ROUND) {
    if (first > 0) yield;
    inKernel((kernel) => countSites(kernel, data, first, Math.min(length, first + ROUND), out));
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
