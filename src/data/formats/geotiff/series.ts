/** Which bands belong to which variable, and when each is, from their names and metadata. */
import { datedNames, datesIn } from '../../name-dates';
import { monthPattern } from '../../name-months';
import type { Items } from './metadata';
import type { Page } from './pages';

export interface Band {
  page: Page;
  index: number;
  items: Items;
}

export interface Series {
  name: string;
  bands: Band[];
  /** Dates as text, or as numbers in CF's units. */
  dates?: string[];
  time?: { values: number[]; units: string; calendar: string };
}

/** The name of the variable where all bands are one. */
const ALL = 'bands';

const itemOf = (bands: Band[], key: string): string[] =>
  bands.map(({ items }) => items.get(key) ?? '');

function grouped(keys: string[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  keys.forEach((key, i) => groups.get(key)?.push(i) ?? groups.set(key, [i]));
  return groups;
}

const TIME_WORDS = new RegExp(
  `${monthPattern()}|(?<!\\p{L})(djf|mam|jja|son|winter|spring|summer|autumn|fall)(?!\\p{L})`,
  'giu',
);
/** A number that counts steps within a year or a month, and not layers or the like. */
const COUNTS_STEPS = /(^|_)([dfhmqtw]|wk|week|day|dekad|pentad|hour|month|step)_?\d+$/i;
const tidy = (name: string): string => name.replace(/[-_. ]+/g, '_').replace(/^X?_|_$/g, '');
/** Without the numbers that stand alone, and then without any. */
const stem = (name: string): string =>
  tidy(name.replace(TIME_WORDS, '').replace(/(?<![\p{L}\d])\d+(?![\p{L}\d])/gu, ''));
const letters = (name: string): string => tidy(stem(name).replace(/\d/g, ''));

function split(bands: Band[], keys: string[], dates?: string[]): Series[] {
  return Array.from(grouped(keys), ([name, members]) => ({
    name: name || ALL,
    bands: members.map((i) => bands[i]),
    dates: dates && members.map((i) => dates[i]),
  }));
}

/** As GDAL leaves them when it copies NetCDF or GRIB. */
function fromSourceFormat(bands: Band[]): Series[] | undefined {
  const [{ items, page }] = bands;
  const about = (key: string): string =>
    page.metadata.file.get(key.slice('NETCDF_DIM_'.length)) ?? '';
  const dimensions = [...items.keys()].filter((key) => key.startsWith('NETCDF_DIM_'));
  const grib = items.has('GRIB_VALID_TIME');
  const timeKey = grib
    ? 'GRIB_VALID_TIME'
    : dimensions.find((key) => / since |%Y/i.test(about(`${key}#units`)));
  if (!timeKey) return undefined;
  const varies = (key: string): boolean => new Set(itemOf(bands, key)).size > 1;
  const name = grib ? 'GRIB_ELEMENT' : 'NETCDF_VARNAME';
  const others = [name, 'GRIB_SHORT_NAME', ...dimensions].filter(
    (key) => key !== timeKey && varies(key),
  );
  const parts = others.length > 0 ? [...new Set([name, ...others])] : [];
  const keys = bands.map((band) => parts.flatMap((key) => band.items.get(key) ?? []).join('_'));
  return split(bands, keys).map((series) => ({
    ...series,
    time: {
      values: itemOf(series.bands, timeKey).map(parseFloat),
      units: grib ? 'seconds since 1970-01-01' : about(`${timeKey}#units`),
      calendar: about(`${timeKey}#calendar`),
    },
  }));
}

/** Several variables at each date are told apart by the rest of their names. */
function fromDatedNames(bands: Band[], names: string[]): Series[] | undefined {
  const dated = datedNames(names);
  if (!dated) return undefined;
  const { times, rests, distinct } = dated;
  const whole = [{ name: ALL, bands, dates: times }];
  if (distinct === bands.length) return whole;
  for (const keys of [rests.map(stem), rests.map(tidy)]) {
    const pairs = new Set(keys.map((key, i) => `${times[i]} ${key}`)).size;
    const named = keys.every((key) => /\p{L}/u.test(key));
    const count = new Set(keys).size;
    const worded = new Set(keys.map(letters)).size > 1;
    const numbered = distinct > 1 && !keys.every((key) => COUNTS_STEPS.test(key));
    if (pairs === bands.length && named && (worded || numbered) && count * distinct < 2 * pairs)
      return split(bands, keys, times);
  }
  return distinct > bands.length / 2 && distinct > 1 ? whole : undefined;
}

/** Dates in any other item, of each band or of its page. */
function otherDates(bands: Band[]): string[] | undefined {
  const [{ items, page }] = bands;
  const telling = (key: string): boolean =>
    /time|date|^TIFFTAG_(PAGE|IMAGE)/i.test(key) && !/creat|process|produc|modif|update/i.test(key);
  const lists = [
    ...[...items.keys()].filter(telling).map((key) => itemOf(bands, key)),
    ...[...(bands.length > 1 ? page.metadata.file.keys() : [])]
      .filter(telling)
      .map((key) => bands.map((band) => band.page.metadata.file.get(key) ?? '')),
  ];
  // Earth Engine counts milliseconds from 1970.
  const asText = (text: string): string =>
    /^\d{9,10}000$/.test(text) && !/^(19|20)\d{10}$/.test(text)
      ? new Date(Number(text)).toISOString()
      : text;
  return lists.map((list) => datesIn(list.map(asText))).find(Boolean);
}

/** Names or units that recur equally often, such as 0_rain, 0_wind, 1_rain, 1_wind. */
function fromRecurring(bands: Band[], names: string[]): Series[] | undefined {
  const keys = [names.map(stem), names.map(letters), itemOf(bands, 'unittype')].find((list) => {
    const sizes = Array.from(grouped(list).values(), ({ length }) => length);
    const named = list.every((key) => /[\p{L}%]/u.test(key) && !COUNTS_STEPS.test(key));
    return named && sizes.length > 1 && sizes.every((size) => size > 1 && size === sizes[0]);
  });
  return (
    keys && split(bands, keys).map((series) => ({ ...series, dates: otherDates(series.bands) }))
  );
}

export function seriesOf(bands: Band[], notes: string[]): Series[] {
  const names = itemOf(bands, 'description');
  const found =
    fromSourceFormat(bands) ?? fromDatedNames(bands, names) ?? fromRecurring(bands, names);
  if (found) return found;
  const whole = { name: ALL, bands, dates: otherDates(bands) };
  const words = new Set(names.map(letters));
  const unlike = words.size > Math.max(1, bands.length / 2) && !words.has('');
  if (whole.dates || !unlike || new Set([ALL, ...names]).size <= bands.length) return [whole];
  notes.push(
    `The bands are read as time steps, though names such as "${names[0]}" and "${names[1]}" suggest different variables, of which one can be chosen (--variable).`,
  );
  return [whole, ...split(bands, names)];
}
