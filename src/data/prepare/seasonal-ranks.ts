/**
 * Replaces each value by its percentile among its site's values at the same time of year. Fields are
 * by time and then by site.
 *
 * Plain ranks within a season are so coarse that the estimators read them as roughness. So each
 * season's distribution is first summarised by the means of a few bands of its sorted values, and
 * mapped, linearly between those, onto the average season's. The r-th smallest of the site's n mapped
 * values then gets 100(r − ½)/n, and ties share their mean rank.
 */
import type { Steps } from '../../jobs/steps';
import { countBelow } from '../../math/summary';
import type { Fields } from '../fields';
import { changeEachSeries, residualMaker, type Terms } from './cycles';
import type { Seasons } from './seasons';

/** Bands end at these shares from either end, as far as the outermost still holds `LEAST_BAND` values. */
const TAILS = [0.2, 0.08, 0.03, 0.01];
const LEAST_BAND = 5;

/** With fewer steps in a season, each would go far to set its own percentile. */
export const LEAST_SEASON = 2 * LEAST_BAND;

function edgesFor(perSeason: number): number[] {
  const tails = TAILS.filter((share) => share * perSeason >= LEAST_BAND);
  return [0, ...tails.toReversed(), 0.5, ...tails.map((share) => 1 - share), 1];
}

/** The observed values at `steps`, ascending. */
function sortedAt(series: Float64Array, steps: ArrayLike<number>): Float64Array {
  const values = new Float64Array(steps.length);
  let count = 0;
  for (let i = 0; i < steps.length; i++)
    if (!Number.isNaN(series[steps[i]])) values[count++] = series[steps[i]];
  return values.subarray(0, count).sort();
}

/** A value that straddles an edge counts in both bands, in proportion. */
function bandMeans(sorted: Float64Array, edges: number[]): Float64Array {
  return Float64Array.from(edges.slice(1), (edge, band) => {
    const [from, to] = [edges[band] * sorted.length, edge * sorted.length];
    const origin = sorted[Math.floor(from)];
    let sum = 0;
    for (let i = Math.floor(from); i < to; i++)
      sum += (sorted[i] - origin) * (Math.min(to, i + 1) - Math.max(from, i));
    return origin + sum / (to - from);
  });
}

/** Linear between the knots, and beyond the outer ones. Both lists ascend. */
function carried(value: number, from: Float64Array, to: Float64Array): number {
  let k = 1;
  while (k < from.length - 1 && from[k] <= value) k++;
  const width = from[k] - from[k - 1];
  return width > 0 ? to[k - 1] + ((to[k] - to[k - 1]) * (value - from[k - 1])) / width : to[k];
}

/** In place, but for the `pinned` steps. Between the middles of two seasons, their bands are blended. */
function evenOut(
  series: Float64Array,
  pinned: Int8Array,
  { steps, ofStep, offsets }: Seasons,
  edges: number[],
): void {
  const bands = steps.map((within) => {
    const sorted = sortedAt(series, within);
    return sorted.length > 0 ? bandMeans(sorted, edges) : undefined;
  });
  const seen = bands.filter((means) => means !== undefined);
  const average = new Float64Array(edges.length - 1).map(
    (_, band) => seen.reduce((sum, means) => sum + means[band], 0) / seen.length,
  );
  const blend = new Float64Array(average.length);
  for (let t = 0; t < series.length; t++) {
    const here = bands[ofStep[t]];
    if (!here || pinned[t] || Number.isNaN(series[t])) continue;
    const next = bands.at((ofStep[t] + Math.sign(offsets[t])) % bands.length) ?? here;
    for (let band = 0; band < blend.length; band++)
      blend[band] = here[band] + Math.abs(offsets[t]) * (next[band] - here[band]);
    series[t] = carried(series[t], blend, average);
  }
}

/**
 * −1 at a least value that repeats, such as a dry day's zero, and 1 at a greatest one. They stay tied
 * at their end, or the dry days of a dry season would outrank wet days of a wet one.
 */
function boundsIn(series: Float64Array): Int8Array {
  let [least, greatest] = [Infinity, -Infinity];
  for (let t = 0; t < series.length; t++) {
    if (series[t] < least) least = series[t];
    if (series[t] > greatest) greatest = series[t];
  }
  const [floor, ceiling] = [least, greatest].map((bound) =>
    series.indexOf(bound) === series.lastIndexOf(bound) ? NaN : bound,
  );
  const pinned = new Int8Array(series.length);
  for (let t = 0; t < series.length; t++)
    pinned[t] = Number(series[t] === ceiling) - Number(series[t] === floor);
  return pinned;
}

/** In place. */
function toPercentiles(series: Float64Array, pinned: Int8Array, allSteps: Int32Array): void {
  for (let t = 0; t < series.length; t++) if (pinned[t]) series[t] = pinned[t] * Infinity;
  const sorted = sortedAt(series, allSteps);
  for (let t = 0; t < series.length; t++) {
    if (Number.isNaN(series[t])) continue;
    const below = countBelow(sorted, series[t]);
    const through =
      sorted[below + 1] === series[t] ? countBelow(sorted, series[t], true) : below + 1;
    series[t] = (50 * (below + through)) / sorted.length;
  }
}

/** In place. With `model`, whose last term is a trend, that term's fit is taken off first. */
export function* rankBySeason(fields: Fields, seasons: Seasons, model?: Terms): Steps<void> {
  const [edges, allSteps] = [edgesFor(seasons.size), Int32Array.from(seasons.ofStep.keys())];
  const fit = model && residualMaker(model);
  yield* changeEachSeries(fields, (series) => {
    if (series.every(Number.isNaN)) return;
    const [pinned, slope] = [boundsIn(series), fit?.(series.slice()).at(-1) ?? 0];
    model?.at(-1)?.forEach((age, t) => (series[t] -= pinned[t] ? 0 : slope * age));
    evenOut(series, pinned, seasons, edges);
    // Where the cycle is steep, its change within a season has passed for spread. A second pass mends that.
    if (!seasons.coarse) evenOut(series, pinned, seasons, edges);
    toPercentiles(series, pinned, allSteps);
  });
}
