/** Censored sites in a few flat arrays: what the kernels read, and what is kept and sent between threads. */
import { borrow } from '../math/buffer-pool';
import {
  type Censored,
  type Exceedances,
  type Site,
  type SiteProblem,
  unusableSite,
} from './exceedances';
import { type Box, cellCount, type FieldsShape, type GridSize } from './fields';

export const PROBLEMS: readonly (SiteProblem | undefined)[] = [
  undefined,
  'no-data',
  'short-record',
  'tied-values',
];

export interface Packed extends Omit<Censored, 'sites'> {
  /** How often each field counts, in a resample. Once when absent. */
  repeats?: Float32Array;
  /** Indices into `PROBLEMS`. */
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

/** With room for that many exceedances, and for the flags of that many sites. */
export function emptyPacked(
  { width, height, count }: FieldsShape,
  tau: number,
  exceedances: number = 0,
  gappy: number = 0,
): Packed {
  const cells = width * height;
  return {
    width,
    height,
    count,
    tau,
    repeats: undefined,
    thresholds: new Float64Array(cells).fill(NaN),
    tiedThreshold: new Uint8Array(cells),
    problems: new Uint8Array(cells),
    observations: new Int32Array(cells),
    starts: new Int32Array(cells + 1),
    times: new Int32Array(exceedances),
    excesses: new Float32Array(exceedances),
    gaps: new Int32Array(cells).fill(-1),
    observed: new Uint8Array(gappy * count),
  };
}

export function pack(data: Exceedances | Censored): Packed {
  const { sites, count } = data;
  const exceedances = sites.reduce((sum, { times }) => sum + times.length, 0);
  const packed = emptyPacked(
    data,
    data.tau,
    exceedances,
    sites.filter(({ observed }) => observed).length,
  );
  let flags = 0;
  sites.forEach(({ problem, observations, times, excesses, observed }, s) => {
    packed.problems[s] = PROBLEMS.indexOf(problem);
    packed.observations[s] = observations;
    packed.times.set(times, packed.starts[s]);
    packed.excesses.set(excesses, packed.starts[s]);
    packed.starts[s + 1] = packed.starts[s] + times.length;
    if (observed) packed.observed.set(observed, (packed.gaps[s] = count * flags++));
  });
  if ('thresholds' in data && data.thresholds.length === sites.length) {
    packed.thresholds.set(data.thresholds);
    packed.tiedThreshold.set(data.tiedThreshold);
  }
  return packed;
}

/** Its sites are views, not copies. */
export function unpack(packed: Packed): Censored {
  const { width, height, count, tau, thresholds, tiedThreshold, starts, gaps } = packed;
  const sites = Array.from(packed.problems, (code, s): Site => {
    const problem = PROBLEMS[code];
    if (problem) return unusableSite(problem);
    return {
      observations: packed.observations[s],
      observed: gaps[s] < 0 ? undefined : packed.observed.subarray(gaps[s], gaps[s] + count),
      times: packed.times.subarray(starts[s], starts[s + 1]),
      excesses: packed.excesses.subarray(starts[s], starts[s + 1]),
    };
  });
  return { width, height, count, tau, thresholds, tiedThreshold, sites };
}

/** An excess that is within rounding of the level is at it, and so does not exceed it. */
const ROUNDING = 1e-5;

/** What an excess over τ must pass for its value to exceed `level`. */
export const leastExcessAt = (tau: number, level: number): number =>
  level === tau ? 0 : Math.log((1 - tau) / (1 - level)) + ROUNDING;

/** Only the exceedances of a `level` from τ up, for counting. Their excesses are still over τ. */
export function onlyAbove(data: Packed, level: number): Packed {
  if (level === data.tau) return data;
  const least = leastExcessAt(data.tau, level);
  const [starts, times, excesses] = [
    data.starts.slice(),
    data.times.slice(),
    data.excesses.slice(),
  ];
  let kept = 0;
  for (let site = 0; site + 1 < starts.length; site++) {
    starts[site] = kept;
    for (let i = data.starts[site]; i < data.starts[site + 1]; i++) {
      if (data.excesses[i] <= least) continue;
      times[kept] = data.times[i];
      excesses[kept++] = data.excesses[i];
    }
  }
  starts[starts.length - 1] = kept;
  return { ...data, starts, times: times.subarray(0, kept), excesses: excesses.subarray(0, kept) };
}

/** Neighbouring sites of one source. */
export interface SiteRun {
  source: Packed;
  from: number;
  length: number;
}

function copyRun(
  { source, from, length }: SiteRun,
  out: Packed,
  to: number,
  firstFlag: number,
): number {
  const { count } = source;
  const [first, end] = [source.starts[from], source.starts[from + length]];
  out.times.set(source.times.subarray(first, end), out.starts[to]);
  out.excesses.set(source.excesses.subarray(first, end), out.starts[to]);
  const shift = out.starts[to] - first;
  let flag = firstFlag;
  for (let s = from, target = to; s < from + length; s++, target++) {
    out.starts[target + 1] = source.starts[s + 1] + shift;
    out.problems[target] = source.problems[s];
    out.observations[target] = source.observations[s];
    out.thresholds[target] = source.thresholds[s];
    out.tiedThreshold[target] = source.tiedThreshold[s];
    if (source.gaps[s] < 0) continue;
    out.observed.set(
      source.observed.subarray(source.gaps[s], source.gaps[s] + count),
      (out.gaps[target] = flag),
    );
    flag += count;
  }
  return flag;
}

/** A copy of `runs`, one after the other, as a grid of `size`. Their sources differ only in their sites. */
export function joinRuns(size: GridSize, runs: readonly SiteRun[]): Packed {
  let [exceedances, gappy] = [0, 0];
  for (const { source, from, length } of runs) {
    exceedances += source.starts[from + length] - source.starts[from];
    for (let s = from; source.observed.length > 0 && s < from + length; s++)
      gappy += Number(source.gaps[s] >= 0);
  }
  const [
    {
      source: { count, tau, repeats },
    },
  ] = runs;
  const out = emptyPacked({ width: size.width, height: size.height, count }, tau);
  out.observed = new Uint8Array(borrow(Math.ceil((gappy * count) / 4)).buffer, 0, gappy * count);
  out.times = new Int32Array(borrow(exceedances).buffer, 0, exceedances);
  out.excesses = borrow(exceedances);
  out.repeats = repeats;
  let [to, flag] = [0, 0];
  for (const run of runs) {
    flag = copyRun(run, out, to, flag);
    to += run.length;
  }
  return out;
}

export function cropPacked(source: Packed, box: Box): Packed {
  if (cellCount(box) === cellCount(source)) return source;
  return joinRuns(
    box,
    Array.from({ length: box.height }, (_, y) => ({
      source,
      from: (box.y + y) * source.width + box.x,
      length: box.width,
    })),
  );
}
