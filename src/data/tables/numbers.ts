/** Numbers as people and spreadsheets write them. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { columnOf, type Table } from './table';

const MISSING =
  /^(|na|n\/a|n\.a\.?|-?nan|null|none|nil|nd|n\.d\.?|m|missing|no ?data|[-–—]+|\.+|\?|\*+|<na>|#[a-z/0]+[!?]?|[-+]?inf(inity)?)$/i;

export const isMissing = (cell: string, { missing = [] }: ReadOptions): boolean =>
  MISSING.test(cell) || missing.includes(cell);

type Mark = 'point' | 'comma';

/** With an ordinary leading sign, and without spaces or apostrophes between thousands. */
const plain = (cell: string): string =>
  cell
    .replace(/^[−–]/, '-')
    .replace(/^\((.*)\)$|^(.*\d)-$/, '-$1$2')
    .replace(/(?<=\d)[ '’](?=\d{3}(\D|$))/g, '');

const FORMS: Record<Mark, RegExp> = {
  point: /^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i,
  comma: /^[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)([ed][-+]?\d+)?$/i,
};

const SIMPLE = /^-?\d+$/;

export const isNumber = (cell: string): boolean =>
  Object.values(FORMS).some((form) => form.test(plain(cell)));

function parse(cell: string, mark: Mark): number {
  if (SIMPLE.test(cell)) return Number(cell);
  const text = plain(cell);
  if (!FORMS[mark].test(text)) return NaN;
  return Number(
    (mark === 'point'
      ? text.replaceAll(',', '')
      : text.replaceAll('.', '').replace(',', '.')
    ).replace(/d/i, 'e'),
  );
}

/** The mark that the first telling cell has. 1,234 and 1.234 tell nothing. */
function markIn(cells: string[]): Mark | undefined {
  for (const cell of cells) {
    if (SIMPLE.test(cell)) continue;
    const [point, comma] = [FORMS.point.test(plain(cell)), FORMS.comma.test(plain(cell))];
    if (point !== comma) return point ? 'point' : 'comma';
  }
  return undefined;
}

/** Whether a column holds numbers rather than names. An empty column does. */
export function isNumeric(table: Table, index: number, options: ReadOptions): boolean {
  const present = columnOf(table, index)
    .filter((cell) => !isMissing(cell, options))
    .slice(0, 500);
  return 2 * present.filter((cell) => isNumber(cell)).length >= present.length;
}

/** Reads any of `columns`, which lend each other their decimal mark where one's own cells do not tell. */
export function numberReader(
  table: Table,
  columns: number[],
  options: ReadOptions,
): (index: number) => Float64Array {
  const marks = new Map(
    columns.map((index) => [index, options.decimal ?? markIn(columnOf(table, index))]),
  );
  const common = [...marks.values()].find(Boolean) ?? table.decimal;
  return (index) => {
    const mark = marks.get(index) ?? common;
    const refuse = (row: number, reason: string): never => {
      const where = `"${table.rows[row][index]}" on line ${table.lines[row]}, under "${table.headings[index]}",`;
      throw new Question(`${where} ${reason}`, { topic: 'table' });
    };
    return Float64Array.from(columnOf(table, index), (cell, row) => {
      if (isMissing(cell, options)) return NaN;
      const value = parse(cell, mark ?? 'point');
      if (Number.isNaN(value))
        refuse(row, 'is not a number, so correct it or list it as a missing value (--missing)');
      if (!mark && value !== parse(cell, 'comma'))
        refuse(
          row,
          'could have a decimal or a thousands mark, so say which the decimal mark is (--decimal)',
        );
      return value;
    });
  };
}
