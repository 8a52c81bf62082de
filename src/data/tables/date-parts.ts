/** A time that is spread over several columns, put together as text that `parseTimes` can read. */
import { pad } from '../calendar';
import type { Content } from './content';
import { fullYear, isDateText } from './dates';
import { namesTime } from './hints';
import { monthNumber } from './months';

/** From the longest to the shortest. */
const PARTS = ['date', 'year', 'month', 'doy', 'week', 'day', 'hour', 'minute'] as const;
export type Part = (typeof PARTS)[number];

export const isClock = (cell: string): boolean =>
  /^\d\d?:\d\d(:\d\d)?(\.\d+)? ?([ap]m|z|utc)?$/i.test(cell);

/** What may come after each part. The first is assumed unless the column shows otherwise. */
const FOLLOWERS: Record<Part, Part[]> = {
  date: ['hour'],
  year: ['month', 'doy', 'week'],
  month: ['day'],
  doy: ['hour'],
  week: ['hour'],
  day: ['hour'],
  hour: ['minute'],
  minute: ['minute'],
};

/** Columns may be chosen in any order, such as day, month, year. */
export function inOrder(content: Content, time: number[]): number[] {
  const rankOf = (index: number): number => {
    if (content.mostly(index, isClock)) return PARTS.indexOf('hour');
    if (content.mostly(index, (cell) => cell.length >= 4 && isDateText(cell))) return 0;
    return PARTS.findIndex((part) => namesTime(content.headings[index], part));
  };
  const ranks = time.map(rankOf);
  if (new Set(ranks).size === time.length && !ranks.includes(-1))
    return time.toSorted((a, b) => rankOf(a) - rankOf(b));
  return ranks.lastIndexOf(0) === time.length - 1 && !ranks.slice(0, -1).includes(0)
    ? time.toReversed()
    : time;
}

export function partsOf(content: Content, time: number[]): Part[] {
  const parts: Part[] = [];
  for (const index of time) {
    const [last, heading] = [parts.at(-1), content.headings[index]];
    if (!last) {
      const isYear =
        time.length > 1 && content.mostly(index, (cell) => /^\d{1,4}(\.0+)?$/.test(cell));
      const isMonth =
        time.length > 1 && content.mostly(index, (cell) => /^\d{4}\D?\d\d$/.test(cell));
      parts.push(isYear ? 'year' : isMonth ? 'month' : 'date');
    } else if (last === 'year' && !namesTime(heading, 'month', 'week')) {
      const beyond = content.present(index).some((cell) => Number(cell) > 12);
      parts.push(beyond || namesTime(heading, 'doy', 'day') ? 'doy' : 'month');
    } else
      parts.push(FOLLOWERS[last].find((part) => namesTime(heading, part)) ?? FOLLOWERS[last][0]);
  }
  return parts;
}

/** Undefined for a day that the year does not have. */
export function dayOfYear(year: number, day: number): string | undefined {
  const date = new Date(Date.UTC(year, 0, day));
  return date.getUTCFullYear() === year ? date.toISOString().slice(0, 10) : undefined;
}

function clockOf(cell: string): string {
  if (cell.includes(':')) return cell;
  return cell.length > 2 ? `${cell.slice(0, -2)}:${cell.slice(-2)}` : `${cell}:00`;
}

export function joinParts(parts: Part[], cells: string[]): string {
  if (parts.length === 1) return cells[0];
  return parts.reduce((text, part, k) => {
    const cell = cells[k].replace(/^(\d+)\.0+$/, '$1');
    if (k === 0) {
      if (part === 'year') return /^\d+$/.test(cell) ? String(fullYear(cell)) : cell;
      return part === 'month' ? `${cell.slice(0, 4)}-${cell.slice(-2)}` : cell;
    }
    if (part === 'doy' || part === 'week') {
      const day = part === 'week' ? 7 * Number(cell) - 6 : Number(cell);
      return dayOfYear(Number(text), day) ?? `${text}, day ${cell}`;
    }
    if (part === 'minute') return text.replace(/:00$/, `:${pad(Number(cell))}`);
    // A workbook gives every date a time of day.
    if (part === 'hour')
      return /\d/.test(cell) ? `${text.replace(/[T ]00:00:00$/, '')} ${clockOf(cell)}` : text;
    return `${text}-${part === 'month' ? monthNumber(cell) : cell}`;
  }, '');
}
