/** CF time coordinates ("days since 1950-01-01") as ISO 8601 text, in every CF calendar. */

const SECONDS_PER: [RegExp, number][] = [
  [/^weeks?$/, 7 * 86400],
  [/^(d|days?)$/, 86400],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(min|mins|minutes?)$/, 60],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(ms|msecs?|millisecs?|milliseconds?)$/, 1e-3],
  [/^(us|microseconds?)$/, 1e-6],
  [/^(ns|nanoseconds?)$/, 1e-9],
];

const MONTHS_PER: [RegExp, number][] = [
  [/^(calendar_)?(mon|months?)$/, 1],
  [/^(calendar_|common_)?(yrs?|years?)$/, 12],
];

const UNITS = /^(\w+)\s+(?:since|after|from)\s+(.+)$/;
const DATE = /^(?:(\d{4})(\d\d)(\d\d)|(\d{1,4})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?)(?![\d/])(.*)$/;
const CLOCK =
  /^(?:[t\s_]+(\d\d?)(?::(\d\d?)(?::([\d.]+))?)?(?!\d))?\s*(?:z|utc|gmt)?\s*(?:([+-])?(\d\d?):?(\d\d)?)?$/;

const MONTH_STARTS = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/** The number of a day, counted from any fixed origin. Months are numbered from 0, days from 1. */
type DayNumber = (year: number, month: number, day: number) => number;

function withLeapDays(leapDaysUpTo: (year: number) => number): DayNumber {
  return (year, month, day) =>
    365 * year + MONTH_STARTS[month] + day + leapDaysUpTo(month < 2 ? year - 1 : year);
}

const gregorian = withLeapDays(
  (y) => Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400),
);
// The offset makes Julian 4 October 1582 the eve of Gregorian 15 October.
const julian = withLeapDays((y) => Math.floor(y / 4) - 2);
const mixed: DayNumber = (...date): number =>
  (gregorian(...date) >= gregorian(1582, 9, 15) ? gregorian : julian)(...date);

const CALENDARS = new Map<string, DayNumber>([
  ['standard', mixed],
  ['gregorian', mixed],
  ['proleptic_gregorian', gregorian],
  ['julian', julian],
  ['noleap', withLeapDays(() => 0)],
  ['365_day', withLeapDays(() => 0)],
  ['all_leap', withLeapDays((year) => year)],
  ['366_day', withLeapDays((year) => year)],
  ['360_day', (year, month, day): number => 360 * year + 30 * month + day],
]);

export const pad = (value: number, length: number = 2): string =>
  String(value).padStart(length, '0');

function calendarNamed(name: string): DayNumber | undefined {
  const plain = name.trim().toLowerCase().replace(/[\s-]/g, '_').replace('no_leap', 'noleap');
  return CALENDARS.get(plain.replace(/^(\d+)(_?days?)?$/, '$1_day') || 'standard');
}

function dateText(dayNumber: DayNumber, day: number): string {
  let year = Math.floor(day / 366) - 1;
  while (dayNumber(year + 1, 0, 1) <= day) year++;
  let month = 11;
  while (dayNumber(year, month, 1) > day) month--;
  let dayOfMonth = day - dayNumber(year, month, 1) + 1;
  if (dayNumber(year, month, 31) - dayNumber(year, month, 1) < 30 && dayOfMonth > 4)
    dayOfMonth += 10;
  return `${pad(year, 4)}-${pad(month + 1)}-${pad(dayOfMonth)}`;
}

export const secondsPer = (unit: string): number | undefined =>
  SECONDS_PER.find(([pattern]) => pattern.test(unit.trim().toLowerCase()))?.[1];

export const isSince = (units: string): boolean => /\w (since|after|from) +\d/i.test(units);

/** Months are counted from the year 0, and seconds from the day's start, in UTC. */
function originOf(text: string): Record<'month' | 'day' | 'seconds', number> | undefined {
  const date = DATE.exec(text);
  const clock = date && CLOCK.exec(date[7]);
  if (!clock) return undefined;
  const [year, month = 1, day = 1] = date.slice(1, 7).filter(Boolean).map(Number);
  if (month < 1 || month > 12) return undefined;
  const [hour, minute, second, , zoneHours, zoneMinutes] = clock
    .slice(1)
    .map((part) => Number(part) || 0);
  const zone = (clock[4] === '-' ? -1 : 1) * (3600 * zoneHours + 60 * zoneMinutes);
  return { month: 12 * year + month - 1, day, seconds: 3600 * hour + 60 * minute + second - zone };
}

/** Single precision can leave a whole month a little short. */
const wholeMonth = (months: number): number => Math.floor(months + 3e-3);

const secondsAt = (dayNumber: DayNumber, month: number, day: number = 1): number =>
  86400 * dayNumber(Math.floor(month / 12), month % 12, day);

/** Calendar months from the year 0, with fractions. Labelled no finer than is needed to tell them apart. */
export function monthsAsDates(months: number[], calendar: string = ''): string[] | undefined {
  const dayNumber = calendarNamed(calendar);
  if (!dayNumber || !months.every((month) => month >= 0 && month < 12 * 9999)) return undefined;
  const whole = months.map(wholeMonth);
  if (new Set(whole).size === new Set(months).size)
    return whole.map((month) => `${pad(Math.floor(month / 12), 4)}-${pad((month % 12) + 1)}`);
  const seconds = months.map((month) => {
    const [start, end] = [0, 1].map((more) => secondsAt(dayNumber, Math.floor(month) + more));
    return 3600 * Math.round((start + (month % 1) * (end - start)) / 3600);
  });
  return secondsAsDates(seconds, dayNumber);
}

/**
 * Undefined if the units, the calendar or any value cannot be understood. Months and years are those
 * of the calendar, as their writers mean them, and not UDUNITS' fixed lengths.
 */
export function decodeTimes(
  values: number[],
  units: string,
  calendar: string,
): string[] | undefined {
  const [, unit = '', since = ''] = UNITS.exec(units.trim().toLowerCase()) ?? [];
  const [origin, dayNumber, length] = [originOf(since), calendarNamed(calendar), secondsPer(unit)];
  if (!origin || !dayNumber) return undefined;
  if (length) {
    const first = secondsAt(dayNumber, origin.month, origin.day) + origin.seconds;
    return secondsAsDates(
      values.map((value) => Math.round(first + value * length)),
      dayNumber,
    );
  }
  const months = MONTHS_PER.find(([pattern]) => pattern.test(unit))?.[1];
  return months
    ? monthsAsDates(
        values.map((value) => origin.month + value * months),
        calendar,
      )
    : undefined;
}

function secondsAsDates(seconds: number[], dayNumber: DayNumber): string[] | undefined {
  if (!seconds.every((time) => time >= 0 && time < 86400 * 360 * 9999)) return undefined;
  const clockLength = seconds.some((time) => time % 60)
    ? 8
    : seconds.some((time) => time % 86400)
      ? 5
      : 0;
  return seconds.map((time) => {
    const clock = new Date(1000 * (time % 86400)).toISOString().slice(11, 11 + clockLength);
    return `${dateText(dayNumber, Math.floor(time / 86400))} ${clock}`.trim();
  });
}

/** In milliseconds, by the Gregorian calendar. A day that it lacks runs on into the next month. */
export function instantOf(time: string): number {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = time.split(/\D/).map(Number);
  return (
    new Date(0).setUTCFullYear(year, month - 1, day) + 1000 * (3600 * hour + 60 * minute + second)
  );
}
