/**
 * Censored fields, stored sparsely. Only values above the threshold are kept, so nothing
 * downstream can depend on a censored value. Sites are in the order of `Fields`.
 */
import { type Box, cellCount, type FieldsShape, sitesIn } from './fields';

export interface Site {
  /** Why the site is left out, if it is. It then has no observations and no exceedances. */
  problem?: SiteProblem;
  observations: number;
  /** observed[t] is 0 in a gap. Absent for a site without gaps. */
  observed?: Uint8Array;
  /** Ascending indices of the fields in which the site exceeds its threshold. */
  times: Int32Array;
  /** The excess over the threshold at those times, on the unit exponential scale. Positive. */
  excesses: Float32Array;
}

export type SiteProblem = 'no-data' | 'short-record' | 'tied-values';

export interface Exceedances extends FieldsShape {
  tau: number;
  sites: Site[];
}

export interface Censored extends Exceedances {
  /** Per site, in the data's units: values at or below it are censored. NaN at unusable sites. */
  thresholds: Float64Array;
  /** Per site, 1 where the τ-quantile falls in a large run of equal values, such as dry days. */
  tiedThreshold: Uint8Array;
}

export const MIN_SITE_OBSERVATIONS = 15;

export function unusableSite(problem: SiteProblem): Site {
  return { problem, observations: 0, times: new Int32Array(0), excesses: new Float32Array(0) };
}

export function cropExceedances(data: Exceedances, box: Box): Exceedances {
  const sites = Array.from(sitesIn(box, data), (index) => data.sites[index]);
  return { ...data, width: box.width, height: box.height, sites };
}

/** The usable sites, and the values observed at them. */
export interface Coverage {
  cells: number;
  values: number;
}

export const coverageIn = ({ sites }: Exceedances): Coverage => ({
  cells: sites.filter(({ problem }) => !problem).length,
  values: sites.reduce((sum, { observations }) => sum + observations, 0),
});

/** The share of all cell-by-field values that are observed at usable sites. */
export const observedShare = (data: Exceedances): number =>
  coverageIn(data).values / (cellCount(data) * data.count);

/** The fields `chosen`, in that order and with repeats, under their original censoring. */
export function chooseFields(data: Exceedances, chosen: Int32Array): Exceedances {
  const excessAt = new Float32Array(data.count);
  const times = new Int32Array(chosen.length);
  const excesses = new Float32Array(chosen.length);
  const sites = data.sites.map((site): Site => {
    if (site.problem) return site;
    site.times.forEach((t, i) => (excessAt[t] = site.excesses[i]));
    let kept = 0;
    for (let t = 0; t < chosen.length; t++) {
      times[kept] = t;
      excesses[kept] = excessAt[chosen[t]];
      if (excesses[kept] > 0) kept++;
    }
    for (const t of site.times) excessAt[t] = 0;
    const before = site.observed;
    const observed = before && Uint8Array.from(chosen, (t) => before[t]);
    return {
      observations: observed ? observed.reduce((sum, flag) => sum + flag, 0) : chosen.length,
      observed,
      times: times.slice(0, kept),
      excesses: excesses.slice(0, kept),
    };
  });
  return { ...data, count: chosen.length, sites };
}
