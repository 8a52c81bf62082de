/** Columns that are times: whole dates, or the months, days or hours within each row's own time. */
import { pad } from '../calendar';
import type { Content } from './content';
import { dayOfYear, isClock, joinParts, partsOf } from './date-parts';
import { isDateText, parseDate } from './dates';
import { keyOf, namesFlag } from './hints';
import { monthNamed } from './months';

export interface Slots {
  /** A "label" is a date or a step in itself. */
  unit: 'label' | 'month' | 'doy' | 'day' | 'hour';
  columns: number[];
  /** Each column's month, day or hour. */
  numbers: number[];
}

/** R puts an X before a heading that starts with a digit. */
export const asTime = (heading: string): string => heading.replace(/^x(?=\d)/i, '');

/** In a table with a row for each site. */
export function labelSlots({ headings }: Content, free: number[]): Slots | undefined {
  const dated = free.filter((index) => isDateText(asTime(headings[index])));
  const columns =
    dated.length > 0
      ? dated
      : free.filter((index) => /^(t|v|x|step)?[ _]?\d+$/i.test(headings[index]));
  return columns.length > 0 ? { unit: 'label', columns, numbers: [] } : undefined;
}

interface Family extends Omit<Slots, 'unit'> {
  stem: string;
}

/** Columns whose headings differ only in a number that goes up by one. Flags make families of their own. */
function familiesIn(content: Content, free: number[]): Family[] {
  const families = new Map<string, Family>();
  for (const index of free) {
    const heading = content.headings[index];
    const found = (isClock(heading) ? /^()(\d+):00(?::00)?()$/ : /^(\D*)(\d{1,3})(\D*)$/).exec(
      heading,
    );
    if (!found) continue;
    const stem = isClock(heading) ? 'hour' : keyOf(found[1] + found[3]);
    const family = families.get(stem) ?? { stem, columns: [], numbers: [] };
    families.set(stem, family);
    family.columns.push(index);
    family.numbers.push(Number(found[2]));
  }
  const variety = ({ columns }: Family): number =>
    content.distinct(...columns.slice(0, 5).filter((index) => content.isNumeric(index)));
  return [...families.values()]
    .filter(({ numbers }) => numbers[0] <= 1 && numbers.every((n, k) => n === numbers[0] + k))
    .filter(({ stem, columns }) => !namesFlag(stem) && content.isNumeric(columns[0]))
    .sort((a, b) => variety(b) - variety(a));
}

const STEMS = {
  month: /^(m|mo|mon|month|monat|mois|mes)$/,
  doy: /^(d|day|doy)$/,
  day: /^(d|day|tag|jour|dia|giorno|dag)$/,
  hour: /^(h|hr|hour|he|stunde|heure|hora)$/,
};

/**
 * `sure` says that the columns cannot be sites. Otherwise twelve numbered columns beside a year
 * may as well be twelve stations, and need a heading that says otherwise.
 */
export function calendarSlots(
  content: Content,
  free: number[],
  time: number[],
  sure: boolean,
): Slots | undefined {
  const parts = partsOf(content, time);
  const labels = content.rows
    .slice(0, 400)
    .map(
      (row) =>
        parseDate(
          joinParts(
            parts,
            time.map((index) => row[index]),
          ),
          'dmy',
        ) ?? '',
    )
    .map((label) => label.replace(' 00:00:00', ''));
  const yearly = labels[0].length === 4;
  if (yearly && free.length >= 3 && free.length <= 60) {
    const columns = free.filter((index) => monthNamed(content.headings[index]));
    const numbers = columns.map((index) => monthNamed(content.headings[index]));
    if (numbers.length >= 3 && numbers.every((n, k) => n === numbers[0] + k))
      return { unit: 'month', columns, numbers };
  }
  const monthly = labels[0].length >= 7 && labels.every((label) => /^(.{7}(-01)?)?$/.test(label));
  for (const { stem, columns, numbers } of familiesIn(content, free)) {
    const is = (fitting: boolean, ...lengths: number[]): boolean =>
      fitting && lengths.includes(columns.length);
    const unit = (
      [
        ['month', is(yearly, 12)],
        ['doy', is(yearly, 365, 366)],
        ['day', is(monthly, 28, 29, 30, 31)],
        ['hour', is(labels[0].length === 10, 24)],
      ] as const
    ).find(([, fitting]) => fitting)?.[0];
    if (!unit || (unit !== 'hour' && numbers[0] === 0)) continue;
    // No month has a 31st that is missing just when the month is short, unless these are days.
    const short = content.rows.filter((_, i) => /^.{5}(02|04|06|09|11)/.test(labels[i] ?? ''));
    const ends = (cell: string): boolean => !(parseFloat(cell) > -99);
    const calendar =
      unit === 'day' &&
      columns.length === 31 &&
      short.length > 0 &&
      short.every((row) => ends(row[columns[30]])) &&
      !content.rows.every((row) => ends(row[columns[30]]));
    if (sure || calendar || STEMS[unit].test(stem)) return { unit, columns, numbers };
  }
  return undefined;
}

/** The time of one cell, from its row's `label`. Undefined for a day that does not exist. */
export function slotTime(label: string, unit: Slots['unit'], number: number): string | undefined {
  const [year, month] = label.split('-').map(Number);
  if (unit === 'month') return `${year}-${pad(number)}`;
  if (unit === 'doy') return dayOfYear(year, number);
  if (unit === 'hour') return parseDate(`${label.slice(0, 10)} ${number}:00`, 'dmy')?.slice(0, 16);
  const exists = new Date(Date.UTC(year, month - 1, number)).getUTCMonth() === month - 1;
  return exists ? `${label.slice(0, 7)}-${pad(number)}` : undefined;
}
