/**
 * What is counted in a window without any model: ties, dependence in time, and the empirical χ of
 * Coles, Heffernan and Tawn (1999), χ̂_q = joint exceedances / exceedances whose partner is observed.
 * Between whole lags, χ̂ is interpolated in the log of the lag.
 */
import { type Box, wholeGrid } from '../data/fields';
import { onlyAbove, type Packed } from '../data/packed';
import { atOnce, type Steps } from '../jobs/steps';
import { BoxSums } from '../math/box-sums';
import { evenLags, type Lags } from '../processes/dependence';
import { countEachSite, SITE_COUNTS, type SiteCounts, siteCountsFrom } from './traits';

export interface EmpiricalCounts extends SiteCounts {
  /** Averaged over the two grid axes. NaN if the window holds no pair that far apart, or none at the level. */
  chiEmpirical: number;
}

/** The exceedances of `cell` at which `other` is observed. */
function seenBy({ starts, times, gaps, observed }: Packed, cell: number, other: number): number {
  let seen = starts[cell + 1] - starts[cell];
  for (let i = starts[cell]; gaps[other] >= 0 && i < starts[cell + 1]; i++)
    seen -= 1 - observed[gaps[other] + times[i]];
  return seen;
}

function* siteTable(data: Packed): Steps<BoxSums> {
  return new BoxSums(yield* countEachSite(data), data.width, SITE_COUNTS);
}

/** Writes the exceedances whose partner is observed, and those whose partner exceeds. `marks` is scratch, by time. */
function countPair(
  data: Packed,
  marks: Int32Array,
  cell: number,
  other: number,
  out: Float64Array,
): void {
  const { problems, starts, times } = data;
  if (problems[cell] > 0 || problems[other] > 0) return;
  for (let i = starts[cell], end = starts[cell + 1]; i < end; i++) marks[times[i]] = cell;
  let joint = 0;
  for (let i = starts[other], end = starts[other + 1]; i < end; i++)
    joint += +(marks[times[i]] === cell);
  out[2 * cell] = seenBy(data, cell, other) + seenBy(data, other, cell);
  out[2 * cell + 1] = 2 * joint;
}

/** Each cell with the one that is `dx` east and `dy` north of it. */
function* countPairsAt(data: Packed, dx: number, dy: number): Steps<BoxSums> {
  const { width, height, count } = data;
  const [out, marks] = [new Float64Array(2 * width * height), new Int32Array(count).fill(-1)];
  for (let cell = 0; cell < width * (height - dy); cell++) {
    if (cell % 256 === 255) yield;
    if ((cell % width) + dx < width) countPair(data, marks, cell, cell + dx + dy * width, out);
  }
  return new BoxSums(out, width, 2);
}

/** The direction in which a table pairs up exceedances. */
type Axis = keyof Lags;

/** Tables are made as they are needed, since most data need only one lag along each axis. */
interface Tables {
  /** By axis, and then by lag. */
  made: Record<Axis, (BoxSums | undefined)[]>;
  make: (axis: Axis, lag: number) => Steps<BoxSums>;
}

function tablesOf(data: Packed, level: number): Tables {
  const above = onlyAbove(data, level);
  return {
    made: { east: [], north: [] },
    make: (axis, lag) =>
      axis === 'east' ? countPairsAt(above, lag, 0) : countPairsAt(above, 0, lag),
  };
}

type Averager = (windows: Box[], lags: Lags) => EmpiricalCounts;

/** Counts `data` once. The result averages over any windows in it. */
export function countRegion(data: Packed, level: number = data.tau): Averager {
  const { made, make } = tablesOf(data, level);
  const tableAt = (axis: Axis, lag: number): BoxSums =>
    (made[axis][lag] ??= atOnce(make(axis, lag)));
  return averager(atOnce(siteTable(data)), tableAt, data.count);
}

/** The same for one set of windows, in a region that may be large. */
export function* countWindows(
  data: Packed,
  lags: Lags,
  windows: Box[],
  level: number = data.tau,
): Steps<EmpiricalCounts> {
  const [sites, { made, make }] = [yield* siteTable(data), tablesOf(data, level)];
  // Each pass finds out which table is needed next, if any.
  for (;;) {
    const lacking: [Axis, number][] = [];
    const tableAt = (axis: Axis, lag: number): BoxSums | undefined =>
      made[axis][lag] ?? void lacking.push([axis, lag]);
    const counts = averager(sites, tableAt, data.count)(windows, lags);
    if (lacking.length === 0) return counts;
    const [[axis, lag]] = lacking;
    made[axis][lag] = yield* make(axis, lag);
  }
}

/** A distance that was rounded may fall a little short of one cell. */
const LEAST_LAG = 0.8;

/** The whole lag at which χ̂ is counted, and the share of the next one. Undefined if `lag` is too short for any. */
export function wholeLagsAround(lag: number): { nearer: number; share: number } | undefined {
  if (lag < LEAST_LAG) return undefined;
  const nearer = Math.max(1, Math.floor(lag + 1e-6));
  return {
    nearer,
    share: Math.abs(lag - nearer) < 1e-6 ? 0 : Math.log(lag / nearer) / Math.log1p(1 / nearer),
  };
}

function averager(
  sites: BoxSums,
  tableAt: (axis: Axis, lag: number) => BoxSums | undefined,
  count: number,
): Averager {
  const [one, sums, pairs] = [0, 1, 2].map(() => new Float64Array(SITE_COUNTS));
  /** Over the windows, less `dx` columns and `dy` rows of each. */
  function average(
    table: BoxSums | undefined,
    windows: Box[],
    dx: number,
    dy: number,
    out: Float64Array,
  ): void {
    for (let k = 0; k < SITE_COUNTS; k++) out[k] = table ? 0 : NaN;
    for (const { x, y, width, height } of windows) {
      table?.read(x, x + width - dx, y, y + height - dy, one);
      for (let k = 0; k < SITE_COUNTS; k++) out[k] += one[k] / windows.length;
    }
  }

  function chiAtWhole(windows: Box[], axis: keyof Lags, lag: number): number {
    const [dx, dy] = axis === 'east' ? [lag, 0] : [0, lag];
    if (dx >= windows[0].width || dy >= windows[0].height) return NaN;
    average(tableAt(axis, lag), windows, dx, dy, pairs);
    return pairs[1] / pairs[0];
  }

  function chiAlong(windows: Box[], axis: keyof Lags, lag: number): number {
    const around = wholeLagsAround(lag);
    if (!around) return NaN;
    const near = chiAtWhole(windows, axis, around.nearer);
    if (around.share === 0) return near;
    return Math.min(1, near + around.share * (chiAtWhole(windows, axis, around.nearer + 1) - near));
  }

  return (windows, { east, north }) => {
    average(sites, windows, 0, 0, sums);
    const chiEmpirical = (chiAlong(windows, 'east', east) + chiAlong(windows, 'north', north)) / 2;
    return { chiEmpirical, ...siteCountsFrom(sums, count) };
  };
}

/** For scattered sites, which have no lags in cells. */
export const countSites = (data: Packed): Steps<EmpiricalCounts> =>
  countWindows(data, evenLags(1), [wholeGrid(data)]);
