/** Checks on Markov chains, each of which is first split in two (Gelman et al. 2013, chapter 11). */
import { normalQuantile } from './normal';
import { mean, standardDeviation } from './summary';

export interface ChainCheck {
  /** Near 1 if the chains agree. */
  rHat: number;
  effectiveSize: number;
}

export function checkChains(chains: readonly Float64Array[]): ChainCheck {
  const length = chains[0].length >> 1;
  const halves = chains.flatMap((chain) => [chain.subarray(0, length), chain.subarray(-length)]);
  const within = mean(halves.map((half) => standardDeviation(half) ** 2));
  const pooled = ((length - 1) / length) * within + standardDeviation(halves.map(mean)) ** 2;
  function correlation(lag: number): number {
    let squares = 0;
    for (const half of halves)
      for (let i = lag; i < length; i++) squares += (half[i] - half[i - lag]) ** 2;
    return 1 - squares / (2 * pooled * halves.length * (length - lag));
  }
  // Summed in pairs for as long as those are positive (Geyer 1992).
  let time = -1;
  for (let lag = 0; lag + 1 < length; lag += 2) {
    const pair = correlation(lag) + correlation(lag + 1);
    if (!(pair > 0)) break;
    time += 2 * pair;
  }
  return {
    rHat: Math.sqrt(pooled / within),
    effectiveSize: (halves.length * length) / Math.max(1, time),
  };
}

/** The normal scores of the pooled draws, so that a heavy tail cannot sway the checks (Vehtari et al. 2021). */
export function rankNormalised(chains: readonly Float64Array[]): Float64Array[] {
  const sorted = Float64Array.from(chains.flatMap((chain) => [...chain])).sort();
  const ranks = new Map<number, number>();
  for (let first = 0, end = 1; first < sorted.length; first = end++) {
    while (sorted[end] === sorted[first]) end++;
    ranks.set(sorted[first], (first + 1 + end) / 2);
  }
  return chains.map((chain) =>
    chain.map((draw) =>
      normalQuantile(((ranks.get(draw) ?? NaN) - 3 / 8) / (sorted.length + 1 / 4)),
    ),
  );
}
