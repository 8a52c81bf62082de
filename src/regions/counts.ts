/**
 * What is counted in a window without any model: ties, dependence in time, and the empirical χ of
 * Coles, Heffernan and Tawn (1999), χ̂_q = joint exceedances / exceedances whose partner is observed.
 */
import type { Box } from '../data/fields';
import { onlyAbove, type Packed, PROBLEMS } from '../data/packed';
import { atOnce, type Steps } from '../jobs/steps';
import { BoxSums } from '../math/box-sums';
import { excessPairs, indicatorVariance, varianceInflation } from './persistence';

const [USABLE, OBSERVATIONS, TIED, VARIANCE] = [0, 1, 2, 3];
/** Each is two counts: exceedances whose partner is observed, and those whose partner exceeds. */
const EASTWARD = VARIANCE + 1;
const NORTHWARD = EASTWARD + 2;
const COUNTS = NORTHWARD + 2;

export interface EmpiricalCounts {
  /** Averaged over the two grid axes. NaN if the window holds no pair that far apart, or none at the level. */
  chiEmpirical: number;
  /** Observed values at usable sites. */
  observations: number;
  observationsPerSite: number;
  inflation: number;
  /** Sites whose threshold falls among tied values, as a share of the usable ones. */
  tiedShare: number;
}

/** The exceedances of `cell` at which `other` is observed. */
function seenBy({ starts, times, gaps, observed }: Packed, cell: number, other: number): number {
  let seen = starts[cell + 1] - starts[cell];
  for (let i = starts[cell]; gaps[other] >= 0 && i < starts[cell + 1]; i++)
    seen -= 1 - observed[gaps[other] + times[i]];
  return seen;
}

/** `marks` holds the last cell that exceeded at each time, which is `cell` at all of its own. */
function countPair(
  data: Packed,
  marks: Int32Array,
  cell: number,
  other: number,
  out: Float64Array,
  at: number,
): void {
  const { problems, starts, times } = data;
  if (problems[other] > 0) return;
  let joint = 0;
  for (let i = starts[other], end = starts[other + 1]; i < end; i++)
    joint += +(marks[times[i]] === cell);
  out[at] = seenBy(data, cell, other) + seenBy(data, other, cell);
  out[at + 1] = 2 * joint;
}

/** `above` has those of the exceedances in `data` that χ is counted from. */
function countCell(
  data: Packed,
  above: Packed,
  marks: Int32Array,
  cell: number,
  lag: number,
  out: Float64Array,
): void {
  const { width, problems, starts, times } = above;
  const at = cell * COUNTS;
  out[at + TIED] = PROBLEMS[problems[cell]] === 'tied-values' ? 1 : data.tiedThreshold[cell];
  if (problems[cell] > 0) return;
  out[at + USABLE] = 1;
  out[at + OBSERVATIONS] = data.observations[cell];
  out[at + VARIANCE] = indicatorVariance(data, cell);
  for (let i = starts[cell], end = starts[cell + 1]; i < end; i++) marks[times[i]] = cell;
  if ((cell % width) + lag < width) countPair(above, marks, cell, cell + lag, out, at + EASTWARD);
  if (cell + lag * width < problems.length)
    countPair(above, marks, cell, cell + lag * width, out, at + NORTHWARD);
}

function* countCells(data: Packed, above: Packed, lag: number): Steps<BoxSums> {
  const { width, height, count } = data;
  const [cells, marks] = [
    new Float64Array(width * height * COUNTS),
    new Int32Array(count).fill(-1),
  ];
  for (let cell = 0; cell < width * height; cell++) {
    if (cell % 256 === 255) yield;
    countCell(data, above, marks, cell, lag, cells);
  }
  return new BoxSums(cells, width, COUNTS);
}

/** Counts `data` once. The result averages over any windows in it. */
export function countRegion(
  data: Packed,
  lag: number,
  level: number = data.tau,
): (windows: Box[]) => EmpiricalCounts {
  /** By lag in time. Most data need only the first. */
  const excesses: (BoxSums | undefined)[] = [];
  const excessAt = (steps: number): BoxSums =>
    (excesses[steps] ??= new BoxSums(atOnce(excessPairs(data, steps)), data.width, 1));
  return averager(atOnce(countCells(data, onlyAbove(data, level), lag)), excessAt, lag, data.count);
}

/** The same for one set of windows, in a region that may be large. */
export function* countWindows(
  data: Packed,
  lag: number,
  windows: Box[],
  level: number = data.tau,
): Steps<EmpiricalCounts> {
  const [table, excesses] = [
    yield* countCells(data, onlyAbove(data, level), lag),
    new Map<number, BoxSums>(),
  ];
  // Each pass finds out which lag in time is needed next, if any.
  for (;;) {
    const lacking: number[] = [];
    const excessAt = (steps: number): BoxSums | undefined =>
      excesses.get(steps) ?? void lacking.push(steps);
    const counts = averager(table, excessAt, lag, data.count)(windows);
    if (lacking.length === 0) return counts;
    excesses.set(lacking[0], new BoxSums(yield* excessPairs(data, lacking[0]), data.width, 1));
  }
}

function averager(
  table: BoxSums,
  excessAt: (steps: number) => BoxSums | undefined,
  lag: number,
  count: number,
): (windows: Box[]) => EmpiricalCounts {
  const [one, sums] = [new Float64Array(COUNTS), new Float64Array(COUNTS)];
  function excessIn(windows: Box[], steps: number): number {
    const excessSums = excessAt(steps);
    if (!excessSums) return NaN;
    let sum = 0;
    for (const { x, y, width: across, height: up } of windows) {
      excessSums.read(x, x + across, y, y + up, one);
      sum += one[0] / windows.length;
    }
    return sum;
  }

  return (windows) => {
    for (let k = 0; k < COUNTS; k++) sums[k] = 0;
    for (const { x, y, width: across, height: up } of windows) {
      table.read(x, x + across, y, y + up, one, 0, EASTWARD);
      table.read(x, x + across - lag, y, y + up, one, EASTWARD, NORTHWARD);
      table.read(x, x + across, y, y + up - lag, one, NORTHWARD);
      for (let k = 0; k < COUNTS; k++) sums[k] += one[k] / windows.length;
    }
    const observationsPerSite = sums[OBSERVATIONS] / sums[USABLE];
    return {
      chiEmpirical:
        (sums[EASTWARD + 1] / sums[EASTWARD] + sums[NORTHWARD + 1] / sums[NORTHWARD]) / 2,
      observations: sums[OBSERVATIONS],
      observationsPerSite,
      inflation: varianceInflation(
        (steps) => excessIn(windows, steps) / sums[VARIANCE],
        observationsPerSite,
        count,
      ),
      tiedShare: sums[TIED] / sums[USABLE],
    };
  };
}
