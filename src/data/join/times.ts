/** One time axis for several files. */
import type { Plan } from '../cf/plan';
import { isDate, stepLabels } from '../dataset';
import { datesIn } from '../name-dates';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import { gapNotes } from './gaps';
import { type Joined, merge } from './merge';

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
  const named =
    byFile.every(({ length }) => length === 1) && datesIn(plans.map(({ name }) => name));
  if (named) {
    notes.push('The dates come from the names of the files.');
    return named.map((date) => [date]);
  }
  notes.push(
    'Not every file has dates of its own, so they are joined in the order of their names.',
  );
  const labels = stepLabels(byFile.reduce((sum, { length }) => sum + length, 0));
  return byFile.map(({ length }) => labels.splice(0, length));
}

/** `parts` has the plans of each variable that is read, in the order of their names. The places follow the same order. */
export function joinTimes(
  parts: Plan[][],
  options: ReadOptions,
  notes: string[],
): Joined<string[]> {
  const [plans] = parts;
  const lists = parts.flatMap((part) => timesOfEach(part, notes));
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
  const own = places.slice(0, plans.length).flatMap((steps) => [...steps]);
  const shared = own.length - new Set(own).size;
  if (plans.length > 1 && 'grid' in plans[0].layout && isDate(all[0]))
    notes.push(...gapNotes(all.toSorted(), keep));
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
