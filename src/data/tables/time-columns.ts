/** Which columns give the time. */
import type { Content } from './content';
import { isClock } from './date-parts';
import { isDateText } from './dates';
import { keyOf, namesCode, namesTime, type TimeHint } from './hints';
import { monthNumber } from './months';
import { isNumber } from './numbers';
import { isDated } from './pattern';

/** 20110131, perhaps with the hour. Other numbers pass for dates too easily. */
const isCompactDate = (cell: string): boolean =>
  /^(1[7-9]|2[01])\d{6}(\d\d){0,3}$/.test(cell) && isDateText(cell);

function dateColumn(content: Content, free: number[]): number | undefined {
  const { headings } = content;
  const isNamed = (index: number): boolean => namesTime(headings[index], 'date');
  const isMonthly = (index: number): boolean =>
    content.isWhole(index, 170001, 220012) &&
    content.mostly(index, isDateText, 1) &&
    content.countsUp(index);
  const dates = free.filter((index) => {
    if (content.mostly(index, isDated, isNamed(index) ? 0.3 : 0.9)) return true;
    // "Datum" is also a geodetic one, and "data" is also values.
    if (isNamed(index) && keyOf(headings[index]) !== 'data')
      return content.mostly(index, isNumber, 0.5);
    if (namesCode(headings[index])) return false;
    return content.mostly(index, isCompactDate) || isMonthly(index);
  });
  // Beside the times of the values there may be those of a revision, or of a station's opening.
  const most = Math.max(...dates.map((index) => content.distinct(index)));
  const varied = dates.filter((index) => 2 * content.distinct(index) > most);
  return varied.find(isNamed) ?? varied.at(0);
}

class Parts {
  constructor(
    private readonly content: Content,
    private readonly free: number[],
  ) {}

  private named(hint: TimeHint, test: (index: number) => boolean): number | undefined {
    return this.free.find((index) => namesTime(this.content.headings[index], hint) && test(index));
  }

  private within(hint: TimeHint, low: number, high: number): number | undefined {
    return this.named(hint, (index) => this.content.isWhole(index, low, high));
  }

  /** The column after `before`, whatever it is called, if it counts from 1 to at most `high`. */
  private counter(before: number, high: number): number | undefined {
    const { content, free } = this;
    const index = before + 1;
    if (!free.includes(index) || !content.isWhole(index, 1, high)) return undefined;
    const leads = index + 1 < content.headings.length && content.distinct(index) > 2;
    return leads && content.countsUp(index) ? index : undefined;
  }

  /** Whether a column that never changes is still a part, as the month is in a short record. */
  private beforeCounter(index: number, high: number): boolean {
    return this.content.isWhole(index, 1, high) && this.counter(index, 31) !== undefined;
  }

  clock(): number[] {
    const { content } = this;
    const hour =
      this.named('clock', (index) => content.mostly(index, isClock)) ??
      this.named('hour', (index) => content.mostly(index, isClock)) ??
      this.within('hour', 0, 2400) ??
      this.within('clock', 0, 2400);
    if (hour === undefined) return [];
    const minutes =
      content.isWhole(hour, 0, 24) &&
      this.free.includes(hour + 1) &&
      namesTime(content.headings[hour + 1], 'minute') &&
      content.isWhole(hour + 1, 0, 59) &&
      content.isOrderly(hour + 1);
    return minutes ? [hour, hour + 1] : [hour];
  }

  private year(): number | undefined {
    const { content, free } = this;
    const unnamed = (index: number): boolean =>
      index < 6 &&
      !namesCode(content.headings[index]) &&
      content.isWhole(index, 1700, 2200) &&
      ((content.countsUp(index) && content.distinct(index) > 2) ||
        (content.isOrderly(index) &&
          (this.counter(index, 366) !== undefined || this.beforeCounter(index + 1, 12))));
    return this.named('year', () => true) ?? free.find(unnamed);
  }

  all(): number[] {
    const { content, free } = this;
    const year = this.year();
    if (year === undefined) return [];
    const isMonth = (index: number): boolean =>
      content.mostly(index, (cell) => [...Array(12).keys()].includes(monthNumber(cell) - 1));
    const next = free.includes(year + 1) && !namesTime(content.headings[year + 1], 'doy', 'day');
    const month =
      this.named('month', isMonth) ??
      (next &&
      (this.beforeCounter(year + 1, 12) ||
        this.counter(year, 12) !== undefined ||
        (!content.isNumeric(year + 1) && isMonth(year + 1) && content.distinct(year + 1) > 2))
        ? year + 1
        : undefined);
    if (month !== undefined) {
      const day = this.within('day', 1, 31) ?? this.counter(month, 31);
      if (day !== undefined) return [year, month, day, ...this.clock()];
    }
    const doy = this.within('doy', 1, 366);
    if (doy === undefined && month !== undefined) return [year, month];
    const day =
      doy ?? this.within('day', 1, 366) ?? this.within('week', 1, 53) ?? this.counter(year, 366);
    return day === undefined ? [year] : [year, day, ...this.clock()];
  }
}

/** Among the `free` columns. None if the rows have no times. */
export function guessTime(content: Content, free: number[]): number[] {
  const { headings } = content;
  const finder = new Parts(content, free);
  const [date, parts] = [dateColumn(content, free), finder.all()];
  if (date !== undefined) {
    const timed = content.present(date).some((cell) => /:(?!00(:00)?$)|[1-9]\d?:/.test(cell));
    const whole = timed ? [date] : [date, ...finder.clock().filter((index) => index !== date)];
    const margin = namesTime(headings[date], 'date', 'clock') ? 2 : 1;
    if (parts.length === 0 || margin * content.distinct(...whole) > content.distinct(...parts))
      return whole;
  }
  if (parts.length > 0) return parts;
  const hints: TimeHint[] = ['clock', 'day', 'month', 'step', 'date'];
  return hints
    .flatMap((hint) => free.filter((index) => namesTime(headings[index], hint)))
    .filter((index) => keyOf(headings[index]) !== 'data')
    .filter(
      (index) =>
        !namesTime(headings[index], 'date') || content.mostly(index, (cell) => /^\d/.test(cell)),
    )
    .slice(0, 1);
}
