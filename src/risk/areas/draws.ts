/** Intervals for what is found by simulation, from the same work at plausible margins and dependence. */
import { Z_975 } from '../../math/normal';
import { mean, standardDeviation } from '../../math/summary';
import type { IntervalEstimate } from '../../results/row';
import { type Outcomes, type Chance } from './catalogue';

/** Some statistics of a whole catalogue, and of two halves of it. */
export type Found = [whole: number[], even: number[], odd: number[]];

export function withHalves(
  outcomes: Outcomes,
  statistics: (outcomes: Outcomes) => number[],
): Found {
  const half = (parity: number): Outcomes => ({
    values: outcomes.values.filter((_, k) => k % 2 === parity),
    chances: outcomes.chances.flatMap((chance, k) => (k % 2 === parity ? 2 * chance : [])),
  });
  return [statistics(outcomes), statistics(half(0)), statistics(half(1))];
}

/** The draws' catalogues are small, so some of their spread is only noise. It is never taken to be nearly all. */
const beyondNoise = (spread: number, noise: number): number => Math.max(spread / 4, spread - noise);

/** The estimates' catalogue is `ratio` times as large as a draw's. Errors are taken to be normal in the log of the height above `floor`. */
export function levelIntervals(
  estimates: readonly number[],
  draws: readonly Found[],
  ratio: number,
  floor: number,
): IntervalEstimate[] {
  return estimates.map((estimate, k) => {
    const usable = draws
      .map((found) => found.map((values) => Math.log(values[k] - floor)))
      .filter((three) => three.every(Number.isFinite));
    const noise = mean(usable.map(([, even, odd]) => (even - odd) ** 2 / 4));
    const spread = standardDeviation(usable.map(([whole]) => whole)) ** 2;
    const factor = Math.exp(Z_975 * Math.sqrt(beyondNoise(spread, noise) + noise / ratio));
    return {
      estimate,
      lower: floor + (estimate - floor) / factor,
      upper: floor + (estimate - floor) * factor,
    };
  });
}

/** Of the log of a chance, if most draws have enough fields to tell it. */
function logVariance(draws: readonly Chance[]): number | undefined {
  const seen = draws.filter(({ chance }) => chance > 0);
  const noise = mean(seen.map(({ chance, variance }) => variance / chance ** 2));
  if (seen.length < 0.9 * draws.length || noise > 0.25) return undefined;
  return beyondNoise(standardDeviation(seen.map(({ chance }) => Math.log(chance))) ** 2, noise);
}

/** The same from their moments, which zeros do not spoil. */
function roughLogVariance(draws: readonly Chance[]): number {
  const chances = draws.map(({ chance }) => chance);
  return (
    Math.log1p(
      beyondNoise(standardDeviation(chances) ** 2, mean(draws.map(({ variance }) => variance))) /
        mean(chances) ** 2,
    ) || 0
  );
}

/** For ever rarer events. None is taken to be better known than the one before, once the draws have too few of it. */
export function chanceIntervals(
  estimates: readonly Chance[],
  draws: readonly Chance[][],
): IntervalEstimate[] {
  let [doubt, ceiling] = [0, 1];
  return estimates.map(({ chance, variance, grain }, k) => {
    const own = draws.map((chances) => chances[k]);
    doubt = logVariance(own) ?? Math.max(doubt, roughLogVariance(own));
    const factor = Math.exp(Z_975 * Math.sqrt(doubt + (chance > 0 ? variance / chance ** 2 : 0)));
    // With no field at all, three would not have been surprising.
    const unseen = Number.isFinite(grain) ? 3 * grain : Math.max(...own.map((draw) => draw.chance));
    ceiling = Math.min(ceiling, factor * (chance || unseen));
    return { estimate: chance, lower: chance / factor, upper: ceiling };
  });
}
