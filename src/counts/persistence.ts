/**
 * Dependence in time among a site's exceedances. With autocorrelations ρ_k of the exceedance
 * indicator, m fields carry about as much as m / (1 + 2Σρ_k) independent ones. Much as in the
 * initial sequence of Geyer (1992), the ρ_k are summed in bins of lags (1, 2, 3–4, 5–8, …) for as
 * long as they stand out from noise.
 */
import type { Packed } from '../data/packed';
import type { Kernel } from '../kernels/kernel';

/** The bins end at lags 1, 2, 4 and so on. */
export const BINS = 9;

/** The variance of the sum of a usable site's exceedance indicator, under independence. */
export function indicatorVariance({ starts, observations }: Packed, site: number): number {
  const exceedances = starts[site + 1] - starts[site];
  return exceedances * (1 - exceedances / observations[site]);
}

/** The result adds to `out`, for each bin, how many more pairs of a site's exceedances lie within its lag than chance would give. Nothing more may be reserved while it is in use. */
export function excessPairFinder(
  kernel: Kernel,
  { count, starts, times, observations, gaps, observed }: Packed,
): (site: number, out: Float64Array) => void {
  const span = count + 2 ** (BINS - 1);
  const [timesAt, through, pairsAt] = [4 * count, 4 * span, 8 * BINS].map((bytes) =>
    kernel.reserve(bytes),
  );
  const [own, pairs] = [
    new Int32Array(kernel.run.memory.buffer, timesAt, count + 1),
    kernel.doubles(pairsAt, BINS),
  ];
  function addPairs(length: number, weight: number, out: Float64Array): void {
    kernel.run.pairsWithin(timesAt, length, BINS, through, span, pairsAt);
    for (let bin = 0; bin < BINS; bin++) out[bin] += weight * pairs[bin];
  }
  return (site, out) => {
    const k = starts[site + 1] - starts[site];
    const chance = (k * (k - 1)) / (observations[site] * (observations[site] - 1));
    own.set(times.subarray(starts[site], starts[site + 1]));
    addPairs(k, 1, out);
    if (gaps[site] < 0) {
      for (let bin = 0, lag = 1; bin < BINS; bin++, lag *= 2)
        out[bin] -= chance * lag * (count - (lag + 1) / 2);
      return;
    }
    let length = 0;
    for (let t = 0; t < count; t++) {
      own[length] = t;
      length += observed[gaps[site] + t];
    }
    addPairs(length, -chance, out);
  };
}

/**
 * 1 + 2Σρ_k for sites with about `observations` each, in a record of `fields`. `sumTo` gives the
 * sum of ρ_k to the end of a bin.
 */
export function varianceInflation(
  sumTo: (bin: number) => number,
  observations: number,
  fields: number,
): number {
  let sum = 0;
  for (let bin = 0, lag = 1; bin < BINS && lag <= fields / 4; bin++, lag *= 2) {
    const further = sumTo(bin);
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
