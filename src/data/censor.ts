/**
 * Steps 1 and 2 of Richards et al. (2024): put each site on unit exponential margins, and censor
 * at level τ.
 *
 * The r-th smallest of a site's n values gets probability (r − ½)/n, and ties share their mean
 * rank. Unlike r/(n + 1), this leaves an exceedance in 30 fields at τ = 0.98.
 */
import { countBelow, quantile, select } from '../math/summary';
import { chooseFields, type Exceedances, type Site, unusableSite } from './exceedances';
import { cellCount, type Fields } from './fields';

export const MARGINS = ['ranks', 'exponential'] as const;
export type Margins = (typeof MARGINS)[number];

export const MIN_SITE_OBSERVATIONS = 15;

export interface Censored extends Exceedances {
  /** Per site, in the data's units: values at or below it are censored. NaN at unusable sites. */
  thresholds: Float64Array;
  /** Per site, 1 where the τ-quantile falls in a large run of equal values, such as dry days. */
  tiedThreshold: Uint8Array;
}

interface SiteRule {
  threshold: number;
  excessOf: (value: number) => number;
  tied: boolean;
}

/** Given a site's observed values, which it may reorder, the rule that censors them, if any does. */
type RuleMaker = (observed: Float32Array) => SiteRule | undefined;

function rankRule(observed: Float32Array, tau: number): SiteRule | undefined {
  const n = observed.length;
  const censoredRanks = Math.floor(tau * n + 0.5 + 1e-9);
  const nominal = n - censoredRanks;
  const boundary = select(observed, censoredRanks - 1);
  let top = n;
  let equal = 0;
  let below = -Infinity;
  for (let i = n - 1; i >= 0; i--) {
    const value = observed[i];
    if (value >= boundary) observed[--top] = value;
    else if (value > below) below = value;
    if (value === boundary) equal++;
  }
  const upper = observed.subarray(top).sort();
  const excessOf = (value: number): number => {
    const position = top + (countBelow(upper, value) + countBelow(upper, value, true)) / 2;
    return Math.log(((1 - tau) * n) / (n - position));
  };
  const boundaryExceeds = excessOf(boundary) > 1e-7;
  const exceeding = upper.length - (boundaryExceeds ? 0 : equal);
  // Ties that halve or double the exceedances put the site at another level than its neighbours.
  if (exceeding === 0 || exceeding < nominal / 2 || exceeding > 2 * nominal) return undefined;
  const tied = equal > Math.max(2, nominal / 4);
  return { threshold: boundaryExceeds ? below : boundary, excessOf, tied };
}

/** Sites read together, so that each pass over the fields uses whole cache lines. */
const STRIP = 16;

function censorBy(fields: Fields, tau: number, makeRule: RuleMaker): Censored {
  const { width, height, count, values } = fields;
  const cells = cellCount(fields);
  const thresholds = new Float64Array(cells).fill(NaN);
  const tiedThreshold = new Uint8Array(cells);
  const strip = new Float32Array(STRIP * count);
  const scratch = new Float32Array(count);
  const exceeding = new Int32Array(count);

  function censorSite(series: Float32Array, index: number): Site {
    let observations = 0;
    for (let t = 0; t < count; t++) {
      if (!Number.isNaN(series[t])) scratch[observations++] = series[t];
    }
    if (observations === 0) return unusableSite('no-data');
    if (observations < MIN_SITE_OBSERVATIONS) return unusableSite('short-record');
    const rule = makeRule(scratch.subarray(0, observations));
    if (!rule) return unusableSite('tied-values');
    thresholds[index] = rule.threshold;
    tiedThreshold[index] = Number(rule.tied);

    let kept = 0;
    for (let t = 0; t < count; t++) if (series[t] > rule.threshold) exceeding[kept++] = t;
    const times = exceeding.slice(0, kept);
    const excesses = new Float32Array(kept);
    for (let i = 0; i < kept; i++) excesses[i] = rule.excessOf(series[times[i]]);
    let observed: Uint8Array | undefined;
    if (observations < count) {
      observed = new Uint8Array(count);
      for (let t = 0; t < count; t++) observed[t] = Number.isNaN(series[t]) ? 0 : 1;
    }
    return { observations, observed, times, excesses };
  }

  const sites: Site[] = [];
  for (let first = 0; first < cells; first += STRIP) {
    const length = Math.min(STRIP, cells - first);
    for (let t = 0; t < count; t++) {
      for (let i = 0; i < length; i++) strip[i * count + t] = values[t * cells + first + i];
    }
    for (let i = 0; i < length; i++) {
      sites.push(censorSite(strip.subarray(i * count, (i + 1) * count), first + i));
    }
  }
  return { width, height, count, tau, sites, thresholds, tiedThreshold };
}

/** Censors each site at its τ-quantile: an empirical one for ranks, −log(1 − τ) otherwise. */
export function censor(fields: Fields, tau: number, margins: Margins): Censored {
  if (margins === 'ranks') return censorBy(fields, tau, (observed) => rankRule(observed, tau));
  const threshold = -Math.log1p(-tau);
  return censorBy(fields, tau, () => ({
    threshold,
    excessOf: (x): number => x - threshold,
    tied: false,
  }));
}

/**
 * Censoring for models of extreme events. On ranks, the events are the share 2(1 − τ) of fields
 * with the highest regional maximum. On known margins, every field is an event already, on the
 * log scale. The margins of events depend on θ, so each site is cut at its own τ-quantile, and
 * excesses are measured from the lowest of these to keep the differences between sites exact.
 */
export function censorEvents(fields: Fields, tau: number, margins: Margins): Censored {
  if (margins === 'ranks') {
    const censored = censor(fields, tau, margins);
    return { ...censored, ...chooseFields(censored, largestEvents(censored, 2 * (1 - tau))) };
  }
  let lowest = Infinity;
  const censored = censorBy(fields, tau, (observed) => {
    const threshold = quantile(observed, tau);
    lowest = Math.min(lowest, threshold);
    return { threshold, excessOf: (x): number => x - threshold, tied: false };
  });
  censored.sites.forEach(({ excesses }, index) => {
    for (let i = 0; i < excesses.length; i++) excesses[i] += censored.thresholds[index] - lowest;
  });
  return censored;
}

/** Fields tied with the last event are events too, so that their order cannot matter. */
function largestEvents(data: Exceedances, share: number): Int32Array {
  const maxima = new Float32Array(data.count);
  for (const { times, excesses } of data.sites) {
    times.forEach((t, i) => (maxima[t] = Math.max(maxima[t], excesses[i])));
  }
  const cut = select(maxima.slice(), data.count - Math.max(1, Math.round(share * data.count)));
  return Int32Array.from(maxima.keys()).filter((t) => maxima[t] >= cut);
}
