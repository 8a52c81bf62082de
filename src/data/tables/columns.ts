/** Gives each column of a table its role: the user's, or else a guess that has been checked against a sample. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { someOf } from '../refusal';
import { guessValues, type Values } from './across';
import type { Content } from './content';
import { inOrder, type Part, partsOf } from './date-parts';
import { namesDate } from './hints';
import {
  completeSite,
  explainRepeats,
  guessSite,
  guessVariable,
  isPlaced,
  keyColumns,
  type Keys,
  type Search,
} from './key-columns';
import type { ColumnRoles } from './options';
import { isDated } from './pattern';
import { guessPlace } from './place-columns';
import { nameOf, type Table } from './table';
import { guessTime } from './time-columns';

/** By index. */
export interface Columns extends Keys, Values {
  /** What each of `time` is. */
  parts: Part[];
  notes: string[];
}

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
  if (
    open.includes('time') &&
    names.length > 0 &&
    (rivals || (names.length > 1 && !names.every(namesDate)))
  )
    notes.push(`The times are taken from ${someOf(names, 5)} (--columns).`);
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
    throw new Question('its sites cannot be both in a column and across the headings (--across)', {
      topic: 'table',
    });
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
