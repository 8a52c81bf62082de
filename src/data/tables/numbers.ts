/** Numbers as people and spreadsheets write them. */
import type { ReadOptions } from '../options';
import { tidy } from './sheet';

const MISSING =
  /^(|na|n\/a|n\.a\.?|-?nan|null|none|nil|nd|n\.d\.?|m|missing|no ?data|[-–—]+|\.+|\?|\*+|<na>|#[a-z/0]+[!?]?|[-+]?inf(inity)?)$/i;

export const isMissing = (cell: string, { missing = [] }: ReadOptions): boolean =>
  MISSING.test(cell) || missing.includes(cell);

export type Mark = 'point' | 'comma';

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
/** What nearly every cell is, and needs no tidying. */
const BARE: Record<Mark, RegExp> = { point: /^ *-?\d+(\.\d+)?$/, comma: /^ *-?\d+(,\d+)?$/ };

export const isNumber = (cell: string): boolean =>
  BARE.point.test(cell) ||
  (cell.length < 100 && Object.values(FORMS).some((form) => form.test(plain(cell))));

function parse(cell: string, mark: Mark): number {
  if (SIMPLE.test(cell)) return Number(cell);
  if (!isNumber(cell)) return NaN;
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
export function markIn(cells: string[]): Mark | undefined {
  for (const cell of cells) {
    if (SIMPLE.test(cell) || !isNumber(cell)) continue;
    const [point, comma] = [FORMS.point.test(plain(cell)), FORMS.comma.test(plain(cell))];
    if (point !== comma) return point ? 'point' : 'comma';
  }
  return undefined;
}

/** Reads one column. It does not throw, since a fault matters only if the column is used. */
export class NumberReader {
  /** What is wrong with the first cell that could not be read. */
  fault: string | undefined;

  constructor(
    private readonly heading: string,
    private mark: Mark | undefined,
    private readonly options: ReadOptions,
  ) {}

  read(raw: string, line: number): number {
    if (raw === '' || this.fault) return NaN;
    if (this.mark ? BARE[this.mark].test(raw) : SIMPLE.test(raw))
      return Number(this.mark === 'comma' ? raw.replace(',', '.') : raw);
    const cell = tidy(raw);
    if (isMissing(cell, this.options)) return NaN;
    this.mark ??= markIn([cell]);
    const value = parse(cell, this.mark ?? 'point');
    if (!Number.isNaN(value) && (this.mark || value === parse(cell, 'comma'))) return value;
    const reason = Number.isNaN(value)
      ? 'is not a number, so correct it or list it as a missing value (--missing)'
      : 'could have a decimal or a thousands mark, so say which the decimal mark is (--decimal)';
    this.fault = `"${cell.slice(0, 80)}" on line ${line}, under "${this.heading}", ${reason}`;
    return NaN;
  }
}
