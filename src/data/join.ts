/** One time axis and one set of sites for several files. */
import type { Plan } from './cf/plan';
import { isDate, type Layout, stepLabels } from './dataset';
import type { Grid } from './grid';
import { dateWithin } from './name-dates';
import type { ReadOptions } from './options';
import { Refusal } from './refusal';

export interface Joined<Result> {
  joined: Result;
  /** For each file, where each of its own steps or stations goes; −1 if it is left out. */
  places: Int32Array[];
}

/** Numbers `keys` in order of first appearance. A key's repeats within one list stay distinct. */
function merge(lists: string[][]): {
  firsts: [list: number, index: number][];
  places: Int32Array[];
} {
  const numbers = new Map<string, number>();
  const firsts: [number, number][] = [];
  const places = lists.map((keys, list) => {
    const seen = new Map<string, number>();
    return Int32Array.from(keys, (key, index) => {
      const repeat = seen.get(key) ?? 0;
      seen.set(key, repeat + 1);
      const number = numbers.get(`${repeat} ${key}`) ?? firsts.push([list, index]) - 1;
      numbers.set(`${repeat} ${key}`, number);
      return number;
    });
  });
  return { firsts, places };
}

function timeFilter({ from, to, months }: ReadOptions, example: string): (time: string) => boolean {
  for (const date of [from, to]) {
    if (date !== undefined && !/^\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01]))?)?$/.test(date)) {
      throw new Refusal(`"${date}" is not a date such as 1990, 1990-06 or 1990-06-30.`);
    }
  }
  if (months?.some((month) => !Number.isInteger(month) || month < 1 || month > 12))
    throw new Refusal('Months are numbered from 1 to 12.');
  if (((from ?? to ?? months) && !isDate(example)) || (months && example.length < 7)) {
    throw new Refusal(`The data have no ${isDate(example) ? 'months' : 'dates'} to select by.`);
  }
  return (time) =>
    (!from || time >= from.slice(0, time.length)) &&
    (!to || time.slice(0, to.length) <= to) &&
    (!months || months.includes(Number(time.slice(5, 7))));
}

/** A file's own times, or failing that the date in its name, if every file has a different one. */
function timesOfEach(plans: Plan[], notes: string[]): string[][] {
  const byFile = plans.map(({ times }) => times);
  const distinct =
    new Set(byFile.map(([first]) => first)).size > 1 ||
    'stations' in plans[0].layout ||
    byFile[0].length > 1;
  if (byFile.every(([first]) => isDate(first)) && (plans.length === 1 || distinct)) return byFile;
  if (plans.length === 1) {
    if (byFile[0].length > 1 && !plans[0].table)
      notes.push('No dates could be read, so the time steps are numbered.');
    return byFile;
  }
  const named = plans.flatMap(({ name, times }) =>
    times.length === 1 ? (dateWithin(name) ?? []) : [],
  );
  if (new Set(named).size === plans.length) {
    notes.push('The dates come from the names of the files.');
    return named.map((date) => [date]);
  }
  notes.push(
    'Not every file has dates of its own, so they are joined in the order of their names.',
  );
  const labels = stepLabels(byFile.reduce((sum, { length }) => sum + length, 0));
  return byFile.map(({ length }) => labels.splice(0, length));
}

/** `plans` must be in the order of their names. */
export function joinTimes(plans: Plan[], options: ReadOptions, notes: string[]): Joined<string[]> {
  const lists = timesOfEach(plans, notes);
  const { firsts, places } = merge(
    lists.map((times) => times.map((time) => time.replace(/( 00:00|(?<=:\d\d)):00$| 00:00$/, ''))),
  );
  const all = firsts.map(([list, index]) => lists[list][index]);
  const keep = timeFilter(options, all[0]);
  const order = [...all.keys()].filter((t) => keep(all[t]));
  if (isDate(all[0])) order.sort((a, b) => (all[a] < all[b] ? -1 : Number(all[a] > all[b])));
  if (order.length === 0) {
    const sorted = all.toSorted();
    throw new Refusal(
      `No time step is among the dates chosen; the data run from ${sorted[0]} to ${sorted.at(-1)}.`,
    );
  }
  const joined = order.map((t) => all[t]);
  const shared = lists.reduce((sum, { length }) => sum + length, 0) - all.length;
  if (shared > 0 && 'grid' in plans[0].layout)
    notes.push(`The files overlap in ${shared} time steps, and the first file’s values are kept.`);
  const repeats = joined.length - new Set(joined).size;
  if (repeats > 0)
    notes.push(
      `${repeats} time steps are duplicates of an earlier time; each is kept as a field of its own.`,
    );
  const placeOf = new Int32Array(all.length).fill(-1);
  order.forEach((t, place) => (placeOf[t] = place));
  return { joined, places: places.map((filePlaces) => filePlaces.map((t) => placeOf[t])) };
}

function gridDifference(a: Grid, b: Grid): string | undefined {
  const size = ({ x, y }: Grid): string => `${x.length} × ${y.length}`;
  if (size(a) !== size(b)) return `its grid is ${size(a)} cells and the other ${size(b)}`;
  const close = (axis: Float64Array, other: Float64Array): boolean =>
    axis.every((value, i) => Math.abs(value - other[i]) <= 1e-6 * (10 + Math.abs(value)));
  return close(a.x, b.x) && close(a.y, b.y) ? undefined : 'its grid has other coordinates';
}

function difference(plan: Plan, first: Plan): string | undefined {
  const [layout, other] = [plan.layout, first.layout];
  if (plan.variable.units !== first.variable.units)
    return `its units are "${plan.variable.units}" and the other’s "${first.variable.units}"`;
  if ('grid' in layout && 'grid' in other) return gridDifference(layout.grid, other.grid);
  if ('grid' in layout || 'grid' in other) return 'one is a grid and the other has stations';
  return layout.stations.geographic === other.stations.geographic
    ? undefined
    : 'their coordinates are of different kinds';
}

/** Grids must match. Stations are pooled by their ids, and `places` is for them alone. */
export function joinSites(plans: Plan[]): Joined<Layout> {
  for (const plan of plans) {
    const reason = difference(plan, plans[0]);
    if (reason) throw new Refusal(`${plan.name} cannot be joined to ${plans[0].name}: ${reason}.`);
  }
  const sets = plans.flatMap(({ layout }) => ('stations' in layout ? layout.stations : []));
  if (sets.length === 0) return { joined: plans[0].layout, places: [] };
  const { firsts, places } = merge(sets.map(({ ids }) => ids));
  const [x, y] = (['x', 'y'] as const).map((axis) =>
    Float64Array.from(firsts, ([set, i]) => sets[set][axis][i]),
  );
  return {
    joined: { stations: { ...sets[0], ids: firsts.map(([set, i]) => sets[set].ids[i]), x, y } },
    places,
  };
}
