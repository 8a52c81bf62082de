/** Steps 1 and 2 of Richards et al. (2024): put each site on unit exponential margins, and censor at level τ. */
import type { Pause } from '../jobs/checkpoint';
import { quantile, select } from '../math/summary';
import {
  type Censored,
  chooseFields,
  type Exceedances,
  MIN_SITE_OBSERVATIONS,
  type Site,
  unusableSite,
} from './exceedances';
import { cellCount, cropFields, type Fields } from './fields';
import { pack, type Packed, unpack } from './packed';
import { rank } from './ranks';

export const MARGINS = ['ranks', 'exponential'] as const;
export type Margins = (typeof MARGINS)[number];

/** For values that are on the exponential scale already. `thresholdOf` gets a site's observed ones. */
function censorAbove(
  fields: Fields,
  tau: number,
  thresholdOf: (observed: Float32Array) => number,
): Censored {
  const { width, height, count, values } = fields;
  const cells = cellCount(fields);
  const thresholds = new Float64Array(cells).fill(NaN);
  const [series, scratch, times] = [
    new Float32Array(count),
    new Float32Array(count),
    new Int32Array(count),
  ];
  const sites = Array.from(thresholds, (_, site): Site => {
    let observations = 0;
    for (let t = 0; t < count; t++) {
      series[t] = values[t * cells + site];
      if (!Number.isNaN(series[t])) scratch[observations++] = series[t];
    }
    if (observations < MIN_SITE_OBSERVATIONS)
      return unusableSite(observations > 0 ? 'short-record' : 'no-data');
    const threshold = (thresholds[site] = thresholdOf(scratch.subarray(0, observations)));
    let kept = 0;
    for (let t = 0; t < count; t++) {
      if (!(series[t] > threshold)) continue;
      times[kept] = t;
      scratch[kept++] = series[t] - threshold;
    }
    const observed =
      observations < count
        ? Uint8Array.from(series, (value) => Number(!Number.isNaN(value)))
        : undefined;
    return {
      observations,
      observed,
      times: times.slice(0, kept),
      excesses: scratch.slice(0, kept),
    };
  });
  return { width, height, count, tau, sites, thresholds, tiedThreshold: new Uint8Array(cells) };
}

/** Censors each site at its τ-quantile: an empirical one for ranks, −log(1 − τ) otherwise. */
export function censor(fields: Fields, tau: number, margins: Margins): Censored {
  return margins === 'ranks'
    ? unpack(rank(fields, tau))
    : censorAbove(fields, tau, () => -Math.log1p(-tau));
}

/** Values between two pauses. */
const STRIP_VALUES = 5e5;

/** The same as `censor`, a strip of sites at a time, so that it can be cancelled. */
export async function censorGradually(
  fields: Fields,
  tau: number,
  margins: Margins,
  pause: Pause,
): Promise<Censored> {
  const { width, height, count } = fields;
  const [cells, step] = [cellCount(fields), Math.ceil(STRIP_VALUES / count)];
  const row = { ...fields, width: cells, height: 1 };
  const [thresholds, tiedThreshold] = [new Float64Array(cells), new Uint8Array(cells)];
  const sites: Site[][] = [];
  for (let x = 0; x < cells; x += step) {
    await pause();
    const box = { x, y: 0, width: Math.min(step, cells - x), height: 1 };
    const strip = censor(box.width === cells ? row : cropFields(row, box), tau, margins);
    thresholds.set(strip.thresholds, x);
    tiedThreshold.set(strip.tiedThreshold, x);
    sites.push(strip.sites);
  }
  return { width, height, count, tau, sites: sites.flat(), thresholds, tiedThreshold };
}

export function censorPacked(fields: Fields, tau: number, margins: Margins): Packed {
  return margins === 'ranks' ? rank(fields, tau) : pack(censor(fields, tau, margins));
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
  const censored = censorAbove(fields, tau, (observed) => {
    const threshold = quantile(observed, tau);
    lowest = Math.min(lowest, threshold);
    return threshold;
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
