/** Finds the table in a sheet: its row of headings, and the rows of data under it. */
import { Refusal } from '../refusal';

export const MAX_TABLE_BYTES = 200e6;

export interface Sheet {
  name: string;
  rows: string[][];
  notes: string[];
  /** The decimal mark to assume when the numbers do not tell. */
  decimal?: 'point';
}

export interface Table extends Pick<Sheet, 'notes' | 'decimal'> {
  headings: string[];
  rows: string[][];
  /** The line in the sheet of each row, from 1. */
  lines: number[];
}

/** Also folds full-width digits, no-break spaces, control characters and decomposed accents. */
const tidy = (cell: string): string =>
  (/[^ -~]/.test(cell)
    ? cell
        .normalize('NFKC')
        .replace(/\p{Cf}/gu, '')
        .replace(/\p{Cc}+/gu, ' ')
    : cell
  ).trim();

const filled = (cells: string[]): number => cells.filter(Boolean).length;
const startsAsNumber = (cell: string): boolean => /^[-+−(]?[.,]?\d/.test(cell);
const isComment = (cells: string[]): boolean => cells[0].startsWith('#');

const SUMMARY_ROW =
  /^(grand )?(totals?|sum|mean|average|min(imum)?|max(imum)?|count|summe|gesamt|source|notes?)\b[^\d]*$/i;

export function tableIn({ rows: raw, notes: given, decimal }: Sheet): Table {
  const all = raw
    .map((cells, i) => ({ cells: cells.map(tidy), line: i + 1 }))
    .filter(({ cells }) => filled(cells) > 0);
  const early = all.slice(0, 300).filter(({ cells }) => !isComment(cells));
  const width = Math.max(0, ...early.map(({ cells }) => filled(cells)));
  if (width < 2) throw new Refusal('it holds no table with two or more columns');

  // Titles and export details are narrower than the table; a first heading may be blank.
  const wide = early.filter(({ cells }) => filled(cells) >= Math.max(2, width - 1));
  const fullest =
    width > 3 ? wide : wide.filter(({ cells }) => filled(cells) === width || !cells[0]);
  const firstData = all.findIndex(
    ({ cells }, i) =>
      i > all.indexOf(fullest[0]) && !isComment(cells) && cells.some(startsAsNumber),
  );
  if (firstData < 0) throw new Refusal('it has no rows of numbers under a row of headings');
  // Of several full rows above the numbers, the others hold group names or units.
  const above = all
    .slice(all.indexOf(fullest[0]), firstData)
    .filter((row) => fullest.includes(row));
  const distinct = ({ cells }: { cells: string[] }): number => new Set(cells.filter(Boolean)).size;
  const header = above.reduce((best, row) => (distinct(row) > distinct(best) ? row : best));

  const notes = [...given];
  const body = all
    .slice(firstData)
    .filter(({ cells }) => !isComment(cells) && cells.join() !== header.cells.join());
  const isRemark = (cells: string[]): boolean =>
    SUMMARY_ROW.test(cells.find(Boolean) ?? '') || (filled(cells) === 1 && /^\D.* /.test(cells[0]));
  for (
    let last = body.at(-1);
    last && body.length > 1 && isRemark(last.cells);
    last = body.at(-1)
  ) {
    notes.push(`Line ${last.line}, "${last.cells.find(Boolean)}", is not data and is left out.`);
    body.pop();
  }
  if (body.length === 0) throw new Refusal('it has no rows of numbers under a row of headings');
  // R's write.table gives its row names no heading.
  const shifted = body.every(
    ({ cells }) => cells.length === header.cells.length + 1 && cells.at(-1),
  );
  const headings = shifted ? ['', ...header.cells] : header.cells;
  const long = body.find(({ cells }) => filled(cells.slice(headings.length)) > 0);
  if (long)
    throw new Refusal(
      `line ${long.line} has ${long.cells.length} cells, but there are only ${headings.length} headings`,
    );
  const cut = body.filter(({ cells }) => cells.length < headings.findLastIndex(Boolean) + 1);
  if (cut.length > 0)
    notes.push(
      `Line ${cut[0].line}${cut.length > 1 ? ` and ${cut.length - 1} more end` : ' ends'} early, as if cut short; the absent cells count as missing.`,
    );
  const rows = body.map(({ cells }) =>
    cells.length < headings.length ? headings.map((_, i) => cells[i] ?? '') : cells,
  );
  return { headings, rows, lines: body.map(({ line }) => line), notes, decimal };
}

export const columnOf = ({ rows }: Table, index: number): string[] =>
  rows.map((cells) => cells[index]);
