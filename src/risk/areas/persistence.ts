/**
 * Fields give the chance of something at one step, and users ask how many events a year that is. An event lasts
 * 1 + (duration − 1)(Λ/rate)^fading steps, where Λ is how often it comes, since rarer ones are often shorter.
 */
import { clamp } from '../../math/summary';

export interface Persistence {
  perYear: number;
  /** Absent where each step is itself a maximum. `rate` and `duration` are those of clusters above the threshold. */
  clusters?: { rate: number; duration: number; fading: number };
}

export function chanceOfRate({ perYear, clusters }: Persistence, yearly: number): number {
  if (!clusters) return -Math.expm1(-yearly / perYear);
  const { rate, duration, fading } = clusters;
  return (yearly * (1 + (duration - 1) * Math.min(1, yearly / rate) ** fading)) / perYear;
}

export function rateOfChance(persistence: Persistence, chance: number): number {
  const { perYear, clusters } = persistence;
  if (!clusters) return -perYear * Math.log1p(-Math.min(chance, 1 - 1e-12));
  let [low, high] = [(chance * perYear) / clusters.duration, chance * perYear];
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2;
    if (chanceOfRate(persistence, middle) < chance) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Means over the sites. A height is −log(Λ/rate), summed over a year's peaks or over all its exceedances. */
export interface Spells {
  peaks: number;
  exceedances: number;
  peakHeights: number;
  heights: number;
}

/** The heights of all exceedances, over those of the peaks, are 1 + (duration − 1)/(1 + fading). */
export function clustersFrom({
  peaks,
  exceedances,
  peakHeights,
  heights,
}: Spells): Persistence['clusters'] {
  const duration = Math.max(1, exceedances / peaks);
  const fading = (duration - 1) / Math.max(1e-9, heights / peakHeights - 1) - 1;
  return { rate: peaks, duration, fading: clamp(fading, 0, 3) };
}

/** 1, or the power of ten by which the usual periods must grow to lie above the threshold, as they must where they are in steps. */
export const periodFactor = ({ clusters }: Persistence): number =>
  clusters && clusters.rate < 0.7 ? 10 ** Math.ceil(Math.log10(0.7 / clusters.rate)) : 1;
