/** Which columns hold values, and not ids, flags or codes. */
import type { Content } from './content';
import { isDescriptive, keyOf, namesCode, namesFlag, namesVariable } from './hints';
import type { Keys } from './key-columns';

/** Whether a column is called after the one before it, as QRR is after RR, and holds a few codes. */
function isCompanion(content: Content, index: number): boolean {
  const [key, before] = [index, index - 1].map((i) => keyOf(content.headings[i] ?? ''));
  const added = before && key.includes(before) ? key.replace(before, '') : '';
  return /^(q|f|qc|qf)$/.test(added) && content.distinct(index) <= 10;
}

/** From this on, a column is read only if it is asked for. */
const CODE = 5;
const EMPTY = 4;

function doubtAbout(content: Content, index: number, { site, x, y, time }: Keys): number {
  const heading = content.headings[index];
  const cells = content.present(index);
  const coded = namesCode(heading) || namesFlag(heading) || namesVariable(heading);
  const fractional = cells.some((cell) => /[.,]\d*[1-9]/.test(cell));
  const { length } = content.rows;
  const place = [...site, ...x, ...y];
  const overTime = time.length > 0 && 2 * content.distinct(...place) <= length;
  const fixed = overTime && content.distinct(index, ...place) === content.distinct(...place);
  // A "height" that changes may be a wave's, and "mm" rain.
  if (isDescriptive(heading)) return fractional && overTime && !fixed ? 2 : CODE;
  if ((coded && !fractional) || isCompanion(content, index)) return CODE;
  if (cells.length === 0) return EMPTY;
  if (length < 10) return 0;
  if (fixed || content.distinct(index) === 1) return 3;
  // Measurements do not count up.
  if (content.countsUp(index) && content.distinct(index) > 5) return 2;
  return length >= 30 && !fractional && new Set(cells).size <= 4 ? 1 : 0;
}

export interface Ranked {
  /** The best first. */
  columns: number[];
  /** Those of them that are ids, flags or codes, or are empty. */
  unlikely: number[];
  /** Whether even the first is a code. */
  onlyCodes: boolean;
}

export function rankValues(content: Content, free: number[], keys: Keys): Ranked {
  const doubts = free
    .filter((index) => content.headings[index] && content.isNumeric(index))
    .map((index) => ({ index, doubt: doubtAbout(content, index, keys) }))
    .sort((a, b) => a.doubt - b.doubt);
  return {
    columns: doubts.map(({ index }) => index),
    unlikely: doubts.filter(({ doubt }) => doubt >= EMPTY).map(({ index }) => index),
    onlyCodes: (doubts.at(0)?.doubt ?? CODE) >= CODE,
  };
}

/** In a table with a column for each site. */
export function siteColumnsAmong(
  { content, isListed }: { content: Content; isListed: (id: string) => boolean },
  free: number[],
): number[] {
  const describes = (heading: string, index: number): boolean =>
    (isDescriptive(heading) && !/^[xy]$/i.test(heading)) || isCompanion(content, index);
  return free.filter((index) => {
    const heading = content.headings[index];
    return (
      (!describes(heading, index) || (heading && isListed(heading))) && content.isNumeric(index)
    );
  });
}
