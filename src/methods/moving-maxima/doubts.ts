/** Reasons not to trust a fit of moving maxima, in sentences. */
import { countBelow } from '../../math/summary';
import type { ModelFit, SeriesFit } from './fit';
import type { Maxima } from './maxima';

const CONVERGED = { rHat: 1.05, effectiveSize: 100 };

export const hasConverged = ({ summaries }: ModelFit): boolean =>
  summaries.every(
    ({ rHat, effectiveSize }) => rHat <= CONVERGED.rHat && effectiveSize >= CONVERGED.effectiveSize,
  );

/** By more than their errors explain, and by enough to matter in a Bayes factor. */
const disagrees = ({ byFilter, byQuadrature }: ModelFit): boolean =>
  !(Math.abs(byFilter.estimate - byQuadrature.estimate) < 1 + 3 * byFilter.standardError);

export function doubtsAboutSampling({ clustered, independent }: SeriesFit): string[] {
  const unsettled = `have not converged (R-hat over ${CONVERGED.rHat}, or under ${CONVERGED.effectiveSize} effective draws)`;
  return [
    !hasConverged(clustered) &&
      `The chains ${unsettled}, so do not use these results until more draws settle them (--draws).`,
    !hasConverged(independent) &&
      `The independent model’s chains ${unsettled}, so the comparison needs more draws (--draws).`,
    [clustered, independent].some(disagrees) &&
      'The particle filter and the quadrature disagree on the likelihood, so the comparison is unsure. Try more particles (--particles).',
  ].filter((doubt) => doubt !== false);
}

const shareBelow = (sorted: Float64Array, value: number, orEqual?: boolean): number =>
  countBelow(sorted, value, orEqual) / sorted.length;

/** Kolmogorov's distance, with equal values at their middle rank so that rounding does not count. */
function distanceBetween(observed: Float64Array, fitted: Float64Array): number {
  return observed.reduce((most, value) => {
    const middle = (shareBelow(observed, value) + shareBelow(observed, value, true)) / 2;
    return Math.max(most, Math.abs(middle - shareBelow(fitted, value)));
  }, 0);
}

/** Spearman's, of maxima two steps apart, which the model takes to be independent. */
function correlationAtTwo({ values, offsets }: Maxima, observed: Float64Array): number {
  const scores = new Map<number, number>();
  values.forEach((value, t) => {
    if (!Number.isNaN(value))
      scores.set(offsets[t], shareBelow(observed, value) + shareBelow(observed, value, true) - 1);
  });
  let [products, squares] = [0, 0];
  for (const [offset, score] of scores) {
    products += score * (scores.get(offset + 2) ?? 0);
    squares += score ** 2;
  }
  return products / squares;
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

export function doubtsAboutModel(maxima: Maxima, { forecast }: SeriesFit): string[] {
  const observed = maxima.values.filter(Number.isFinite).sort();
  const noise = 1 / Math.sqrt(observed.length);
  const tiedAt = (value: number): number =>
    shareBelow(observed, value, true) - shareBelow(observed, value);
  const commonest = observed.reduce((most, value) => Math.max(most, tiedAt(value)), 0);
  const atEnd = Math.max(tiedAt(observed[0]), tiedAt(observed[observed.length - 1]));
  const distance = distanceBetween(observed, forecast.usual);
  const correlation = correlationAtTwo(maxima, observed);
  return [
    (commonest > 0.2 + noise || atEnd > 0.05 + noise) &&
      `A GEV does not suit these maxima: ${percent(commonest)} of them are equal, as dry days are. Maxima over more steps may do (--span).`,
    distance > Math.max(0.04, 1.2 * noise) &&
      `A GEV does not suit these maxima: the fitted distribution misses theirs by up to ${percent(distance)} in probability. Maxima over more steps may do (--span).`,
    Math.abs(correlation) > Math.max(0.12, 3 * noise) &&
      `Maxima two steps apart have a rank correlation of ${correlation.toFixed(2)}, where the model has none, so intervals are too narrow. Seasons or a trend may be passing for clusters (--deseasonalise, --detrend, --span).`,
  ].filter((doubt) => doubt !== false);
}
