/** The seasonal cycle and the linear trend of each site's mean, by least squares. */
import { pivotedCholesky, solve } from '../../math/cholesky';
import { isDate } from '../dataset';
import { cellCount, type Fields } from '../fields';

/** One array over time for each term of a regression. */
export type Terms = Float64Array[];

/** In years, or in steps without dates. Near enough for every calendar. */
function elapsed(times: string[]): Float64Array {
  return Float64Array.from(times, (time, t) => {
    if (!isDate(time)) return t;
    const [year, month = 1, day = 1, hour = 0] = time.split(/\D/).map(Number);
    return year + (month - 1 + (day - 1 + hour / 24) / 30.44) / 12;
  });
}

export const constantTerm = (times: string[]): Terms => [new Float64Array(times.length).fill(1)];

export function trendTerm(times: string[]): Terms {
  const ages = elapsed(times);
  const [first, last] = [ages[0], ages[ages.length - 1]];
  return [ages.map((value) => (value - first) / (last - first || 1) - 0.5)];
}

const HARMONICS = 3;
/** Cycles with up to this many steps get a mean for each. */
const MOST_MEANS = 24;

/**
 * A mean for each month of monthly data, and harmonics of the year for finer steps. `length` is
 * the steps in a cycle, in place of the year. Undefined without two cycles to compare.
 */
export function seasonTerms(times: string[], length?: number): Terms | undefined {
  if (!length && !(isDate(times[0]) && times[0].length >= 7)) return undefined;
  const cycles = length ? Float64Array.from(times, (_, t) => t / length) : elapsed(times);
  if (cycles[cycles.length - 1] - cycles[0] < 1.5) return undefined;
  const monthly = new Set(times.map((time) => time.slice(0, 7))).size === times.length;
  if (length ? length <= MOST_MEANS : monthly) {
    const seasons = times.map((time, t) => (length ? t % length : Number(time.slice(5, 7))));
    return [...new Set(seasons)]
      .slice(1)
      .map((season) => Float64Array.from(seasons, (ofStep) => Number(ofStep === season)));
  }
  return Array.from({ length: 2 * HARMONICS }, (_, k) =>
    cycles.map((cycle) => (k % 2 ? Math.sin : Math.cos)(2 * Math.PI * ((k >> 1) + 1) * cycle)),
  );
}

/** Replaces a series by its residuals. Gaps stay gaps. */
export function residualMaker(terms: Terms): (series: Float64Array) => void {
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
    if (origin === undefined) return;
    const factor = series.some(Number.isNaN)
      ? pivotedCholesky(terms.length, productsOver(series))
      : complete;
    const moments = Float64Array.from(terms, (term) => {
      let sum = 0;
      for (let t = 0; t < series.length; t++) sum += (series[t] - origin) * term[t] || 0;
      return sum;
    });
    for (let t = 0; t < series.length; t++) series[t] -= origin;
    solve(factor, moments).forEach((coefficient, k) => {
      for (let t = 0; t < series.length; t++) series[t] -= coefficient * terms[k][t];
    });
  };
}

export function seriesAt(fields: Fields, site: number): Float64Array {
  const [series, cells] = [new Float64Array(fields.count), cellCount(fields)];
  for (let t = 0; t < series.length; t++) series[t] = fields.values[t * cells + site];
  return series;
}

/** In place. */
export function removeTerms(fields: Fields, terms: Terms): void {
  const toResiduals = residualMaker(terms);
  const cells = cellCount(fields);
  for (let site = 0; site < cells; site++) {
    const series = seriesAt(fields, site);
    toResiduals(series);
    for (let t = 0; t < series.length; t++) fields.values[t * cells + site] = series[t];
  }
}
