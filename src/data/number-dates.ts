/** Dates that are written as numbers, such as 20010131, 2001031 or 2001.042. They are told by their values. */
import { decodeTimes, monthsAsDates, pad } from './calendar';

const YEAR = '(1[5-9]\\d\\d|2[0-4]\\d\\d)';
const DIGITS = new RegExp(
  `^${YEAR}(?:(0[1-9]|1[0-2])(?:(0[1-9]|[12]\\d|3[01])(?:([01]\\d|2[0-3])([0-5]\\d)?([0-5]\\d)?)?)?)?$`,
);
const DAY_OF_YEAR = new RegExp(`^${YEAR}(00[1-9]|0[1-9]\\d|[12]\\d\\d|3[0-5]\\d|36[0-6])$`);

/** Each as `convert` gives it, unless that fails for any. */
function allAs<Value>(
  values: Value[],
  convert: (value: Value) => string | undefined,
): string[] | undefined {
  const dates = values.map(convert);
  return dates.every((date) => date !== undefined) ? dates : undefined;
}

/** From a year alone to YYYYMMDDhhmmss. */
export const digitsAsDates = (texts: string[]): string[] | undefined =>
  allAs(texts, (text) => {
    const parts =
      text.length === texts[0].length ? DIGITS.exec(text)?.slice(1).filter(Boolean) : undefined;
    const clock = parts?.length === 4 ? [parts[3], '00'] : parts?.slice(3);
    return parts && `${parts.slice(0, 3).join('-')} ${clock?.join(':')}`.trim();
  });

/** YYYYDDD, with some seconds into the day. */
export function daysOfYearAsDates(days: number[], seconds: number[] = []): string[] | undefined {
  if (!days.every((day) => DAY_OF_YEAR.test(String(day)))) return undefined;
  const elapsed = days.map(
    (day, t) => Date.UTC(Math.floor(day / 1000), 0, day % 1000) / 1000 + (seconds[t] ?? 0),
  );
  return decodeTimes(elapsed, 'seconds since 1970-01-01', 'proleptic_gregorian');
}

/** YYYYMMDD with a fraction of the day, as `cdo -a` writes. Its years may be any. */
function withDayFractions(values: number[]): string[] | undefined {
  const timed = values.some((value) => value % 1 > 0);
  return allAs(values, (value) => {
    const [, year, month, day] =
      /^(\d{4})(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/.exec(pad(Math.floor(value), 8)) ?? [];
    const minutes = Math.min(1439, Math.round(1440 * (value % 1)));
    const clock = timed ? ` ${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}` : '';
    return day ? `${year}-${month}-${day}${clock}` : undefined;
  });
}

/** Twelfths of a year are months. Finer steps are shares of the year's own length. */
function decimalYears(values: number[]): string[] | undefined {
  const months = monthsAsDates(values.map((value) => 12 * value));
  if (months?.[0].length === 7) return months;
  const days = values.map((value) => {
    const [start, end] = [0, 1].map((more) => Date.UTC(Math.floor(value) + more, 0, 1) / 864e5);
    return Math.floor(start + (value % 1) * (end - start) + 0.1);
  });
  return new Set(days).size < days.length
    ? undefined
    : decodeTimes(days, 'days since 1970-01-01', 'proleptic_gregorian');
}

/** `hint` is the axis's name and units. Numbers near 2000 are years only if it says so, since they may count steps. */
export function numbersAsDates(values: number[], hint: string): string[] | undefined {
  if (/%Y%m%d|yyyymmdd(?!h)/i.test(hint)) return withDayFractions(values);
  if (/%Y%m/.test(hint)) return digitsAsDates(values.map((value) => String(Math.floor(value))));
  const whole = values.every(Number.isInteger);
  if (values.every((value) => value >= 1000 && value < 3000)) {
    if (!/year|yr|%Y|yyyy/i.test(hint)) return undefined;
    return whole ? values.map(String) : decimalYears(values);
  }
  if (whole) return digitsAsDates(values.map(String)) ?? daysOfYearAsDates(values);
  return values.every((value) => value > 15e6) ? withDayFractions(values) : undefined;
}
