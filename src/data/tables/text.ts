/** CSV and its relatives, read a piece at a time. */
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { decoderFor, NOT_DATA, PIECE_BYTES, piecesOf, surveyOf } from './encoding';
import { LIMITS } from './limits';
import { separatorNamed, separatorOf, type Splitter, splitterFor } from './separators';
import { HEAD_ROWS, type Sheet, type Visit } from './sheet';

/** Excel's own hint. */
const HINT = /^"?sep=(.)"?(?=\n)/i;

/** Whole lines, and enough of them to see past a long preamble. */
function startOf(source: ByteSource, encoding: string): string {
  let text = '';
  for (const piece of piecesOf(source, encoding)) {
    text += piece;
    if (text.length > 3 * PIECE_BYTES && piece.includes('\n'))
      return text.slice(0, text.lastIndexOf('\n'));
  }
  return text;
}

/** Up to here a file is read whole, even to skim it. */
const SKIM_AFTER_BYTES = 2e6;

/** A few lines from each of many places. Their numbers are not known, only that they come later. */
function skimFrom(
  first: number,
  source: ByteSource,
  encoding: string,
  visit: (text: string) => void,
): void {
  for (let at = first; at < source.size; at += 4 * PIECE_BYTES) {
    const text = decoderFor(encoding).decode(source.read(at, 4096)).replace(/\r\n?/g, '\n');
    visit(text.slice(text.indexOf('\n') + 1, text.lastIndexOf('\n') + 1));
  }
}

function scanText(
  source: ByteSource,
  encoding: string,
  split: Splitter,
  visit: Visit,
  skim: boolean,
): void {
  let [held, line, bytes] = ['', 0, 0];
  const take = (text: string, more: boolean): string => {
    const { rows, rest } = split(text, more);
    for (const cells of rows) visit(cells, ++line);
    return rest;
  };
  for (const piece of piecesOf(source, encoding)) {
    // The hint is left as an empty line, so that line numbers hold.
    const text = bytes === 0 ? piece.replace(HINT, '') : piece;
    bytes += PIECE_BYTES;
    const end = text.lastIndexOf('\n') + 1;
    held = end > 0 ? take(held + text.slice(0, end), true) + text.slice(end) : held + text;
    if (held.length > LIMITS['characters on a line'] && held.includes('\n'))
      throw new Refusal(`a quotation mark on line ${line + 1} is never closed`);
    const enough = line > HEAD_ROWS ? SKIM_AFTER_BYTES : 10 * SKIM_AFTER_BYTES;
    if (skim && bytes > enough && 2 * bytes < source.size)
      return skimFrom(bytes, source, encoding, (lines) => lines && take(lines, true));
  }
  if (held) take(held, false);
}

export function readDelimited(source: ByteSource, wanted: string | undefined): Sheet[] {
  const { encoding, lines, notes } = surveyOf(source, wanted);
  const sheetFor = (separator: string): Sheet => ({
    name: '',
    notes,
    length: lines,
    separator,
    decimal: separator === ',' ? 'point' : undefined,
    scan(visit, skim = false): void {
      const split = splitterFor(separator, separator.length > 1 ? startOf(source, encoding) : '');
      scanText(source, encoding, split, visit, skim);
    },
    splitBy: (name) => sheetFor(separatorNamed(name)),
  });
  const start = startOf(source, encoding);
  const separator = HINT.exec(start)?.[1] ?? separatorOf(start);
  if (separator) return [sheetFor(separator)];
  // Lines of figures may have a separator that only the user knows.
  if ((start.match(/\d[^\d\n]{1,3}\d[^\n]*/g)?.length ?? 0) < 2) throw new Refusal(NOT_DATA);
  return [sheetFor('\t')];
}
