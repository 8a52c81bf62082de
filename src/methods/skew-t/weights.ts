/** The regimes' weights, by breaking a stick: shares Vₖ ~ Beta(1, δ), of which the last is 1, and δ ~ Exp(1). */
import gammaln from '@stdlib/math-base-special-gammaln';
import { drawGamma, logChiSquared } from '../../math/chi-squared';
import type { Random } from '../../math/random';
import { sum } from '../../math/summary';

/** Of regimes with so many days each, in this order, with the shares integrated out. */
function logChanceOf(counts: number[], concentration: number): number {
  let [later, log] = [sum(counts), 0];
  for (const own of counts.slice(0, -1)) {
    later -= own;
    log +=
      gammaln(1 + own) + gammaln(concentration + later) - gammaln(1 + own + concentration + later);
  }
  return log;
}

/** The old place of each regime after some swaps. Earlier places tend to more weight, and days alone would take long to change them (Papaspiliopoulos and Roberts 2008). */
export function reordered(counts: number[], concentration: number, random: Random): number[] {
  const levelOf = (order: number[]): number =>
    logChanceOf(
      order.map((k) => counts[k]),
      concentration,
    );
  let order = [...counts.keys()];
  for (let left = counts.length - 1; left > 0; left--) {
    const [first, second] = [random.index(counts.length), random.index(counts.length)];
    const tried = order.with(first, order[second]).with(second, order[first]);
    if (levelOf(tried) - levelOf(order) > -random.exponential()) order = tried;
  }
  return order;
}

/** The weights given the counts of days, and then δ given those. */
export function drawWeights(
  counts: number[],
  concentration: number,
  random: Random,
): { weights: number[]; concentration: number } {
  let [later, logLeft] = [sum(counts), 0];
  const weights = counts.map((own, k) => {
    if (k === counts.length - 1) return Math.exp(logLeft);
    later -= own;
    const logOdds =
      logChiSquared(2 + 2 * own, random) - logChiSquared(2 * (concentration + later), random);
    const weight = Math.exp(logLeft) / (1 + Math.exp(-logOdds));
    logLeft -= Math.max(logOdds, 0) + Math.log1p(Math.exp(-Math.abs(logOdds)));
    return weight;
  });
  return { weights, concentration: drawGamma(counts.length, random) / (1 - logLeft) };
}
