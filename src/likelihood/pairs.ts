/** Pairs of sites, grouped by their lag and sorted by which of the two exceed. */
import type { Exceedances } from '../data/exceedances';
import { couplesAt } from '../data/fields';
import type { Pair } from '../data/points';
import { type Pause, unwatched } from '../jobs/checkpoint';
import type { PairDensity } from '../processes/process';

export interface LagPairs {
  dx: number;
  dy: number;
  /** (t, first value, second value) for each pair that exceeds together. */
  both: Float64Array;
  /** (t, value) for each pair in which one exceeds. */
  one: Float64Array;
  /** Per field, the pairs in which neither does. */
  none: Float32Array;
  noneInAll: number;
  /** Whether a pause is due before it. One before each would slow a short record down. */
  pauses: boolean;
}

/** What every pairwise method works on. Values and the threshold are on the density's scale. */
export interface PairData {
  lags: LagPairs[];
  density: PairDensity;
  threshold: number;
  /** Awaited by whatever goes through the lags. */
  pause: Pause;
}

interface Group {
  dx: number;
  dy: number;
  couples: number[][];
}

/** Pairs of values in one group, so that no group takes long to evaluate. */
const GROUP_TERMS = 1e6;
const PAUSE_TERMS = 2e4;

function split(group: Group, count: number): Group[] {
  const size = Math.ceil(GROUP_TERMS / count);
  return Array.from({ length: Math.ceil(group.couples.length / size) }, (_, k) => ({
    ...group,
    couples: group.couples.slice(k * size, (k + 1) * size),
  }));
}

async function collect(
  { count, sites, tau }: Exceedances,
  groups: Group[],
  density: PairDensity,
  pause: Pause,
): Promise<PairData> {
  const threshold = -Math.log1p(-tau);
  // NaN where missing, and −∞ where censored.
  const series: Float64Array[] = [];
  for (const { problem, observed, times, excesses } of sites) {
    await pause();
    const values = new Float64Array(count).fill(problem ? NaN : -Infinity);
    observed?.forEach((flag, t) => flag || (values[t] = NaN));
    times.forEach((t, i) => (values[t] = density.transform(threshold + excesses[i])));
    series.push(values);
  }
  const lags: LagPairs[] = [];
  let sincePause = Infinity;
  for (const { dx, dy, couples } of groups.flatMap((group) => split(group, count))) {
    const pauses = sincePause >= PAUSE_TERMS;
    sincePause = (pauses ? 0 : sincePause) + couples.length * count;
    if (pauses) await pause();
    const [both, one]: number[][] = [[], []];
    const none = new Float32Array(count);
    for (const [i, j] of couples) {
      const [first, second] = [series[i], series[j]];
      for (let t = 0; t < count; t++) {
        const larger = Math.max(first[t], second[t]);
        if (larger === -Infinity) none[t]++;
        else if (first[t] + second[t] > -Infinity) both.push(t, first[t], second[t]);
        else if (!Number.isNaN(larger)) one.push(t, larger);
      }
    }
    const noneInAll = none.reduce((sum, pairs) => sum + pairs, 0);
    lags.push({
      dx,
      dy,
      both: Float64Array.from(both),
      one: Float64Array.from(one),
      none,
      noneInAll,
      pauses,
    });
  }
  return { lags, density, threshold: density.transform(threshold), pause };
}

/** Those of a grid that are at most `maxDistance` cells apart. */
export function gridPairs(
  data: Exceedances,
  maxDistance: number,
  density: PairDensity,
  pause: Pause = unwatched,
): Promise<PairData> {
  const { width, height } = data;
  const groups: Group[] = [];
  for (let dy = 0; dy < height; dy++) {
    for (let dx = dy === 0 ? 1 : 1 - width; dx < width; dx++) {
      if (Math.hypot(dx, dy) <= maxDistance + 1e-9)
        groups.push({ dx, dy, couples: couplesAt(data, dx, dy) });
    }
  }
  return collect(data, groups, density, pause);
}

/** Scattered sites share no lags, so each pair is a group. */
export const sitePairs = (
  data: Exceedances,
  pairs: readonly Pair[],
  density: PairDensity,
  pause: Pause = unwatched,
): Promise<PairData> =>
  collect(
    data,
    pairs.map(({ dx, dy, first, second }) => ({ dx, dy, couples: [[first, second]] })),
    density,
    pause,
  );

/**
 * One lag's log likelihood at `strength`, and the sum of its pairs' squared slopes. If `slopes` is
 * given, it is set to each field's slope.
 */
export function lagTerms(
  { density, threshold }: PairData,
  { both, one, none, noneInAll }: LagPairs,
  strength: number,
  slopes?: Float64Array,
): { logLikelihood: number; squares: number } {
  const term = { value: 0, slope: 0 };
  // Without censoring there is no threshold to evaluate.
  if (noneInAll > 0) density.noneExceeds(threshold, strength, term);
  let [logLikelihood, squares] = [noneInAll * term.value, noneInAll * term.slope ** 2];
  for (let t = 0; slopes && t < slopes.length; t++) slopes[t] = none[t] * term.slope;
  for (let i = 0; i < one.length; i += 2) {
    density.oneExceeds(one[i + 1], threshold, strength, term);
    logLikelihood += term.value;
    squares += term.slope * term.slope;
    if (slopes) slopes[one[i]] += term.slope;
  }
  for (let i = 0; i < both.length; i += 3) {
    density.bothExceed(both[i + 1], both[i + 2], strength, term);
    logLikelihood += term.value;
    squares += term.slope * term.slope;
    if (slopes) slopes[both[i]] += term.slope;
  }
  return { logLikelihood, squares };
}
