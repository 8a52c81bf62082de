/** What a table of sites looks like. */
import type { Content } from './content';
import { isDescriptive, namesCode, siteRank, UNNAMED } from './hints';
import { guessPlace } from './place-columns';
import { labelSlots } from './slots';
import { contentOf, type Table } from './table';
import { guessTime } from './time-columns';

/** The columns that could hold ids, the likeliest first. */
export function idColumns(content: Content, place: number[]): number[] {
  const { headings, rows } = content;
  const rankOf = (index: number): number =>
    siteRank(headings[index]) +
    Number(siteRank(headings[index]) === UNNAMED && content.isRowNumber(index));
  return content.leading
    .filter((index) => !place.includes(index) && 2 * content.distinct(index) > rows.length)
    .filter(
      (index) =>
        namesCode(headings[index]) ||
        !headings[index] ||
        (content.isLabel(index) && !isDescriptive(headings[index])),
    )
    .sort((a, b) => rankOf(a) - rankOf(b));
}

/**
 * Whether a table has one row for each site, positions, and no values over time. Dates in it may be
 * when each station opened, or the time of one field, so that a "dated" one may still hold values.
 */
export function looksLikeSites(table: Table): 'undated' | 'dated' | undefined {
  const content = contentOf([table], {});
  const place = guessPlace(content, content.leading, false).flat();
  if (place.length === 0 || table.places) return undefined;
  const rest = [...table.headings.keys()].filter((index) => !place.includes(index));
  const { length } = content.rows;
  if (rest.length === 0 || (labelSlots(content, rest)?.columns.length ?? 0) > 1) return undefined;
  if (2 * content.distinct(...place) <= length || idColumns(content, place).length === 0)
    return undefined;
  const time = guessTime(
    content,
    content.leading.filter((index) => !place.includes(index)),
  );
  if (time.length === 0) return 'undated';
  return content.distinct(...place) >= 0.9 * length ? 'dated' : undefined;
}
