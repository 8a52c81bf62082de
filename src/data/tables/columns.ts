/** Gives each column of a table its role: the user's, or else a guess that has been checked against a sample. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import type { Content } from './content';
import { inOrder, type Part, partsOf } from './date-parts';
import { numbered } from './frame';
import { namesDate } from './hints';
import {
  completeSite,
  explainRepeats,
  guessSite,
  guessVariable,
  keyColumns,
  type Keys,
  type Search,
} from './key-columns';
import type { Across, ColumnRoles } from './options';
import { isDated } from './pattern';
import { guessPlace } from './place-columns';
import { calendarSlots, labelSlots, type Slots } from './slots';
import { nameOf, type Table } from './table';
import { guessTime } from './time-columns';
import { rankValues, siteColumnsAmong } from './value-columns';
import { someOf } from './wording';

/** By index. */
export interface Columns extends Keys {
  /** What each of `time` is. */
  parts: Part[];
  across: Across;
  /** Variables are in order of merit, and sites and times as they stand. */
  values: number[];
  slots?: Slots;
  notes: string[];
  /** Why the table cannot be read with these roles, if so. */
  fault?: string;
}

export const NO_VALUES = 'none of its columns holds values, so say which is which (--columns)';

export const isPlaced = ({ site, x, y }: Keys): boolean =>
  site.length > 0 || (x.length > 0 && y.length > 0);

const ROLES = ['time', 'site', 'x', 'y', 'variable'] as const;

function guessKeys(search: Search, keys: Keys, open: (keyof Keys)[]): void {
  const { content, free, notes } = search;
  if (open.includes('time')) keys.time = guessTime(content, free());
  if (open.includes('x') || open.includes('y')) {
    const [x, y] = guessPlace(content, [...free(), ...keys.x, ...keys.y], keys.time.length > 0);
    if (open.includes('x')) keys.x = x;
    if (open.includes('y')) keys.y = y;
  }
  if (open.includes('site')) {
    keys.site = guessSite(search, keys);
    keys.site = completeSite(search, keys);
  }
  if (open.includes('variable')) keys.variable = guessVariable(search);
  if (keys.time.length > 0 || isPlaced(keys)) explainRepeats(search, keys, open);
  const names = keys.time.map((index) => content.headings[index]);
  const rivals = free().some((index) => content.mostly(index, isDated));
  if (open.includes('time') && names.length > 0 && (rivals || (names.length > 1 && !names.every(namesDate))))
    notes.push(`The times are taken from ${someOf(names, 5)} (--columns).`);
}

type Values = Pick<Columns, 'across' | 'values' | 'slots' | 'fault'>;

function timesAcross({ content, notes }: Search, keys: Keys, rest: number[], sure: boolean): Slots | undefined {
  if (keys.time.length === 0) return sure ? labelSlots(content, rest) : undefined;
  const slots = calendarSlots(content, rest, keys.time, sure);
  if (slots) {
    const [first, last] = [0, slots.columns.length - 1].map((k) => content.headings[slots.columns[k]]);
    const unit = slots.unit === 'doy' ? 'day' : slots.unit;
    notes.push(`The columns "${first}" to "${last}" are read as ${unit}s (--across).`);
  }
  return slots;
}

function sitesAcross(search: Search, keys: Keys, rest: number[], chosen: number[]): Values {
  const { content, notes } = search;
  const kept = new Set([...siteColumnsAmong(search, rest), ...chosen]);
  const values = rest.filter((index) => kept.has(index));
  const skipped = rest.filter((index) => !kept.has(index) && content.present(index).length > 0);
  if (skipped.length > 0)
    notes.push(
      `Left out, as not the values of a site: ${someOf(skipped.map((index) => content.headings[index] || numbered(index)))}.`,
    );
  if (keys.time.length === 0)
    notes.push(
      'No column of times was found, so the rows are numbered and every column is a site, unless one is chosen (--columns).',
    );
  // With neither times nor numbers, this is just some text.
  const usable = values.some((index) => keys.time.length > 0 || content.present(index).length > 0);
  return { across: 'sites', values, fault: usable ? undefined : NO_VALUES };
}

function guessValues(search: Search, keys: Keys, rest: number[], options: ReadOptions): Values {
  const { content } = search;
  const { across } = options;
  // Files that are opened together need not all have the same columns of values.
  const wanted = options.columns?.values?.filter(Boolean) ?? [];
  const chosen = wanted.map((name) => content.find(name)).filter((index) => rest.includes(index));
  if (wanted.length > 0 && wanted.every((name) => content.find(name) < 0)) content.named(wanted[0]);
  const placed = isPlaced(keys);
  if (across === undefined || across === 'times') {
    const slots = timesAcross(search, keys, rest, placed || across === 'times');
    if (slots) return { across: 'times', values: slots.columns, slots };
    // Without any times, a row for each site is one field, as in a file for each month.
    const isOneField = content.distinct(...keyColumns(keys)) === content.rows.length;
    if (across || (placed && keys.time.length === 0 && !isOneField)) {
      const fault = `${keys.time.length === 0 ? 'it has no column of times, and its headings are not times either' : 'its headings are not months, days or hours'}, so say which column is which (--columns)`;
      return { across: 'times', values: [], fault };
    }
  }
  if (across === 'sites' || (!across && !placed)) return sitesAcross(search, keys, rest, chosen);
  const { columns, onlyCodes } = rankValues(content, rest, keys);
  const values = [...new Set([...chosen, ...columns])];
  const usable = chosen.length > 0 || !onlyCodes || (values.length > 0 && options.variable);
  return { across: 'variables', values, fault: usable ? undefined : NO_VALUES };
}

export function guessColumns(
  content: Content,
  { places }: Table,
  options: ReadOptions,
  isListed: (id: string) => boolean,
): Columns {
  const given = options.columns ?? {};
  const [time, site, x, y, variable] = ROLES.map((role) =>
    [given[role] ?? []].flat().flatMap((name) => content.named(name)),
  );
  const keys = { time: inOrder(content, time), site, x, y, variable };
  const wide = options.across === 'sites' || (places && !options.across);
  if (wide && isPlaced(keys))
    throw new Question('its sites cannot be both in a column and across the headings (--across)', { topic: 'table' });
  const open = ROLES.filter(
    (role) => given[role] === undefined && !(wide && ['site', 'x', 'y'].includes(role)),
  );
  const [ignored, valued] = [given.ignore, given.values].map(
    (names = []) => new Set(names.filter(Boolean).map((name) => content.find(name))),
  );
  const among = (indices: number[]): number[] => {
    const taken = new Set(keyColumns(keys));
    return indices.filter((index) => !taken.has(index) && !ignored.has(index));
  };
  const free = (): number[] => among(content.leading).filter((index) => !valued.has(index));
  const search: Search = { content, free, isListed, notes: [] };
  guessKeys(search, keys, open);
  const values = guessValues(search, keys, among([...content.headings.keys()]), options);
  return { ...keys, ...values, parts: partsOf(content, keys.time), notes: search.notes };
}

export function rolesOf(headings: string[], keys: Keys): ColumnRoles {
  const [time, site, x, y, variable] = ROLES.map((role) =>
    keys[role].map((index) => nameOf(headings, index)),
  );
  return {
    ...{ time, site: site.join('+'), x: x.join('+'), y: y.join('+') },
    ...(variable.length > 0 && { variable: variable.join('+') }),
  };
}
