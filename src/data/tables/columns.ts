/** Guesses what a table's columns are from their headings, and failing that from their content. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import type { ColumnRoles } from './options';
import { isDateText } from './dates';
import { isNumeric } from './numbers';
import { columnOf, type Table } from './table';

/** Lower case, without accents, a unit in brackets, spaces or punctuation. */
export const keyOf = (heading: string): string =>
  heading
    .normalize('NFD')
    .toLowerCase()
    .replace(/[([].*[)\]]/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

const SITE = '(station|site|stn|sta|gauge|gage|location|point|cell|monitor|estacion|poste)s?';
const UNIT = '(km|m|deg|degrees?|dd|e|n|east|north|coord(inate)?|utm|wgs84)*';

export const LONGITUDE = new RegExp(
  `^(${SITE}|dec(imal)?|geo)?(lon|long|lng|longitude?|laenge|lange)${UNIT}$`,
);
const LATITUDE = new RegExp(`^(${SITE}|dec(imal)?|geo)?(lat|latitude?|breite)${UNIT}$`);

/** Each in order of preference. */
const HEADINGS = {
  date: [
    /^((valid|obs|observation|sample|mess|start)?(date|datum|fecha|datetime|timestamp|dateandtime)|data|validtime|yyyymmdd)(utc|local|gmt)?$/,
  ],
  clock: [/^(time|zeit|uhrzeit|heure|hora)(utc|local|gmt|ofday)?$/],
  year: [/^(year|yr|yyyy|jahr|annee|ano|anno|wateryear)$/],
  month: [/^(month|mon|mo|mm|monat|mois|mes)$/],
  day: [/^(day|dy|dd|tag|jour|dia)$/],
  hour: [/^(hour|hr|hh|stunde)$/],
  step: [/^(step|timestep|t|week|event|period|doy|dayofyear|replicate)$/],
  site: [
    new RegExp(`^${SITE}(id|code|no|nr|num|number)$`),
    new RegExp(`^${SITE}$`),
    /^(id|code|wmo(id)?)$/,
    new RegExp(`^(${SITE})?name$`),
  ],
  x: [LONGITUDE, new RegExp(`^(utm)?(x|east|easting)${UNIT}$`)],
  y: [LATITUDE, new RegExp(`^(utm)?(y|north|northing)${UNIT}$`)],
};

const ABOUT_SITES =
  /^(elev(ation)?|alt(itude)?|height|hohe|area)(m|km2|ft)?$|^(|index|row|unnamed\d*|qc|qn\d*)$|(flag|quality)$/;

/** Whether a column is there to describe rows, and is no candidate for the values. */
export function isDescriptive(heading: string): boolean {
  const key = keyOf(heading);
  return (
    ABOUT_SITES.test(key) ||
    Object.values(HEADINGS).some(
      (patterns) => patterns !== HEADINGS.step && patterns.some((pattern) => pattern.test(key)),
    )
  );
}

/** By index, with −1 for none. */
export interface Columns {
  time: number[];
  site: number;
  x: number;
  y: number;
}

function guessTime(
  table: Table,
  find: (role: keyof typeof HEADINGS) => number,
  taken: number[],
): number[] {
  const sample = (index: number): string[] => columnOf(table, index).slice(0, 50).filter(Boolean);
  const holdsDates = (index: number): boolean => {
    const cells = sample(index);
    return (
      !taken.includes(index) &&
      cells.length > 0 &&
      cells.every((cell) => isDateText(cell) && !/^[\d]+(\.\d+)?$/.test(cell))
    );
  };
  const [date, clock] = [
    keyOf(table.headings[find('date')] ?? '') === 'data' && !holdsDates(find('date'))
      ? -1
      : find('date'),
    find('clock'),
  ];
  if (date >= 0) {
    const within = [clock, find('hour')].find((index) => index >= 0 && !holdsDates(index));
    return within === undefined || sample(date).some((cell) => cell.includes(':'))
      ? [date]
      : [date, within];
  }
  const parts = (['year', 'month', 'day', 'hour'] as const).map(find);
  if (clock >= 0 && (parts[0] < 0 || holdsDates(clock))) return [clock];
  if (parts[0] >= 0)
    return [...parts.slice(0, 3), parts[3] < 0 ? clock : parts[3]].filter(
      (_, i, all) => !all.slice(0, i + 1).includes(-1),
    );
  const other = [
    table.headings.findIndex((_, index) => index < 4 && holdsDates(index)),
    parts[2],
    parts[1],
    find('step'),
  ];
  return other.filter((index) => index >= 0).slice(0, 1);
}

export function guessColumns(table: Table, options: ReadOptions): Columns {
  const keys = table.headings.map(keyOf);
  const find = (role: keyof typeof HEADINGS): number =>
    HEADINGS[role]
      .map((pattern) => keys.findIndex((key) => pattern.test(key)))
      .find((index) => index >= 0) ?? -1;
  const named = (heading: string): number => {
    const index = table.headings.includes(heading)
      ? table.headings.indexOf(heading)
      : keys.indexOf(keyOf(heading));
    if (heading === '' || index >= 0) return heading === '' ? -1 : index;
    throw new Question(
      `it has no column "${heading}", only ${table.headings.slice(0, 30).join(', ')}`,
      { topic: 'table' },
    );
  };
  const given = options.columns ?? {};
  // Stations may be called X or Y, so one without the other is no coordinate.
  const paired = find('x') >= 0 && find('y') >= 0;
  const [x, y] = (['x', 'y'] as const).map((role) =>
    given[role] === undefined ? (paired ? find(role) : -1) : named(given[role]),
  );
  let site = given.site === undefined ? find('site') : named(given.site);
  const time = given.time?.filter(Boolean).map(named) ?? guessTime(table, find, [site, x, y]);
  if (site < 0 && x < 0 && given.site === undefined && time.length > 0) {
    // Times that repeat beside a column of names make a long table, whatever that column is called.
    const distinct = (indices: number[]): number =>
      new Set(table.rows.map((cells) => indices.map((index) => cells[index]).join())).size;
    const tellsApart = (index: number): boolean =>
      !time.includes(index) &&
      !isNumeric(table, index, options) &&
      distinct([index]) > 1 &&
      distinct([...time, index]) > 1.5 * distinct(time);
    if (keys.length <= 12) site = keys.findIndex((_, index) => tellsApart(index));
  }
  return { time, site, x, y };
}

export function rolesOf({ headings }: Table, { time, site, x, y }: Columns): ColumnRoles {
  return {
    time: time.map((index) => headings[index]),
    site: headings[site] ?? '',
    x: headings[x] ?? '',
    y: headings[y] ?? '',
  };
}
