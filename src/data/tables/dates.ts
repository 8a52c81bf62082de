/** Dates as people and spreadsheets write them, turned into the labels of `DatasetInfo.times`. */
import { pad } from '../calendar';
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { monthNumber } from './months';

type Order = NonNullable<ReadOptions['dateOrder']>;

/** Two-digit years are read as spreadsheets read them. */
export const fullYear = (text: string): number =>
  text.length > 2 ? Number(text) : Number(text) + (Number(text) < 30 ? 2000 : 1900);

const CLOCK =
  /[ t_,]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(am|pm)? ?(?:z|utc|gmt)? ?(?:([+-])(\d\d):?(\d\d)?)?$/;

const ISO_DAY = /^[12]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d)$/;

/** The year, and the month and day if given. */
function dayOf(text: string, order: Order): number[] | undefined {
  const yearFirst =
    /^(\d{4})(?:[-/. ](\d\d?|[a-z]{3,9})(?:[-/. ](\d\d?)\.?)?|(\d\d)(\d\d)?|\.0+)?$/.exec(text);
  if (yearFirst)
    return [Number(yearFirst[1]), ...yearFirst.slice(2).filter(Boolean).map(monthNumber)];
  const [first, second, third, ...rest] = text
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /, '')
    .replace(/(?<=\d)(st|nd|rd|th)/, '')
    .split(/[-/., ]+/);
  const isYear = (part: string | undefined): boolean => /^\d\d(\d\d)?$/.test(part ?? '');
  const isName = (part: string): boolean => /^[a-z]{3,9}$/.test(part);
  if (
    rest.length > 0 ||
    ![first, second].every((part) => /^(\d{1,4}|[a-z]{3,9})$/.test(part ?? ''))
  )
    return undefined;
  if (third === undefined)
    return isYear(second) && (isName(first) || (second.length === 4 && !text.includes('.')))
      ? [fullYear(second), monthNumber(first)]
      : undefined;
  if (!isYear(third)) return undefined;
  const monthFirst = isName(first) || (!isName(second) && order === 'mdy');
  return monthFirst
    ? [fullYear(third), monthNumber(first), Number(second)]
    : [fullYear(third), monthNumber(second), Number(first)];
}

/** "2001-02-03 04:05:06" in UTC, or as much of it as `cell` gives. Undefined if it is no date. */
export function parseDate(cell: string, order: Order): string | undefined {
  if (cell.length > 60) return undefined;
  if (ISO_DAY.test(cell)) return cell;
  const text = cell
    .toLowerCase()
    .replace(
      /^(\d{8})t?(\d\d)(\d\d)?(\d\d)?(z?)$/,
      (_, day: string, hour: string, minute = '00', second = '00') =>
        `${day} ${hour}:${minute}:${second}`,
    );
  const clock = CLOCK.exec(text);
  const parts = dayOf(text.slice(0, clock?.index), order);
  const [year = 0, month = 1, day = 1] = parts ?? [];
  // Model calendars have 30 February.
  if (
    !parts ||
    !(
      year >= 1000 &&
      year < 3000 &&
      month >= 1 &&
      month <= 12 &&
      day >= 1 &&
      day <= (month === 2 ? 30 : 31)
    )
  )
    return undefined;
  const date = parts.map((part) => pad(part)).join('-');
  if (!clock) return date;
  const [hour, minute, second, , , zoneHours, zoneMinutes] = clock
    .slice(1)
    .map((part) => Number(part) || 0);
  if (parts.length < 3 || hour > 24 || minute > 59 || second > 60) return undefined;
  const hours = clock[4] ? (hour % 12) + (clock[4] === 'pm' ? 12 : 0) : hour;
  const zone = (clock[5] === '-' ? -1 : 1) * (60 * zoneHours + zoneMinutes);
  if (zone === 0 && hours < 24)
    return `${date} ${[hours, minute, second].map((part) => pad(part)).join(':')}`;
  return stamp(Date.UTC(year, month - 1, day, hours, minute - zone, second));
}

const stamp = (milliseconds: number): string =>
  new Date(Math.round(milliseconds / 1000) * 1000).toISOString().slice(0, 19).replace('T', ' ');

