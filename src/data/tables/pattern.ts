/** What a sheet's rows of data look like, by which they are told from titles, headings and remarks. */
import { parseAngle } from './angles';
import { isDateText } from './dates';
import { axisOf, isDescriptive, siteRank, UNNAMED } from './hints';
import { isMissing, isNumber } from './numbers';
import { filled, type Row } from './sheet';

/** In a wide table only the first columns can be anything but values. */
export const LEADING = 60;

export const isDated = (cell: string): boolean =>
  /\d/.test(cell) && !isNumber(cell) && isDateText(cell);

/** A number, a date or an angle. "20d" is a column's width, and "S7" a station. */
export const isFigure = (cell: string): boolean =>
  isNumber(cell) || isDated(cell) || (/\d\D+\d/.test(cell) && parseAngle(cell) !== undefined);

export const isComment = (cells: string[]): boolean => cells[0].startsWith('#');

export const SUMMARY =
  /^(grand )?(totals?|sum|mean|average|min(imum)?|max(imum)?|count|summe|gesamt|source|notes?)\b[^\d]*$/i;

/** Dashes under the headings, or the widths and types of an RDB file. */
export const isRuler = (cells: string[]): boolean =>
  cells.every((cell) => /^([-=_+: ]*|\d*[sdn])$/i.test(cell));

export interface Pattern {
  /** The usual number of cells, and the most that are filled. */
  length: number;
  width: number;
  /** The columns that mostly hold figures. */
  anchors: number[];
  /** The one that best shows whether a row is data. */
  lead: number;
  dated: boolean;
}

function modeOf(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** Whether a column of figures has words in other rows of data, as ids may. */
function isMixed(head: Row[], index: number, next: number): boolean {
  const words = head
    .map(({ cells }) => cells)
    .filter(
      (cells) =>
        /\p{L}/u.test(cells[index] ?? '') && !isComment(cells) && !isBlankOrFigure(cells[index]),
    );
  const beside = words.filter((cells) => isFigure(cells[next] ?? '')).map((cells) => cells[index]);
  if (beside.some((cell) => axisOf(cell))) return false;
  const names = beside.filter((cell) => !isDescriptive(cell));
  const headed = words.some((cells) => siteRank(cells[index]) < UNNAMED);
  return names.length > (headed ? 0 : 8) || new Set(names).size + 1 < names.length;
}

/** From the later rows, since whatever is not data comes first. Undefined if none has a figure. */
export function patternOf(head: Row[], ragged: boolean): Pattern | undefined {
  const figured = head
    .slice(-200)
    .map(({ cells }) => cells)
    .filter((cells) => cells.length > 1 && cells.some(isFigure))
    .filter((cells) => !SUMMARY.test(cells.find(Boolean) ?? ''));
  const plain = figured.filter((cells) => !isComment(cells));
  const all = plain.length > 1 ? plain : figured;
  if (all.length === 0) return undefined;
  const later = all.slice(all.length >> 1);
  const length = modeOf(later.map((cells) => cells.length));
  const rows = later.filter((cells) => ragged || cells.length === length).slice(0, 40);
  const shareOf = (index: number, test: (cell: string) => boolean): number =>
    rows.filter((cells) => test(cells[index] ?? '')).length / rows.length;
  const shares = Array.from({ length: Math.min(length, LEADING) }, (_, i) => shareOf(i, isFigure));
  const anchors = [...shares.keys()].filter((i) => shares[i] >= Math.min(0.6, Math.max(...shares)));
  const date = anchors.find((index) => shareOf(index, isDated) > 0.5);
  const width = Math.max(...rows.map(filled));
  const skip = date === undefined && anchors.length > 1 && isMixed(head, anchors[0], anchors[1]);
  if (skip) anchors.shift();
  return { length, width, anchors, lead: date ?? anchors[0], dated: date !== undefined };
}

const isBlankOrFigure = (cell: string = ''): boolean => isFigure(cell) || isMissing(cell, {});

export function fits(cells: string[], { anchors, lead, dated }: Pattern): boolean {
  if (dated) return isDated(cells[lead] ?? '');
  return (
    isBlankOrFigure(cells[lead]) &&
    cells.some(isFigure) &&
    2 * anchors.filter((index) => isBlankOrFigure(cells[index])).length >= anchors.length
  );
}
