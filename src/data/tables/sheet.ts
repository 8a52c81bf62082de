/** Rows of text from any format, which are read in order and never held all at once. */
import { requireAtMost } from './limits';

/** Lines are numbered from 1. */
export type Visit = (cells: string[], line: number) => void;

export interface Sheet {
  name: string;
  notes: string[];
  /** To `skim`, it may leave out rows after the first few thousand, if it has a `length`. */
  scan: (visit: Visit, skim?: boolean) => void | Promise<void>;
  /** No fewer than its rows. */
  length?: number;
  /** The decimal mark to assume when the numbers do not tell. */
  decimal?: 'point';
  /** Set where rows end at their last filled cell, as in a workbook. */
  ragged?: true;
  /** Whether a workbook counts its days from 1904. */
  from1904?: boolean;
  /** Set where the format says which line has the headings. */
  headingLine?: number;
  separator?: string;
  /** The same text, with another separator. */
  splitBy?: (separator: string) => Sheet;
}

export interface Row {
  cells: string[];
  line: number;
}

/** Also folds full-width digits, no-break spaces, control characters and decomposed accents. */
export const tidy = (cell: string): string =>
  (/[^ -~]/.test(cell)
    ? cell
        .normalize('NFKC')
        .replace(/\p{Cf}/gu, '')
        .replace(/\p{Cc}+/gu, ' ')
    : cell
  ).trim();

export const filled = (cells: string[]): number =>
  cells.reduce((count, cell) => count + Number(cell !== ''), 0);

/** A number as a cell. The trailing zero keeps 1.234 from being taken for a thousand and more. */
export const numberText = (value: number): string => String(value).replace(/\.\d{3}$/, '$&0');

export interface Sample {
  /** The first rows that are not empty, with none left out. */
  head: Row[];
  /** Short runs of rows from all through the rest. */
  spread: Row[];
  /** No fewer than the sheet's rows. */
  length: number;
}

export const HEAD_ROWS = 3000;
const HEAD_CELLS = 300_000;
/** Neighbouring rows show how a table is sorted, which single rows do not. */
export const RUN = 16;

export async function sampleOf(sheet: Sheet): Promise<Sample> {
  const head: Row[] = [];
  let runs: Row[][] = [];
  let [count, headCells, later, stride] = [0, 0, 0, 1];
  await sheet.scan((cells, line) => {
    count++;
    requireAtMost('columns', cells.length);
    if (head.length < HEAD_ROWS && (headCells < HEAD_CELLS || head.length < 12)) {
      const tidied = cells.map(tidy);
      if (filled(tidied) === 0) return;
      head.push({ cells: tidied, line });
      headCells += cells.length;
      return;
    }
    const run = Math.floor(later++ / RUN);
    if (run % stride > 0) return;
    (runs[run / stride] ??= []).push({ cells, line });
    if (runs.length > 1 && runs.length * RUN > head.length) {
      runs = runs.filter((_, i) => i % 2 === 0);
      stride *= 2;
    }
  }, true);
  const spread = runs.flat().map(({ cells, line }) => ({ cells: cells.map(tidy), line }));
  return { head, spread, length: sheet.length ?? count };
}
