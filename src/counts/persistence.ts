/**
 * Dependence in time among a site's exceedances. With autocorrelations ρ_k of the exceedance
 * indicator, m fields carry about as much as m / (1 + 2Σρ_k) independent ones. Much as in the
 * initial sequence of Geyer (1992), the ρ_k are summed in bins of lags (1, 2, 3–4, 5–8, …) for as
 * long as they stand out from noise.
 */
import type { Packed } from '../data/packed';
import type { Steps } from '../jobs/steps';

const BINS = 9;

/** Pairs of a site's exceedances that are at most `lag` apart. */
function pairsWithin({ starts, times }: Packed, site: number, lag: number): number {
  const end = starts[site + 1];
  let pairs = 0;
  if (lag === 1)
    for (let i = starts[site] + 1; i < end; i++) pairs += +(times[i] - times[i - 1] === 1);
  for (let first = starts[site], last = first; lag > 1 && last < end; last++) {
    while (times[last] - times[first] > lag) first++;
    pairs += last - first;
  }
  return pairs;
}

/** The same for its observations. */
function possiblePairs({ count, gaps, observed }: Packed, site: number, lag: number): number {
  const first = gaps[site];
  if (first < 0) return lag * (count - (lag + 1) / 2);
  let pairs = 0;
  for (let t = 0, recent = 0; t < count; t++) {
    pairs += recent * observed[first + t];
    recent += observed[first + t] - (t >= lag ? observed[first + t - lag] : 0);
  }
  return pairs;
}

/** The variance of the sum of a usable site's exceedance indicator, under independence. */
export function indicatorVariance({ starts, observations }: Packed, site: number): number {
  const exceedances = starts[site + 1] - starts[site];
  return exceedances * (1 - exceedances / observations[site]);
}

/** For each site, how many more pairs of exceedances lie within `lag` of each other than chance would give. */
export function* excessPairs(data: Packed, lag: number): Steps<Float64Array> {
  const { starts, observations } = data;
  const excesses = new Float64Array(observations.length);
  for (let site = 0; site < excesses.length; site++) {
    if (site % 256 === 255) yield;
    const k = starts[site + 1] - starts[site];
    const chance = (k * (k - 1)) / (observations[site] * (observations[site] - 1));
    if (k > 0)
      excesses[site] = pairsWithin(data, site, lag) - chance * possiblePairs(data, site, lag);
  }
  return excesses;
}

/**
 * 1 + 2Σρ_k for sites with about `observations` each, in a record of `fields`. `sumTo` gives the
 * sum of ρ_k up to a lag, and is asked no further than need be.
 */
export function varianceInflation(
  sumTo: (lag: number) => number,
  observations: number,
  fields: number,
): number {
  let sum = 0;
  for (let bin = 0, lag = 1; bin < BINS && lag <= fields / 4; bin++, lag *= 2) {
    const further = sumTo(lag);
    // The standard error if all sites moved as one. Only the first lag needs strong statistics.
    const noise = Math.sqrt(Math.max(1, lag / 2) / observations);
    if (!(further - sum > (bin === 0 ? 2 : 0.25) * noise)) break;
    sum = further;
  }
  return 1 + 2 * sum;
}

/** Fields per block, for resampling and for sandwich covariances. */
export const blockLengthFor = (inflation: number, fields: number): number =>
  inflation > 1 ? Math.max(1, Math.min(Math.ceil(4 * inflation), Math.floor(fields / 10))) : 1;
