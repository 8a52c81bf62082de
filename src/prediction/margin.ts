/** One place's distribution: quantiles at some levels, and a tail above the last of them. */
import { countBelow } from '../math/summary';
import { grown, reduced } from '../math/tail-shape';
import type { Margin } from './member';

/** The law of excesses over a threshold, in units of their mean. A rarity is −log of the chance of a greater excess. */
export interface Tail {
  excessAt: (rarity: number) => number;
  rarityOf: (excess: number) => number;
}

export const paretoTail = (shape: number): Tail => ({
  excessAt: (rarity) => (1 - shape) * grown(rarity, shape),
  rarityOf: (excess) => reduced(excess / (1 - shape), shape),
});

/** The shape of the generalised Pareto law whose second L-moment is this `ratio` of its mean (Hosking and Wallis 1997). */
export const shapeByMoments = (ratio: number): number => 2 - 1 / ratio;

/** A trapezoid rule in the log of an excess. */
const [STEP, LEAST_EXCESS] = [0.5, Math.exp(-5)];
const EXCESSES = Array.from({ length: 18 }, (_, k) => LEAST_EXCESS * Math.exp(k * STEP));

/** The shape that L-moments would give a tail. Its second L-moment is 1 − ∫S², with S its survival function. */
export function shapeOf({ rarityOf }: Tail): number {
  const below = LEAST_EXCESS / Math.expm1(STEP);
  const squares = EXCESSES.reduce(
    (sum, excess) => sum + excess * Math.exp(-2 * rarityOf(excess)),
    below,
  );
  return shapeByMoments(1 - STEP * squares);
}

/** Levels that are even in their log odds, up to a threshold's. */
export interface Knots {
  count: number;
  tau: number;
  /** A knot's number need not be whole. */
  levelAt: (knot: number) => number;
  knotAt: (level: number) => number;
}

const logOdds = (level: number): number => Math.log(level / (1 - level));

export function knotsBetween(lowest: number, tau: number, count: number): Knots {
  const first = logOdds(lowest);
  const step = (logOdds(tau) - first) / (count - 1);
  return {
    count,
    tau,
    levelAt: (knot) => 1 / (1 + Math.exp(-first - knot * step)),
    knotAt: (level) => (logOdds(level) - first) / step,
  };
}

/** `quantiles` are by knot, and rise. */
export function marginFrom(
  { tau, count, levelAt, knotAt }: Knots,
  quantiles: Float64Array,
  meanExcess: number,
  tail: Tail,
): Margin {
  const threshold = quantiles[count - 1];
  return {
    quantile(level): number {
      if (level >= tau)
        return threshold + meanExcess * tail.excessAt(Math.log((1 - tau) / (1 - level)));
      const knot = Math.max(0, knotAt(level));
      const below = Math.min(count - 2, Math.floor(knot));
      return quantiles[below] + (knot - below) * (quantiles[below + 1] - quantiles[below]);
    },
    survival(value): number {
      if (value >= threshold)
        return (1 - tau) * Math.exp(-tail.rarityOf((value - threshold) / meanExcess));
      const below = countBelow(quantiles, value, true) - 1;
      if (below < 0) return 1;
      const within = (value - quantiles[below]) / (quantiles[below + 1] - quantiles[below]);
      return 1 - levelAt(below + within);
    },
  };
}
