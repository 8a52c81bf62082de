/**
 * Dates in the names of files and bands. One name seldom settles where its date is, so each way of
 * writing one is tried on all the names, and the way that tells most of them apart is taken.
 */
import { once } from '../math/once';
import { pad } from './calendar';
import { baseName } from './cf/container';
import { monthNamed, monthPattern } from './name-months';

const GAP = '[-_./ ]';
const YEAR = '(?<year>(?:18|19|20|21)\\d\\d)';
const [MONTH, DAY] = ['(?<month>\\d\\d)', '(?<day>\\d\\d)'];
const [SHORT_MONTH, SHORT_DAY] = ['(?<month>\\d\\d?)', '(?<day>\\d\\d?)'];
const ORDINAL = '(?<ordinal>\\d{3})';
const CLOCK = `(?:${GAP}?[tsh]?|${GAP}hour${GAP}?)(?<hour>\\d\\d)(?:[-_.:h]?(?<minute>[0-5]\\d)(?:[-_.:]?(?<second>[0-5]\\d))?)?`;
/** A number with one of these after it is a height or a resolution. */
const NO_UNIT = '(?!\\d|(?:k?m|cm|mb|hpa|deg|min|arc[a-z]*)(?![a-z]))';

const withClock = (day: string): string[] => [day + CLOCK, day];

/** In order of preference. Day and month before the year come as a pair of rivals. */
const formsWith = (named: string): RegExp[][] =>
  [
    ...withClock(`${YEAR}${GAP}?m?${MONTH}${GAP}?d?${DAY}`).map((form) => [form]),
    ...withClock(`${YEAR}${ORDINAL}`).map((form) => [form]),
    ...withClock(`${YEAR}${GAP}${SHORT_MONTH}${GAP}${SHORT_DAY}`).map((form) => [form]),
    ...[
      `${YEAR}${GAP}?${named}${GAP}?${SHORT_DAY}`,
      `${SHORT_DAY}${GAP}?${named}${GAP}?${YEAR}`,
      `${named}${GAP}?${SHORT_DAY},?${GAP}${YEAR}`,
    ]
      .flatMap(withClock)
      .map((form) => [form]),
    ...[CLOCK, ''].flatMap((clock) =>
      [
        [DAY + MONTH, MONTH + DAY],
        [SHORT_DAY + GAP + SHORT_MONTH + GAP, SHORT_MONTH + GAP + SHORT_DAY + GAP],
      ].map((rivals) => rivals.map((start) => `(?<!v)${start}${YEAR}${clock}`)),
    ),
    ...[
      `${YEAR}${GAP}?m?${MONTH}`,
      `${YEAR}${GAP}?${named}`,
      `${named}${GAP}?${YEAR}`,
      // These are taken only where the year alone does not do, since the number could be anything.
      YEAR,
      `${YEAR}${GAP}?(?:m|month${GAP}?)?${SHORT_MONTH}`,
      `${SHORT_MONTH}${GAP}?${YEAR}`,
      ...withClock(`${YEAR}${GAP}?(?:d|doy|day)?${GAP}?${ORDINAL}`).reverse(),
      `${YEAR}${GAP}?(?:doy|day)${GAP}?(?<ordinal>\\d{1,3})`,
      `${ORDINAL}${GAP}${YEAR}`,
    ].map((form) => [form]),
  ].map((rivals) => rivals.map((form) => new RegExp(`(?<!\\d)${form}${NO_UNIT}`, 'giu')));

const allForms = once(() => formsWith(`(?<month>${monthPattern()})`));

type Parts = Partial<Record<string, string>>;

