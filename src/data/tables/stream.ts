/** Goes through a table once, and keeps a few numbers for each row instead of its text. */
import { namesAsked, type ReadOptions } from '../options';
import type { Columns } from './columns';
import { type LIMITS, requireAtMost } from './limits';
import { NumberReader } from './numbers';
import { tidy } from './sheet';
import { scanRows, type Table } from './table';

const BETWEEN = '\x1f';

/** The different combinations of cells in some columns, and which one each row has. */
export class Key {
  /** For each row. Empty if there are no columns, since all rows then have the first. */
  readonly codes: Int32Array;
  /** For each combination, where it first comes. */
  readonly lines: number[] = [];
  private readonly texts: string[] = [];
  private readonly known = new Map<string, number>();
  private last: string[] | undefined;

  /** With `apart`, every row counts as different. */
  constructor(
    private readonly what: keyof typeof LIMITS,
    private readonly columns: number[],
    rows: number,
    readonly apart: boolean = false,
  ) {
    this.codes = new Int32Array(columns.length > 0 || apart ? rows : 0);
  }

  get size(): number {
    return Math.max(1, this.texts.length);
  }

  at(row: number): number {
    return this.codes.length > 0 ? this.codes[row] : 0;
  }

  add(cells: string[], row: number, line: number): void {
    const { columns, codes, last, apart } = this;
    if (codes.length === 0) return;
    this.last = cells;
    if (!apart && last && columns.every((index) => cells[index] === last[index])) {
      codes[row] = codes[row - 1];
      return;
    }
    let text = cells[columns[0]] ?? '';
    for (let k = 1; k < columns.length; k++) text += BETWEEN + cells[columns[k]];
    let code = apart ? undefined : this.known.get(text);
    if (code === undefined) {
      // A copy, since a slice of the file's text would keep all around it in memory.
      text = ` ${text}`.slice(1);
      code = this.texts.push(text) - 1;
      requireAtMost(this.what, this.texts.length);
      this.lines.push(line);
      if (!apart) this.known.set(text, code);
    }
    codes[row] = code;
  }

  /** Something for each combination, from its tidied cells. */
  map<Result>(of: (cells: string[]) => Result): Result[] {
    this.known.clear();
    return this.texts.map((text) => of(text.split(BETWEEN).map(tidy)));
  }
}

export interface Numbers {
  columns: number[];
  /** By row, and then in the order of `columns`. */
  values: Float32Array;
  /** For each column, why it cannot be used. */
  faults: (string | undefined)[];
}

export interface Streamed {
  count: number;
  lines: Int32Array;
  time: Key;
  /** The cells of the id, then of x, then of y. */
  site: Key;
  variable: Key;
  numbers: Numbers;
  notes: string[];
}

async function scanNumbers(
  table: Table,
  { values: all, x, y }: Columns,
  columns: number[],
  options: ReadOptions,
  visit?: (cells: string[], row: number, line: number) => void,
): Promise<Pick<Streamed, 'count' | 'numbers' | 'notes'>> {
  // Columns lend each other their decimal mark where one's own cells do not tell.
  const { marks, headings, sheet } = table;
  const common = [...all, ...x, ...y].map((index) => marks[index]).find(Boolean) ?? sheet.decimal;
  const readers = columns.map(
    (index) =>
      new NumberReader(headings[index], options.decimal ?? marks[index] ?? common, options),
  );
  const values = new Float32Array(table.rowCount * columns.length);
  let [count, at] = [0, 0];
  const notes = await scanRows(table, (cells, line) => {
    for (let k = 0; k < columns.length; k++)
      values[at++] = readers[k].read(cells[columns[k]], line);
    visit?.(cells, count, line);
    count++;
  });
  return { count, notes, numbers: { columns, values, faults: readers.map(({ fault }) => fault) } };
}

/** Reads a column that was not wanted at first. */
export const streamColumn = async (
  table: Table,
  columns: Columns,
  index: number,
  options: ReadOptions,
): Promise<Numbers> => (await scanNumbers(table, columns, [index], options)).numbers;

export async function stream(
  table: Table,
  columns: Columns,
  options: ReadOptions,
): Promise<Streamed> {
  const { across, values, slots } = columns;
  const rows = table.rowCount;
  // In a wide table each row stands by itself, as several floods in one year do.
  const alone = columns.variable.length === 0;
  const time = new Key('times', columns.time, rows, alone && across === 'sites');
  const places = [columns.site, columns.x, columns.y].flat();
  const site = new Key('sites', places, rows, alone && slots?.unit === 'label');
  const variable = new Key('variables', columns.variable, rows);
  const lines = new Int32Array(rows);
  const asked = values.filter((index) => namesAsked(options).includes(table.headings[index]));
  const wanted = across !== 'variables' ? values : asked.length > 0 ? asked : values.slice(0, 1);
  const read = await scanNumbers(table, columns, wanted, options, (cells, row, line) => {
    lines[row] = line;
    time.add(cells, row, line);
    site.add(cells, row, line);
    variable.add(cells, row, line);
  });
  return { ...read, lines, time, site, variable };
}
