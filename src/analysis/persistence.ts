/**
 * Dependence in time among a site's exceedances. With autocorrelations ρ_k of the exceedance
 * indicator, m fields carry about as much as m / (1 + 2Σρ_k) independent ones. The ρ_k are summed
 * in bins of lags (1, 2, 3–4, 5–8, …) for as long as they stand out from noise.
 */
import type { Site } from '../data/exceedances';

const BINS = 9;

/** The variance of the indicator's sum under independence, then each bin's excess of pairs. */
export const PERSISTENCE_TALLIES = 1 + BINS;

/** Pairs of the ascending `times` that are at most `lag` apart. */
function pairsWithin(times: ArrayLike<number>, lag: number): number {
  let pairs = 0;
  for (let first = 0, last = 0; last < times.length; last++) {
    while (times[last] - times[first] > lag) first++;
    pairs += last - first;
  }
  return pairs;
}

export function tallyPersistence(site: Site, fields: number, out: Float64Array, at: number): void {
  const { times, observations, observed } = site;
  if (times.length === 0) return;
  const observedTimes = observed && [...observed.keys()].filter((t) => observed[t]);
  const chance = (times.length * (times.length - 1)) / (observations * (observations - 1));
  out[at] = times.length * (1 - times.length / observations);
  let before = 0;
  for (let bin = 0, lag = 1; bin < BINS && lag <= fields / 4; bin++, lag *= 2) {
    const possible = observedTimes
      ? pairsWithin(observedTimes, lag)
      : lag * (fields - (lag + 1) / 2);
    const excess = pairsWithin(times, lag) - chance * possible;
    out[at + 1 + bin] = excess - before;
    before = excess;
  }
}

/** 1 + 2Σρ_k from tallies summed over sites, each with about `fields` observations. */
export function varianceInflation(tallies: Float64Array, fields: number): number {
  let inflation = 1;
  for (let bin = 0; bin < BINS; bin++) {
    const summed = tallies[1 + bin] / tallies[0];
    // The standard error if all sites moved as one. Only the first lag needs strong evidence.
    const noise = Math.sqrt(Math.max(1, 2 ** (bin - 1)) / fields);
    if (!(summed > (bin === 0 ? 2 : 0.25) * noise)) break;
    inflation += 2 * summed;
  }
  return inflation;
}

/** Fields per block, for resampling and for sandwich covariances. */
export const blockLengthFor = (inflation: number, fields: number): number =>
  inflation > 1 ? Math.max(1, Math.min(Math.ceil(4 * inflation), Math.floor(fields / 10))) : 1;
