/** The rows that repeat an earlier row's time, site and variable. */
import { requireAtMost } from './limits';
import type { Streamed } from './stream';

export interface Repeats {
  count: number;
  /** Of all the rows. */
  share: number;
  /** The lines of a few sets of rows that share their site and time. */
  lines: number[];
}

/** `cellOf` numbers each row's combination of time, site and variable, from 0 to `size`. */
export function repeatsIn(
  { count, lines }: Streamed,
  size: number,
  cellOf: (row: number) => number,
): Repeats {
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
  const first = found.find((row, i) =>
    found.slice(0, i).some((other) => cellOf(other) === cellOf(row)),
  );
  const ordered = first === undefined ? found : [first, ...found];
  return { count: repeats, share: repeats / count, lines: ordered.map((row) => lines[row]) };
}
