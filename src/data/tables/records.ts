/** A table of any shape, as values by time and site. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { type Columns, isPlaced } from './columns';
import { requireAtMost } from './limits';
import { coordinatesFrom, type CoordinateText, type Positions } from './positions';
import { sitesOf } from './row-sites';
import { eachApart, type Numbering, numberingOf, timesOf } from './row-times';
import type { Row } from './sheet';
import { type Numbers, stream, streamColumn, type Streamed } from './stream';
import type { Table } from './table';
import { someOf } from './wording';

export type Put = (time: number, site: number, value: number) => void;

export interface Series {
  /** Of its column, if that is not a site's or a time's. */
  heading: string;
  /** What its rows, or a row above the headings, call it. */
  kind: string;
  each: (put: Put) => Promise<void>;
}

export interface Repeats {
  count: number;
  /** Of all the rows. */
  share: number;
  /** The lines of a few sets of rows that share their site and time. */
  lines: number[];
}

export interface Records {
  times: string[];
  /** One empty id, if the table does not say which site it is about. */
  ids: string[];
  /** The positions that the table itself gives. */
  positions?: Positions;
  series: Series[];
  repeats: Repeats;
  notes: string[];
}

/** `cellOf` numbers each row's combination of time, site and variable, from 0 to `size`. */
function repeatsIn({ count, lines }: Streamed, size: number, cellOf: (row: number) => number): Repeats {
  requireAtMost('combinations of time, site and variable', size);
  const seen = new Uint8Array(Math.ceil(size / 8));
  const examples = new Set<number>();
  let repeats = 0;
  for (let row = 0; row < count; row++) {
    const cell = cellOf(row);
    const [byte, bit] = [cell >>> 3, 1 << (cell & 7)];
    if (seen[byte] & bit && repeats++ % 97 === 0 && examples.size < 200) examples.add(cell);
    seen[byte] |= bit;
  }
  const found: number[] = [];
  for (let row = 0; repeats > 0 && row < count && found.length < 5000; row++)
    if (examples.has(cellOf(row))) found.push(row);
  // The first to repeat comes first, for the note.
  const first = found.find((row, i) => found.slice(0, i).some((other) => cellOf(other) === cellOf(row)));
  const ordered = first === undefined ? found : [first, ...found];
  return { count: repeats, share: repeats / count, lines: ordered.map((row) => lines[row]) };
}

function headedSites(table: Table, { values }: Columns, options: ReadOptions, notes: string[]): [Numbering, Positions?] {
  const { headings, places, groups, header, sheet } = table;
  let ids = values.map((index) => headings[index]);
  let positions: Positions | undefined;
  if (places) {
    const textOf = ({ cells, line }: Row): CoordinateText => ({
      heading: cells.slice(0, values[0]).join(' ').trim(),
      cells: values.map((index) => cells[index] ?? ''),
      lineOf: () => line,
    });
    const coordinates = coordinatesFrom([textOf(places[0]), textOf(places[1])], sheet.decimal, options);
    if (places.some(({ line }) => line === header?.line))
      ids = ids.map((_, i) => `${coordinates.x[i]}, ${coordinates.y[i]}`);
    positions = { ...coordinates, ids };
    notes.push(`The positions are taken from lines ${places[0].line} and ${places[1].line}.`);
  }
  if (groups) return [numberingOf(ids), positions];
  const seen = new Set<string>();
  const twice = ids.filter((id) => seen.size === seen.add(id).size);
  if (twice.length > 0) notes.push(`Duplicate headings are kept as separate sites: ${someOf(twice)}.`);
  return [eachApart(ids), positions];
}

export async function recordsOf(table: Table, columns: Columns, options: ReadOptions): Promise<Records> {
  const { across, values } = columns;
  const streamed = await stream(table, columns, options);
  const { count, time, site, variable } = streamed;
  const notes = [...streamed.notes];
  const times = timesOf(table, columns, time, options, notes);
  let [sites, positions]: [Numbering, Positions?] = [eachApart([''])];
  if (across === 'sites') [sites, positions] = headedSites(table, columns, options, notes);
  else if (isPlaced(columns)) {
    positions = sitesOf(table, columns, streamed, times.rows.places, options);
    sites = (site.apart ? eachApart : numberingOf)(positions.ids);
    const twice = sites.labels.length - new Set(sites.labels).size;
    if (twice > 0) notes.push(`${twice} rows duplicate an earlier site, and are kept as separate sites.`);
  }
  const kinds = numberingOf(columns.variable.length > 0 ? variable.map((cells) => cells.join(' ')) : ['']);

  const [rowSites, kindCount] = [across === 'sites' ? 1 : sites.labels.length, kinds.labels.length];
  const repeats = repeatsIn(
    streamed,
    times.rows.labels.length * rowSites * kindCount,
    (row) =>
      (times.rows.places[time.at(row)] * rowSites + sites.places[site.at(row)]) * kindCount +
      kinds.places[variable.at(row)],
  );

  /** Gives the values in some of the columns of `numbers`, from the rows of one kind. */
  function give({ values: all, faults }: Numbers, slots: number[], kind: number, put: Put): void {
    const fault = slots.map((k) => faults[k]).find(Boolean);
    if (fault) throw new Question(fault, { topic: 'table' });
    const width = faults.length;
    const [timeOf, siteOf] = [times.cells.places, sites.places];
    for (let row = 0; row < count; row++) {
      if (kinds.places[variable.at(row)] !== kind) continue;
      for (const k of slots) {
        const t = timeOf[across === 'times' ? time.at(row) * width + k : time.at(row)];
        if (t >= 0) put(t, siteOf[across === 'sites' ? k : site.at(row)], all[row * width + k]);
      }
    }
  }
  const later = new Map<number, Numbers>();
  async function giveColumn(index: number, kind: number, put: Put): Promise<void> {
    const numbers = streamed.numbers.columns.includes(index)
      ? streamed.numbers
      : (later.get(index) ?? (await streamColumn(table, columns, index, options)));
    later.clear();
    later.set(index, numbers);
    give(numbers, [numbers.columns.indexOf(index)], kind, put);
  }

  const groups = numberingOf(values.map((index) => (across === 'sites' && table.groups?.[index]) || ''));
  requireAtMost('variables', groups.labels.length);
  const series = (across === 'variables' ? values : groups.labels).flatMap((part, group) =>
    kinds.labels.map((kind, k): Series => {
      if (typeof part === 'number')
        return { heading: table.headings[part], kind, each: (put) => giveColumn(part, k, put) };
      const each = (put: Put): Promise<void> => {
        const slots = [...values.keys()].filter((slot) => groups.places[slot] === group);
        return Promise.resolve(give(streamed.numbers, slots, k, put));
      };
      return { heading: 'values', kind: `${part} ${kind}`.trim(), each };
    }),
  );
  return { times: times.cells.labels, ids: sites.labels, positions, series, repeats, notes };
}
