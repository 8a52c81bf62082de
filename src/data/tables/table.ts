/** A sheet's table: its frame, and a sample of its rows to guess from. */
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import { Body } from './body';
import { Content } from './content';
import { type Frame, frameOf, numbered } from './frame';
import { requireAtMost } from './limits';
import { type Mark, markIn } from './numbers';
import type { Excerpt } from './options';
import { LEADING } from './pattern';
import { type Row, RUN, type Sample, type Sheet, type Visit } from './sheet';

export type { Sheet };

export interface Table extends Frame {
  /** Of its file. */
  name: string;
  sheet: Sheet;
  /** The sample, in order, with a cell for each heading. */
  rows: Row[];
  /** No fewer than all its rows. */
  rowCount: number;
  /** Each column's decimal mark, where the sample shows it. */
  marks: (Mark | undefined)[];
}

/** The first rows, and runs from the rest. */
function thinned(rows: Row[], most: number): Row[] {
  const stride = Math.ceil((2 * rows.length) / most);
  if (rows.length <= most) return rows;
  return rows.filter((_, i) => 2 * i < most || Math.floor(i / RUN) % stride === stride - 1);
}

/** It keeps about `most` rows, since there may be thousands of files. */
export function tableIn(
  name: string,
  sheet: Sheet,
  { head, spread, length }: Sample,
  headingLine: number | undefined,
  most: number,
): Table {
  const frame = frameOf(head, sheet, headingLine);
  requireAtMost('cells', length * frame.headings.length);
  const rows: Row[] = [];
  const body = new Body(frame, sheet, (cells, line) => rows.push({ cells, line }), true);
  for (const { cells, line } of [...head, ...spread]) body.take(cells, line);
  if (rows.length === 0) {
    // Read strictly, the first row says what is wrong with it.
    const strict = new Body(frame, sheet, () => undefined);
    for (const { cells, line } of head) strict.take(cells, line);
    throw new Refusal('it has no rows of numbers under a row of headings');
  }
  const marks = frame.headings.map((_, index) => markIn(rows.map(({ cells }) => cells[index])));
  return { ...frame, name, sheet, rows: thinned(rows, most), rowCount: length, marks };
}

export const contentOf = (tables: Table[], options: ReadOptions): Content =>
  new Content(
    tables[0].headings,
    tables.flatMap(({ rows }) => rows.map(({ cells }) => cells)),
    options,
  );

/** Goes through all the rows of data, and returns notes on what was left out. */
export async function scanRows(table: Table, visit: Visit): Promise<string[]> {
  const body = new Body(table, table.sheet, visit);
  await table.sheet.scan(body.take);
  return body.notes();
}

/** The name by which options know a column. */
export const nameOf = (headings: string[], index: number): string =>
  headings[index] && headings.indexOf(headings[index]) === index
    ? headings[index]
    : numbered(index);

const SHOWN_ROWS = 8;

const shown = (rows: Row[], isData: boolean): Excerpt['rows'] =>
  rows.map(({ cells, line }) => ({
    line,
    cells: cells.slice(0, LEADING).map((cell) => cell.slice(0, 100)),
    isData,
  }));

export function excerptOf({ name, headings, header, above, rows, sheet }: Table): Excerpt {
  return {
    name: sheet.name ? `${name}, ${sheet.name}` : name,
    headings: headings.slice(0, LEADING).map((_, index) => nameOf(headings, index)),
    width: headings.length,
    headingLine: header?.line ?? 0,
    rows: [...shown(above.slice(-5), false), ...shown(rows.slice(0, SHOWN_ROWS), true)],
    separator: sheet.separator,
  };
}

/** For a sheet in which no table was found. */
export function rawExcerpt(name: string, { separator }: Sheet, { head }: Sample): Excerpt {
  const rows = shown(head.slice(0, 2 * SHOWN_ROWS), false);
  return { name, headings: [], width: 0, headingLine: 0, rows, separator };
}
