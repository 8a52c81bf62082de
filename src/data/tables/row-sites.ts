/** The sites of a table, and which of them each row is about. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { someOf } from '../refusal';
import type { Columns } from './columns';
import {
  areApart,
  coordinatesFrom,
  type CoordinateText,
  loose,
  nowhere,
  type Positions,
} from './positions';
import type { Streamed } from './stream';
import type { Table } from './table';

/** Whichever groups have two members at one time. `members` has a number for each site's code. */
type Meeting = (groups: number[][], members: (code: number) => number) => boolean[];

const MOST_MEETINGS = 4e7;

function meetingsIn({ count, site, time, variable }: Streamed, timeOf: Int32Array): Meeting {
  const slots = time.size * variable.size;
  return (groups, members) => {
    const met = groups.map(() => groups.length * slots > MOST_MEETINGS);
    if (met.every(Boolean)) return met;
    const groupOf = new Int32Array(site.size).fill(-1);
    groups.forEach((codes, group) => codes.forEach((code) => (groupOf[code] = group)));
    const present = new Int32Array(groups.length * slots);
    for (let row = 0; row < count; row++) {
      const group = groupOf[site.at(row)];
      if (group < 0) continue;
      const [at, member] = [
        group * slots + timeOf[time.at(row)] * variable.size + variable.at(row),
        members(site.at(row)) + 1,
      ];
      met[group] ||= present[at] > 0 && present[at] !== member;
      present[at] = member;
    }
    return met;
  };
}

/** The codes that share a label with another. */
function sharing(labels: string[]): number[][] {
  const groups = new Map<string, number[]>();
  labels.forEach((label, code) => groups.get(label)?.push(code) ?? groups.set(label, [code]));
  return [...groups.values()].filter(({ length }) => length > 1);
}

/** One spelling for a site typed in several ways. Two that meet at one time, or differ in position, are two sites. */
function unifySpellings({ ids, x, y, notes }: Positions, meet: Meeting): void {
  const firsts = new Map(ids.map((id, code) => [id, code] as const).reverse());
  const groups = sharing(ids.map(loose)).filter(
    ([first, ...rest]) =>
      /\p{L}/u.test(ids[first]) &&
      rest.some((code) => ids[code] !== ids[first]) &&
      rest.every((code) => Object.is(x[code], x[first]) && Object.is(y[code], y[first])),
  );
  const met = meet(groups, (code) => firsts.get(ids[code]) ?? 0);
  for (const codes of groups.filter((_, group) => !met[group])) {
    const spellings = [...new Set(codes.map((code) => ids[code]))];
    for (const code of codes) ids[code] = spellings[0];
    if (notes.length < 20) notes.push(`${someOf(spellings)} are taken to be one site.`);
  }
}

/** Further than this, in degrees, a station has not just been moved. */
const MOVE = 0.5;

/** An id that is in two places at once, or in two that are far apart, belongs to two sites. */
function separateNamesakes({ ids, x, y, unit, notes }: Positions, meet: Meeting): void {
  const groups = sharing(ids)
    .map((codes) => codes.filter((code) => !Number.isNaN(x[code] + y[code])))
    .filter(([first, ...rest]) =>
      rest.some((code) => areApart(x[code] - x[first], y[code] - y[first])),
    );
  const met = meet(groups, (code) => code);
  const isFar = ([first, ...rest]: number[]): boolean =>
    unit === 'degrees' &&
    rest.some((code) => Math.hypot(x[code] - x[first], y[code] - y[first]) > MOVE);
  const namesakes = groups.filter((codes, group) => met[group] || isFar(codes));
  if (namesakes.length === 0) return;
  notes.push(
    `Each of ${someOf(namesakes.map(([code]) => ids[code]))} is at several places, which are kept as separate sites (--columns).`,
  );
  for (const code of namesakes.flat()) ids[code] = `${ids[code]} (${x[code]}, ${y[code]})`;
}

/** One entry for each of the sites' codes. Without a column of ids, a position is its own id. */
export function sitesOf(
  { headings, sheet }: Table,
  columns: Columns,
  streamed: Streamed,
  timeOf: Int32Array,
  options: ReadOptions,
): Positions {
  const { site } = streamed;
  const entries = site.map((cells) => cells);
  const [named, across] = [columns.site.length, columns.x.length];
  const textOf = (indices: number[], from: number): CoordinateText => ({
    heading: headings[indices[0]],
    cells: entries.map((cells) =>
      cells
        .slice(from, from + indices.length)
        .join(' ')
        .trim(),
    ),
    lineOf: (code) => site.lines[code],
  });
  const coordinates =
    across > 0 && columns.y.length > 0
      ? coordinatesFrom(
          [textOf(columns.x, named), textOf(columns.y, named + across)],
          sheet.decimal,
          options,
        )
      : nowhere(entries.length);
  const { x, y } = coordinates;
  const given = entries.map((cells) => cells.slice(0, named).filter(Boolean).join('-'));
  const hasIds = given.some(Boolean);
  const ids = hasIds
    ? given
    : given.map((_, i) => (Number.isNaN(x[i] + y[i]) ? '' : `${x[i]}, ${y[i]}`));
  if (ids.includes(''))
    throw new Question(`line ${site.lines[ids.indexOf('')]} does not say which site it is about`, {
      topic: 'table',
    });
  const positions = { ...coordinates, ids };
  if (hasIds) {
    const meet = meetingsIn(streamed, timeOf);
    if (!site.apart) unifySpellings(positions, meet);
    separateNamesakes(positions, meet);
  }
  return positions;
}
