/** The times of a table, and which of them each cell is at. */
import { isDate, Question, stepLabels } from '../dataset';
import type { ReadOptions } from '../options';
import type { Columns } from './columns';
import { joinParts } from './date-parts';
import { isDateText, parseTimes } from './dates';
import { requireAtMost } from './limits';
import { asTime, slotTime } from './slots';
import type { Key } from './stream';
import type { Table } from './table';

export interface Numbering {
  labels: string[];
  /** Where each of the original labels is among those, or −1. */
  places: Int32Array;
}

/** Each different label once. */
export function numberingOf(
  all: (string | undefined)[],
  order?: (a: string, b: string) => number,
): Numbering {
  const numbers = new Map<string, number>();
  for (const label of all)
    if (label !== undefined && !numbers.has(label)) numbers.set(label, numbers.size);
  const labels = [...numbers.keys()];
  if (order) labels.sort(order).forEach((label, i) => numbers.set(label, i));
  return {
    labels,
    places: Int32Array.from(all, (label) =>
      label === undefined ? -1 : (numbers.get(label) ?? -1),
    ),
  };
}

/** Even those that are the same. */
export const eachApart = (labels: string[]): Numbering => ({
  labels,
  places: Int32Array.from(labels.keys()),
});

export interface RowTimes {
  /** By a row's code. */
  rows: Numbering;
  /** By a row's code, and then by column if the columns are times. */
  cells: Numbering;
}

export function timesOf(
  { headings, sheet }: Table,
  { time, parts, slots }: Columns,
  key: Key,
  options: ReadOptions,
  notes: string[],
): RowTimes {
  const labels =
    time.length === 0
      ? stepLabels(key.size)
      : parseTimes(
          {
            heading: headings[time[0]],
            from1904: sheet.from1904,
            cells: key.map((cells) => joinParts(parts, cells)),
            placeOf: (code) => `on line ${key.lines[code]}`,
          },
          options,
          notes,
        );
  const byStep = (a: string, b: string): number => Number(a.slice(5)) - Number(b.slice(5));
  const rows = key.apart
    ? eachApart(labels)
    : numberingOf(labels, isDate(labels[0]) ? undefined : byStep);
  if (!slots) return { rows, cells: rows };
  const { unit, numbers, columns } = slots;
  if (unit === 'label') {
    const cells = columns.map((index) => asTime(headings[index]));
    const across = cells.every(isDateText)
      ? parseTimes({ heading: '', cells, placeOf: () => 'among the headings' }, options, notes)
      : stepLabels(cells.length);
    return { rows, cells: eachApart(across) };
  }
  if (!isDate(labels[0]))
    throw new Question('its rows have no dates for its columns to lie within (--columns)', {
      topic: 'table',
    });
  requireAtMost('times', labels.length * numbers.length);
  const all = labels.flatMap((label) => numbers.map((number) => slotTime(label, unit, number)));
  return { rows, cells: numberingOf(all) };
}