function timeOf({ year, month, day, ordinal, hour, minute, second }: Parts): string | undefined {
  if (!month && !ordinal) return year;
  const number = month ? (monthNamed(month) ?? Number(month)) : 1;
  if (number < 1 || number > 12) return undefined;
  if (!day && !ordinal) return `${year}-${pad(number)}`;
  const date = new Date(Date.UTC(Number(year), number - 1, Number(ordinal ?? day)));
  // The calendar of some climate models has a 30 February.
  if (number === 2 && !hour && (day === '29' || day === '30')) return `${year}-02-${day}`;
  const exists = ordinal
    ? date.getUTCFullYear() === Number(year)
    : date.getUTCMonth() === number - 1;
  if (!exists || Number(hour) > 24) return undefined;
  date.setUTCHours(Number(hour ?? 0), Number(minute ?? 0), Number(second ?? 0));
  return date
    .toISOString()
    .slice(0, hour ? 19 : 10)
    .replace('T', ' ');
}

export interface DatedNames {
  times: string[];
  /** Each name without its date. */
  rests: string[];
  /** How many of the times differ. */
  distinct: number;
}

interface Reading extends DatedNames {
  /** Where the date is in the first name. */
  start: number;
  end: number;
}

/** Without seconds that are all zero, or a time of day that all share. */
function shortened(times: string[]): string[] {
  const shared = times.length > 1 && times.every((time) => time.slice(10) === times[0].slice(10));
  const length = shared ? 10 : times.every((time) => time.endsWith(':00')) ? 16 : 19;
  return times.map((time) => time.slice(0, length));
}

/** A reading for each place at which every name has a valid date of this form. */
function readingsOf(names: string[], form: RegExp): Reading[] {
  const places = [...names[0].matchAll(form)].slice(0, 4);
  if (places.length === 0) return [];
  const all = names.map((name) => [...name.matchAll(form)]);
  return places.flatMap(({ index: start, 0: { length } }, place) => {
    const matches = all.flatMap((found) => found.slice(place, place + 1));
    const times = matches.flatMap(({ groups = {} }) => timeOf(groups) ?? []);
    // In "1981.03.2" the last number counts the month's dekads or pentads.
    const counted = matches.every((match) => /^\d{4}\D\d\d\D[1-6]$/.test(match[0]));
    if (times.length < names.length || counted) return [];
    const rests = matches.map(
      ({ index, 0: date }, i) => names[i].slice(0, index) + names[i].slice(index + date.length),
    );
    const distinct = new Set(times).size;
    return [{ times: shortened(times), rests, distinct, start, end: start + length }];
  });
}

/** How many lengths of step there are, taking all months as alike. */
function unevenness({ times }: Reading): number {
  const dates = times.map((time) => time.slice(0, 10)).sort();
  const monthly = dates.every((date) => date.slice(8) === dates[0].slice(8));
  const numbers = dates.map((date) =>
    monthly ? 12 * Number(date.slice(0, 4)) + Number(date.slice(5, 7)) : Date.parse(date),
  );
  return new Set(numbers.slice(1).map((number, i) => number - numbers[i])).size;
}

/** The best reading of dates that may repeat. Undefined if day and month cannot be told apart. */
export function datedNames(names: string[]): DatedNames | undefined {
  if (names.length === 0) return undefined;
  const found = allForms().map((rivals) => rivals.flatMap((form) => readingsOf(names, form)));
  const most = Math.max(...found.flat().map(({ distinct }) => distinct));
  const best = found.map((readings) => readings.filter(({ distinct }) => distinct === most));
  const preferred = best.flat().at(0);
  if (!preferred) return undefined;
  // Of two dates in a name, the later one is the end of a period or the day the file was made.
  const earlier = most > 1 ? best.flat().find(({ end }) => end <= preferred.start) : undefined;
  const chosen = earlier ?? preferred;
  const rival = best
    .find((readings) => readings.includes(chosen))
    ?.find(({ start, times }) => start === chosen.start && times.join() !== chosen.times.join());
  if (!rival) return chosen;
  const lead = unevenness(rival) - unevenness(chosen);
  return lead === 0 ? undefined : lead > 0 ? chosen : rival;
}

/** A different date for each name, or nothing. Folders count only if the names alone do not do. */
export function datesIn(names: string[]): string[] | undefined {
  const bases = names.map(baseName);
  for (const texts of [bases, names]) {
    const dated = datedNames(texts);
    if (dated?.distinct === names.length) return dated.times;
  }
  return undefined;
}
