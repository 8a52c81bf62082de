/** Reads tables with the same headings under one guess, since what tells sites apart may only show between files. */
import { about } from '../about';
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { type Columns, guessColumns } from './columns';
import { isPlaced } from './key-columns';
import { Content } from './content';

import { type Records, recordsOf } from './records';
import { tidy } from './sheet';
import { contradict, listedIds, preambleOf } from './station-files';
import { contentOf, scanRows, type Table } from './table';

export interface Reading {
  table: Table;
  columns: Columns;
  records: Records;
}

export interface Context {
  options: ReadOptions;
  isListed: (id: string) => boolean;
  /** Told of each table and guess before it is tried, so that a question can show them. */
  trying: (table: Table, columns?: Columns) => void;
}

/** Whether the columns that were taken for sites are one station's variables. */
function namedAsStations(
  tables: Table[],
  { values, time }: Columns,
  { isListed }: Context,
): boolean {
  const [{ headings, places, groups }] = tables;
  if (time.length === 0 || places || groups) return false;
  const listed = values.filter((index) => isListed(headings[index])).length;
  if (listed > 0) return false;
  const preambles = tables.map(preambleOf);
  return (
    listedIds(tables, isListed).some(Boolean) ||
    preambles.every(({ place }) => place) ||
    new Set(preambles.map(({ ids }) => ids.at(0))).size > 1
  );
}

/** A sample that shows the repeats, which one from all over a large table can miss. */
async function repeatedRows({ table, records }: Reading, options: ReadOptions): Promise<Content> {
  const wanted = new Set(records.repeats.lines);
  const rows: string[][] = [];
  await scanRows(table, (cells, line) => wanted.has(line) && rows.push(cells.map(tidy)));
  const others = table.rows.filter(({ line }) => !wanted.has(line)).slice(0, rows.length);
  return new Content(table.headings, [...others.map(({ cells }) => cells), ...rows], options);
}

function reportRepeats({ records: { repeats, notes } }: Reading): void {
  const { count, share, lines } = repeats;
  if (share >= 0.5)
    throw new Question(
      `line ${lines[0]} repeats a site and time, as do half of its rows, so say which columns give the time, the site and the variable (--columns)`,
      { topic: 'table' },
    );
  if (count > 0)
    notes.push(
      `${count === 1 ? 'One row duplicates' : `${count} rows duplicate`} an earlier site and time, first on line ${lines[0]}; the earlier value is kept.`,
    );
}

export async function readGroup(tables: Table[], context: Context): Promise<Reading[]> {
  const { options, isListed, trying } = context;
  const [first] = tables;
  const pooled = contentOf(tables, options);
  const guess = (content: Content, change: ReadOptions = {}): Promise<Columns> =>
    about(first.name, () => {
      trying(first);
      return guessColumns(content, first, { ...options, ...change }, isListed);
    });
  const read = async (columns: Columns): Promise<Reading[]> => {
    const readings: Reading[] = [];
    for (const table of tables) {
      const records = await about(table.name, () => {
        trying(table, columns);
        if (columns.fault) throw new Question(columns.fault, { topic: 'table' });
        return recordsOf(table, columns, options);
      });
      readings.push({ table, columns, records });
    }
    return readings;
  };
  const asStations = async (): Promise<Columns> => {
    const columns = { ...options.columns, site: '' };
    const calendar = await guess(pooled, { columns, across: 'times' });
    return calendar.fault ? guess(pooled, { columns, across: 'variables' }) : calendar;
  };

  let columns = await guess(pooled);
  // Files may repeat each other's sites or times, and yet each make sense alone.
  if ((columns.time.length === 0 || columns.fault) && tables.length > 1)
    columns = await guess(contentOf([first], options));
  const unsure = !options.across && columns.across === 'sites';
  if (unsure && namedAsStations(tables, columns, context)) columns = await asStations();
  let readings = await read(columns);
  const wide = columns.across === 'sites' && tables.length > 1;
  if (wide && (await contradict(readings.map(({ records }) => records)))) {
    const known =
      !unsure || first.places || columns.values.some((index) => isListed(first.headings[index]));
    if (known)
      readings[0].records.notes.push(
        'The files give different values for the same sites and times, and the first file’s are kept.',
      );
    else readings = await read(await asStations());
  }
  const repeating = readings.find(({ records }) => records.repeats.share > 0.1);
  if (
    repeating &&
    isPlaced(columns) &&
    repeating.table.rows.length < repeating.table.rowCount / 2
  ) {
    const again = await guess(await repeatedRows(repeating, options));
    const count = ({ time, site, variable }: Columns): number =>
      [time, site, variable].flat().length;
    if (count(again) > count(columns)) readings = await read(again);
  }
  for (const reading of readings) {
    trying(reading.table, reading.columns);
    await about(reading.table.name, () => reportRepeats(reading));
  }
  return readings;
}