export const isDateText = (cell: string): boolean =>
  Boolean(parseDate(cell, 'dmy') ?? parseDate(cell, 'mdy'));

/** Drops the seconds, the clock, or nothing, whichever loses nothing. */
export function shortened(dates: string[]): string[] {
  const full = dates.some(({ length }) => length > 10)
    ? dates.map((date) => (date.length === 10 ? `${date} 00:00:00` : date))
    : dates;
  const length = full.every((date) => date.endsWith(' 00:00:00'))
    ? 10
    : full.every((date) => date.endsWith(':00'))
      ? 16
      : 19;
  return full.map((date) => date.slice(0, length));
}

/** A spreadsheet's number for 1 January 1970. */
export const dayOf1970 = (from1904: boolean = false): number => (from1904 ? 24107 : 25569);

/** Numbers that are not dates as they stand: Unix time, a spreadsheet's day numbers, or steps. */
function numberedTimes(
  numbers: number[],
  { heading, from1904 }: TimeCells,
  notes: string[],
): string[] {
  const all = (low: number, high: number): boolean =>
    numbers.every((value) => value >= low && value < high);
  const kinds: [fits: boolean, name: string, toMilliseconds: (value: number) => number][] = [
    [all(1e11, 1e13), 'milliseconds since 1970', (value): number => value],
    [all(1e8, 1e10), 'seconds since 1970', (value): number => 1000 * value],
    [
      all(1e4, 7e4) && /dat|time/i.test(heading),
      'spreadsheet day numbers',
      (value): number => (value - dayOf1970(from1904)) * 864e5,
    ],
  ];
  const kind = kinds.find(([fits]) => fits);
  if (!kind) return numbers.map((value) => `step ${value}`);
  notes.push(`The numbers under "${heading}" are read as ${kind[1]}.`);
  return shortened(numbers.map((value) => stamp(kind[2](value))));
}

export interface TimeCells {
  heading: string;
  cells: string[];
  /** Where cell i is, as in "on line 7". */
  placeOf: (i: number) => string;
  from1904?: boolean;
}

/** A label for each cell. Refuses where day and month cannot be told apart. */
export function parseTimes(column: TimeCells, options: ReadOptions, notes: string[]): string[] {
  const { cells, placeOf } = column;
  const distinct = [...new Set(cells)];
  const refuse = (index: number, reason: string): never => {
    throw new Question(
      `"${distinct[index]}" ${placeOf(cells.indexOf(distinct[index]))} ${reason}`,
      { topic: 'table' },
    );
  };
  // No one puts the month first with dots.
  const dotted = /^\d\d?\.\d\d?\./.test(distinct[0]);
  const yearFirst = distinct.every((cell) => /^\d{4}/.test(cell));
  const orders: Order[] = options.dateOrder
    ? [options.dateOrder]
    : dotted || yearFirst
      ? ['dmy']
      : ['dmy', 'mdy'];
  const readings = orders.map((order) => distinct.map((cell) => parseDate(cell, order)));
  const whole = readings.filter((reading): reading is string[] => reading.every(Boolean));
  const disputed = whole.length > 1 ? whole[0].findIndex((date, i) => date !== whole[1][i]) : -1;
  if (disputed >= 0)
    refuse(
      disputed,
      'could have the day or the month first, so say which (--date-order dmy or mdy)',
    );

  let labels = whole.length > 0 ? shortened(whole[0]) : undefined;
  if (!labels) {
    const numbers = distinct.map((cell) => (cell ? Number(cell.replace(',', '.')) : NaN));
    if (numbers.every(Number.isFinite)) labels = numberedTimes(numbers, column, notes);
  }
  if (!labels)
    return refuse(
      Math.max(...readings.map((reading) => reading.indexOf(undefined))),
      'is not a date or a number',
    );
  if (whole.length > 0 && !/\d{4}/.test(distinct[0]))
    notes.push('Two-digit years are read as 1930 to 2029.');
  if (distinct.length === cells.length) return labels;
  const byCell = new Map(distinct.map((cell, i) => [cell, labels[i]]));
  return cells.map((cell) => byCell.get(cell) ?? '');
}
