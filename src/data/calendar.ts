/** CF time coordinates ("days since 1950-01-01") as ISO 8601 text, in every CF calendar. */

const SECONDS_PER: [RegExp, number][] = [
  [/^(d|days?)$/, 86400],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(min|mins|minutes?)$/, 60],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(ms|milliseconds?)$/, 1e-3],
  [/^(us|microseconds?)$/, 1e-6],
  [/^(ns|nanoseconds?)$/, 1e-9],
];

const UNITS =
  /^(\w+)\s+since\s+(\d{1,4})-(\d\d?)-(\d\d?)(?:[t\s]+(\d\d?)(?::(\d\d?)(?::([\d.]+))?)?)?\s*(?:z|utc|([+-])(\d\d?):?(\d\d)?)?$/;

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

/** Undefined if the units, the calendar or any value cannot be understood. */
export function decodeTimes(
  values: number[],
  units: string,
  calendar: string,
): string[] | undefined {
  const parts = UNITS.exec(units.trim().toLowerCase());
  const dayNumber = CALENDARS.get(calendar.trim().toLowerCase() || 'standard');
  const unit = SECONDS_PER.find(([pattern]) => pattern.test(parts?.[1] ?? ''))?.[1];
  if (!parts || !dayNumber || !unit) return undefined;
  const [year, month, day, hour, minute, second, , zoneHours, zoneMinutes] = parts
    .slice(2)
    .map((part) => Number(part) || 0);
  const zone = (parts[8] === '-' ? -1 : 1) * (3600 * zoneHours + 60 * zoneMinutes);
  const origin =
    86400 * dayNumber(year, month - 1, day) + 3600 * hour + 60 * minute + second - zone;
  const seconds = values.map((value) => Math.round(origin + value * unit));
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
