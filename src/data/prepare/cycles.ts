/** The seasonal cycle and the linear trend of each site's mean, by least squares. */
import type { Steps } from '../../jobs/steps';
import { inKernel, type Kernel } from '../../kernels/kernel';
import { roundUp } from '../../kernels/machine';
import { pivotedCholesky, solve } from '../../math/cholesky';
import { cellCount, type Fields, cropFields, pasteFields } from '../fields';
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

/** Gives the factor of the terms' products over the steps at which a site is observed, or over all. */
type Factoriser = (isObserved?: (t: number) => boolean) => ReturnType<typeof pivotedCholesky>;

function factoriserOf(terms: Terms): Factoriser {
  const [{ length }, steps] = [terms[0], new Int32Array(terms[0].length).map((_, t) => t)];
  function productOver(first: number, end: number, i: number, j: number): number {
    const [a, b] = [terms[i], terms[j]];
    let sum = 0;
    for (let k = first; k < end; k++) sum += a[steps[k]] * b[steps[k]];
    return sum;
  }
  const whole = terms.map((_, i) => terms.map((__, j) => productOver(0, length, i, j)));
  const complete = pivotedCholesky(terms.length, (i, j) => whole[i][j]);
  return (isObserved) => {
    if (!isObserved) return complete;
    let [seen, unseen] = [0, length];
    for (let t = 0; t < length; t++) steps[isObserved(t) ? seen++ : --unseen] = t;
    // Where gaps are few, it is quicker to take them off.
    return pivotedCholesky(terms.length, (i, j) =>
      2 * seen > length
        ? whole[i][j] - productOver(seen, length, i, j)
        : productOver(0, seen, i, j),
    );
  };
}

/** Replaces a series by its residuals, and returns the terms' coefficients. Gaps stay gaps. */
export function residualMaker(terms: Terms): (series: Float64Array) => Float64Array {
  const factorOf = factoriserOf(terms);
  return (series) => {
    // Measured from one of its values, a constant series stays exactly constant.
    const origin = series.find((value) => !Number.isNaN(value));
    if (origin === undefined) return new Float64Array(terms.length);
    const factor = factorOf(
      series.includes(NaN) ? (t): boolean => !Number.isNaN(series[t]) : undefined,
    );
    const moments = Float64Array.from(terms, (term) => {
      let sum = 0;
      for (let t = 0; t < series.length; t++)
        if (!Number.isNaN(series[t])) sum += (series[t] - origin) * term[t];
      return sum;
    });
    for (let t = 0; t < series.length; t++) series[t] -= origin;
    const coefficients = solve(factor, moments);
    coefficients.forEach((coefficient, k) => {
      const term = terms[k];
      for (let t = 0; t < series.length; t++) series[t] -= coefficient * term[t];
    });
    return coefficients;
  };
}

/** The same for a few sites at once, in the kernel. */
function subtractFit(kernel: Kernel, fields: Fields, terms: Terms, factorOf: Factoriser): void {
  const [{ values, count }, sites] = [fields, cellCount(fields)];
  const [length, padded] = [roundUp(count, 4), roundUp(sites, 2)];
  const [at, termsAt] = [
    kernel.reserve(4 * sites * length),
    kernel.zeros(8 * terms.length * length),
  ];
  const [originsAt, countsAt, momentsAt] = [1, 1, terms.length].map((rows) =>
    kernel.zeros(8 * rows * padded),
  );
  kernel
    .floats(at, sites * length)
    .fill(NaN, values.length)
    .set(values);
  terms.forEach((term, k) => kernel.doubles(termsAt + 8 * k * length, count).set(term));
  const [origins, moments] = [
    kernel.doubles(originsAt, sites).fill(NaN),
    kernel.doubles(momentsAt, terms.length * padded),
  ];
  for (let t = 0; t < count && origins.includes(NaN); t++)
    for (let site = 0; site < sites; site++)
      if (Number.isNaN(origins[site])) origins[site] = values[t * sites + site];

  const given = [at, sites, length, originsAt, termsAt, terms.length, momentsAt];
  kernel.run.sumMoments(...given, countsAt);
  const counts = new Int32Array(kernel.keep(countsAt, 8 * sites).buffer);
  for (let site = 0; site < sites; site++) {
    const observed = -counts[2 * site];
    if (observed === 0) continue;
    const factor = factorOf(
      observed < count ? (t): boolean => !Number.isNaN(values[t * sites + site]) : undefined,
    );
    const own = Float64Array.from(terms, (_, k) => moments[k * padded + site]);
    solve(factor, own).forEach((coefficient, k) => (moments[k * padded + site] = coefficient));
  }
  kernel.run.subtractTerms(...given);
  values.set(kernel.floats(at, values.length));
}

/** Values in the kernel at a time. */
const STRIP_VALUES = 2 ** 22;

/** Replaces each site's values by their residuals. */
export function* removeTerms(fields: Fields, terms: Terms): Steps<void> {
  const [cells, factorOf] = [cellCount(fields), factoriserOf(terms)];
  const [row, step] = [
    { ...fields, width: cells, height: 1 },
    Math.ceil(STRIP_VALUES / fields.count),
  ];
  for (let x = 0; x < cells; x += step) {
    const box = { x, y: 0, width: Math.min(step, cells - x), height: 1 };
    const strip = box.width === cells ? row : cropFields(row, box);
    inKernel((kernel) => subtractFit(kernel, strip, terms, factorOf));
    if (strip !== row) pasteFields(strip, row, box);
    yield;
  }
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
