/** Censored sites in a few flat arrays, which are small to keep and quick to send to another thread. */
import type { Censored } from './censor';
import { type Exceedances, type Site, type SiteProblem, unusableSite } from './exceedances';

const PROBLEMS: (SiteProblem | undefined)[] = [undefined, 'no-data', 'short-record', 'tied-values'];

export interface PackedExceedances extends Omit<Exceedances, 'sites'> {
  problems: Uint8Array;
  observations: Int32Array;
  /** Site s has the exceedances from starts[s] up to starts[s + 1]. */
  starts: Int32Array;
  times: Int32Array;
  excesses: Float32Array;
  /** Where each site's flags begin in `observed`, or −1 if it has no gaps. */
  gaps: Int32Array;
  observed: Uint8Array;
}

export type Packed = PackedExceedances & Pick<Censored, 'thresholds' | 'tiedThreshold'>;

export const pack = (data: Censored): Packed => ({
  ...packExceedances(data),
  thresholds: data.thresholds,
  tiedThreshold: data.tiedThreshold,
});

export function packExceedances({
  sites,
  width,
  height,
  count,
  tau,
  repeats,
}: Exceedances): PackedExceedances {
  const starts = new Int32Array(sites.length + 1);
  const gaps = new Int32Array(sites.length);
  let flags = 0;
  sites.forEach(({ times, observed }, s) => {
    starts[s + 1] = starts[s] + times.length;
    gaps[s] = observed ? (flags += count) - count : -1;
  });
  const packed = {
    ...{ width, height, count, tau, repeats },
    ...{
      starts,
      gaps,
      problems: new Uint8Array(sites.length),
      observations: new Int32Array(sites.length),
    },
    times: new Int32Array(starts[sites.length]),
    excesses: new Float32Array(starts[sites.length]),
    observed: new Uint8Array(flags),
  };
  sites.forEach(({ problem, observations, times, excesses, observed }, s) => {
    packed.problems[s] = PROBLEMS.indexOf(problem);
    packed.observations[s] = observations;
    packed.times.set(times, starts[s]);
    packed.excesses.set(excesses, starts[s]);
    if (observed) packed.observed.set(observed, gaps[s]);
  });
  return packed;
}

/** A view, not a copy. */
export function siteIn(packed: Packed, s: number): Site {
  const { starts, gaps, count } = packed;
  const problem = PROBLEMS[packed.problems[s]];
  if (problem) return unusableSite(problem);
  return {
    observations: packed.observations[s],
    observed: gaps[s] < 0 ? undefined : packed.observed.subarray(gaps[s], gaps[s] + count),
    times: packed.times.subarray(starts[s], starts[s + 1]),
    excesses: packed.excesses.subarray(starts[s], starts[s + 1]),
  };
}

export function unpack(packed: Packed): Censored {
  const { width, height, count, tau, thresholds, tiedThreshold } = packed;
  const sites = Array.from(packed.problems, (_, s) => siteIn(packed, s));
  return { width, height, count, tau, thresholds, tiedThreshold, sites };
}
