/** The records that a model for prediction is fitted to, and the places that it is asked about. */
import { type Points, takePoints } from '../data/points';
import type { Pause } from '../jobs/checkpoint';
import { atOnce, gradually, type Steps } from '../jobs/steps';
import { Random } from '../math/random';
import { clamp, countBelow, evenlyTaken, quantile } from '../math/summary';
import { rowIn, takeColumns } from './rows';

/** Distances are in spans: the median distance between two gauges. */
export interface Places extends Points {
  /** By covariate and then by place, less the gauges' mean and over their standard deviation. */
  covariates: Float64Array[];
}

export interface Readings {
  count: number;
  /** By gauge and then by field. NaN is missing. */
  values: Float64Array;
}

export interface Gauges extends Places, Readings {
  /** In the data's unit of distance. */
  span: number;
  /** A dry day's value, or −∞ where no lowest value recurs. Values under `wet` are known only to be under it. */
  floor: number;
  wet: number;
  /** By field: its time in steps. */
  clock: Float64Array;
}

/** The lowest value is a floor if this share of all the values have it. */
const FLOOR_SHARE = 0.02;

export function floorOf(values: Float64Array): Pick<Gauges, 'floor' | 'wet'> {
  let [least, next, ties, seen] = [Infinity, Infinity, 0, 0];
  for (const value of values) if (value < least) least = value;
  for (const value of values) {
    seen += Number(!Number.isNaN(value));
    if (value === least) ties++;
    else if (value < next) next = value;
  }
  return ties > 1 && ties >= FLOOR_SHARE * seen
    ? { floor: least, wet: (least + next) / 2 }
    : { floor: -Infinity, wet: -Infinity };
}

const SORTED = new WeakMap<Float64Array, Float64Array[]>();

/** By gauge: its values in ascending order. They are kept. */
export function* sortingOf({ values, count }: Readings): Steps<Float64Array[]> {
  const sorted = SORTED.get(values) ?? [];
  while (sorted.length * count < values.length) {
    sorted.push(
      rowIn(values, sorted.length, count)
        .filter((value) => !Number.isNaN(value))
        .sort(),
    );
    yield;
  }
  SORTED.set(values, sorted);
  return sorted;
}

export const sortedRecords = (readings: Readings): Float64Array[] => atOnce(sortingOf(readings));

/** With the r-th of n values at (r − ½)/n. */
export function quantileIn(sorted: Float64Array, level: number): number {
  const position = clamp(level * sorted.length - 0.5, 0, sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** By gauge: how many values it has. */
export const recordLengths = (readings: Readings): Float64Array =>
  Float64Array.from(sortedRecords(readings), ({ length }) => length);

/** By gauge: the share of its values that are at the floor. */
export const dryShares = (gauges: Gauges): number[] =>
  sortedRecords(gauges).map((sorted) => countBelow(sorted, gauges.wet) / sorted.length);

/** Spreads tied values at random over what was rounded to them, so that a threshold can fall among them. Dry days stay dry. */
export async function untied(gauges: Gauges, seed: number, pause: Pause): Promise<Gauges> {
  const [{ count, wet }, values] = [gauges, gauges.values.slice()];
  for (const [site, sorted] of (await gradually(sortingOf(gauges), pause)).entries()) {
    await pause();
    const distinct = sorted.filter((value, k) => value !== sorted[k - 1]);
    const gaps = distinct.slice(1).map((value, k) => value - distinct[k]);
    const [usual, random] = [quantile(gaps.slice(), 0.5) || 0, new Random(seed, 'ties', site)];
    const tied = new Set(sorted.filter((value, k) => value > wet && value === sorted[k - 1]));
    for (let at = site * count; at < (site + 1) * count; at++) {
      if (!tied.has(values[at])) continue;
      const k = countBelow(distinct, values[at]);
      const width = Math.min(usual, gaps[k - 1] ?? usual, gaps[k] ?? usual, 2 * (values[at] - wet));
      values[at] += width * random.uniform(-0.5, 0.5);
    }
  }
  await gradually(sortingOf({ values, count }), pause);
  return { ...gauges, values };
}

export const takePlaces = (places: Places, which: readonly number[]): Places => ({
  ...takePoints(places, which),
  covariates: places.covariates.map((all) => Float64Array.from(which, (place) => all[place])),
});

export function takeGauges(gauges: Gauges, sites: readonly number[]): Gauges {
  const [{ count }, values] = [gauges, new Float64Array(sites.length * gauges.count)];
  sites.forEach((site, k) => values.set(rowIn(gauges.values, site, count), k * count));
  return { ...gauges, ...takePlaces(gauges, sites), values };
}

export const takeDays = (gauges: Gauges, days: readonly number[]): Gauges => ({
  ...gauges,
  count: days.length,
  values: takeColumns(gauges.values, gauges.count, days),
  clock: Float64Array.from(days, (day) => gauges.clock[day]),
});

/** Fewer values in a field say nothing of its dependence. */
const FEWEST_IN_A_FIELD = 2;

/** At most `most` fields with something in them, spread evenly over the record in runs of `run`. */
export function spreadDays({ values, count }: Readings, most: number, run: number = 1): number[] {
  const seen = new Int32Array(count);
  values.forEach((value, i) => (seen[i % count] += Number(!Number.isNaN(value))));
  const days = [...seen.keys()].filter((day) => seen[day] >= FEWEST_IN_A_FIELD);
  if (days.length <= most) return days;
  const firsts = evenlyTaken(
    [...days.keys()].filter((k) => k % run === 0),
    Math.floor(most / run),
  );
  return firsts.flatMap((first) => days.slice(first, first + run));
}
