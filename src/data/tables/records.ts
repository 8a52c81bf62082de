/** A table of any shape, as values by time and site. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import type { Columns } from './columns';
import { isPlaced } from './key-columns';
import { headedSites } from './headed-sites';
import { requireAtMost } from './limits';
import type { Positions } from './positions';
import { type Repeats, repeatsIn } from './repeats';
import { kindsOf } from './row-kinds';
import { sitesOf } from './row-sites';
import { eachApart, type Numbering, numberingOf, timesOf } from './row-times';
import { type Numbers, stream, streamColumn } from './stream';
import type { Table } from './table';

export type Put = (time: number, site: number, value: number) => void;

export interface Series {
  /** Of its column, if that is not a site's or a time's. */
  heading: string;
  /** What its rows, or a row above the headings, call it. */
  kind: string;
  each: (put: Put) => Promise<void>;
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

export async function recordsOf(
  table: Table,
  columns: Columns,
  options: ReadOptions,
): Promise<Records> {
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
    if (twice > 0)
      notes.push(`${twice} rows duplicate an earlier site, and are kept as separate sites.`);
  }
  const kinds = kindsOf(streamed, notes);

  const [rowSites, kindCount] = [across === 'sites' ? 1 : sites.labels.length, kinds.labels.length];
  const repeats = repeatsIn(
    streamed,
    times.rows.labels.length * rowSites * kindCount,
    (row) =>
      (times.rows.places[time.at(row)] * rowSites + sites.places[site.at(row)]) * kindCount +
      kinds.places[variable.at(row)],
  );

  if (times.cells.places.includes(-1)) {
    const { values: all } = streamed.numbers;
    // A code such as -99 stands there in many files.
    const stray = all
      .subarray(0, count * values.length)
      .findIndex(
        (value, at) =>
          value > -99 &&
          times.cells.places[
            time.at(Math.floor(at / values.length)) * values.length + (at % values.length)
          ] < 0,
      );
    if (stray >= 0)
      notes.push(
        `Values on days that do not exist are left out, first on line ${streamed.lines[Math.floor(stray / values.length)]}.`,
      );
  }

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

  const groups = numberingOf(
    values.map((index) => (across === 'sites' && table.groups?.[index]) || ''),
  );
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
