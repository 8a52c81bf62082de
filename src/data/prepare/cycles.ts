/** The seasonal cycle and the linear trend of each site's mean, by least squares. */
import type { Steps } from '../../jobs/steps';
import { pivotedCholesky, solve } from '../../math/cholesky';
import { cellCount, type Fields } from '../fields';
import { elapsed, type Seasons } from './seasons';

/** One array over time for each term of a regression. */
export type Terms = Float64Array[];

export const constantTerm = (times: string[]): Terms => [new Float64Array(times.length).fill(1)];

export function trendTerm(times: string[]): Terms {
  const ages = elapsed(times);
  const [first, last] = [ages[0], ages[ages.length - 1]];
  return [ages.map((value) => (value - first) / (last - first || 1) - 0.5)];
}

const HARMONICS = 3;

/** A mean for each season where they are coarse, and harmonics of the cycle for finer steps. */
export function seasonTerms({ cycles, coarse, ofStep }: Seasons): Terms {
  if (coarse) {
    return [...new Set(ofStep)]
      .slice(1)
      .map((season) => Float64Array.from(ofStep, (other) => Number(other === season)));
  }
  return Array.from({ length: 2 * HARMONICS }, (_, k) =>
    cycles.map((cycle) => (k % 2 ? Math.sin : Math.cos)(2 * Math.PI * ((k >> 1) + 1) * cycle)),
  );
}

/** Replaces a series by its residuals, and returns the terms' coefficients. Gaps stay gaps. */
export function residualMaker(terms: Terms): (series: Float64Array) => Float64Array {
  const productsOver =
    (weights: Float64Array | undefined) =>
    (i: number, j: number): number =>
      terms[i].reduce(
        (sum, value, t) => (weights && Number.isNaN(weights[t]) ? sum : sum + value * terms[j][t]),
        0,
      );
  const complete = pivotedCholesky(terms.length, productsOver(undefined));
  return (series) => {
    // Measured from one of its values, a constant series stays exactly constant.
    const origin = series.find((value) => !Number.isNaN(value));
    if (origin === undefined) return new Float64Array(terms.length);
    const factor = series.some(Number.isNaN)
      ? pivotedCholesky(terms.length, productsOver(series))
      : complete;
    const moments = Float64Array.from(terms, (term) => {
      let sum = 0;
      for (let t = 0; t < series.length; t++) sum += (series[t] - origin) * term[t] || 0;
      return sum;
    });
    for (let t = 0; t < series.length; t++) series[t] -= origin;
    const coefficients = solve(factor, moments);
    coefficients.forEach((coefficient, k) => {
      for (let t = 0; t < series.length; t++) series[t] -= coefficient * terms[k][t];
    });
    return coefficients;
  };
}

export function seriesAt(fields: Fields, site: number): Float64Array {
  const [series, cells] = [new Float64Array(fields.count), cellCount(fields)];
  for (let t = 0; t < series.length; t++) series[t] = fields.values[t * cells + site];
  return series;
}

function storeSeries(fields: Fields, site: number, series: Float64Array): void {
  const cells = cellCount(fields);
  for (let t = 0; t < series.length; t++) fields.values[t * cells + site] = series[t];
}

/** `change` works in place on a copy of one site's values, which is then stored. */
export function* changeEachSeries(
  fields: Fields,
  change: (series: Float64Array) => unknown,
): Steps<void> {
  for (let site = 0; site < cellCount(fields); site++) {
    const series = seriesAt(fields, site);
    change(series);
    storeSeries(fields, site, series);
    yield;
  }
}
