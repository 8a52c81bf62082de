/** Which columns say what site and variable a row is about. A site, time and variable must come once. */
import { someOf } from '../refusal';
import type { Content } from './content';
import { isClock } from './date-parts';
import { isDescriptive, namesCode, namesFlag, namesVariable, siteRank, UNNAMED } from './hints';
import { isDated } from './pattern';
import { areApart } from './positions';

export interface Keys {
  time: number[];
  site: number[];
  x: number[];
  y: number[];
  variable: number[];
}

export const keyColumns = ({ time, site, x, y, variable }: Keys): number[] =>
  [time, site, x, y, variable].flat();

export const isPlaced = ({ site, x, y }: Keys): boolean =>
  site.length > 0 || (x.length > 0 && y.length > 0);

export interface Search {
  content: Content;
  /** The columns that may still be given a role. */
  free: () => number[];
  /** Whether the table of sites has this id. */
  isListed: (id: string) => boolean;
  notes: string[];
}

export const isFraction = (cell: string): boolean => /^-?\d+[.,]\d*[1-9]/.test(cell);

export function guessSite({ content, free, isListed, notes }: Search, keys: Keys): number[] {
  const { headings } = content;
  const rankOf = (index: number): number => siteRank(headings[index]);
  const several = keys.time.length > 0 && content.distinct(...keys.time) > 1;
  const labels = free().filter((index) => !(several && content.isRowNumber(index)));
  const named = labels
    .filter((index) => rankOf(index) < UNNAMED && content.present(index).length > 0)
    .filter(
      (index) => !several || content.isOrderly(index) || !content.mostly(index, isFraction, 0.5),
    )
    .sort((a, b) => rankOf(a) - rankOf(b));
  // Small numbers match a list of sites by chance.
  const matches = (index: number): boolean =>
    content.mostly(
      index,
      (id) => isListed(id) && (named.includes(index) || !/^[\d.]{1,2}$/.test(id)),
      0.5,
    ) &&
    (named.includes(index) ||
      !content.isNumeric(index) ||
      (content.isWhole(index) && content.isOrderly(index)));
  const wide = free().filter((index) => isListed(headings[index])).length > 1;
  const site = [...named, ...(wide ? [] : labels)].find(matches) ?? named.at(0);
  if (site === undefined) return [];
  if (!named.includes(site))
    notes.push(
      `The sites are taken from "${headings[site]}", which matches the table of sites (--columns).`,
    );
  return [site];
}

/** The ids that are at clearly different places. */
function scattered({ rows }: Content, site: number[], { x, y }: Keys): Set<string> {
  const firsts = new Map<string, number[]>();
  const found = new Set<string>();
  for (const row of rows) {
    const id = site.map((index) => row[index]).join('\t');
    const [east, north] = [x[0], y[0]].map((index) => parseFloat(row[index].replace(',', '.')));
    const first = firsts.get(id);
    if (first && areApart(east - first[0], north - first[1])) found.add(id);
    if (!first && !Number.isNaN(east + north)) firsts.set(id, [east, north]);
  }
  return found;
}

/** An id has one position. One that has several may be counted within a region, which another column gives. */
export function completeSite({ content, free, notes }: Search, keys: Keys): number[] {
  const { site, x, y } = keys;
  if (site.length === 0 || x.length === 0 || y.length === 0) return site;
  const twice = scattered(content, site, keys);
  if (twice.size === 0) return site;
  const { headings } = content;
  const places = content.distinct(...x, ...y);
  const fixed = free().filter(
    (index) =>
      content.isLabel(index) &&
      (namesCode(headings[index]) || !content.isNumeric(index)) &&
      !content.mostly(index, isDated) &&
      content.distinct(index, ...x, ...y) === places,
  );
  const before = fixed.filter((index) => index < site[0] && namesCode(headings[index]));
  const better = [[...before, ...site], ...fixed.map((index) => [index, ...site])].find(
    (columns) => scattered(content, columns, keys).size === 0,
  );
  if (!better) return site;
  notes.push(
    `One "${headings[site[0]]}" is at several places, so the sites are told apart by ${someOf(
      better.map((index) => headings[index]),
      5,
    )} together (--columns).`,
  );
  return better;
}

/** A column that is called so, and holds a few names or codes. */
export function guessVariable({ content, free }: Search): number[] {
  const named = free().filter(
    (index) =>
      namesVariable(content.headings[index]) &&
      content.isLabel(index) &&
      (!content.isNumeric(index) ||
        (content.isOrderly(index) &&
          (namesCode(content.headings[index]) || content.isWhole(index, 1)))),
  );
  const worth = (index: number): number =>
    2 * content.distinct(index) + Number(!content.isNumeric(index));
  // A lone column of constant numbers may as well be the values.
  return named
    .filter(
      (index) =>
        !content.isNumeric(index) ||
        free().some((other) => other > index && content.isNumeric(other)),
    )
    .sort((a, b) => worth(b) - worth(a))
    .slice(0, 1);
}

/** The one or two columns that tell apart rows which agree in all of `known`. */
function telling({ content, free }: Search, known: number[], unplaced: boolean): number[] {
  const { headings, rows } = content;
  const repeats = rows.length - content.distinct(...known);
  // Few times repeat in a sample of long records, but then the names of the sites come in blocks.
  const few = repeats < 0.1 * rows.length;
  if (repeats < 2 || (few && !unplaced)) return [];
  const isMeasured = (index: number): boolean =>
    content.isNumeric(index) &&
    (!content.isOrderly(index) ||
      !free().some((other) => other > index && content.isNumeric(other)) ||
      (isDescriptive(headings[index]) && !namesCode(headings[index])));
  const candidates = free()
    .filter((index) => content.isLabel(index) && content.distinct(index) > 1)
    .filter((index) => content.distinct(index) < rows.length || content.mostly(index, isClock))
    .filter((index) => !namesFlag(headings[index]))
    .filter((index) => !few || (content.isOrderly(index) && !content.mostly(index, isClock)))
    .filter((index) => !isMeasured(index) && !content.mostly(index, isDated))
    .sort((a, b) => Number(content.isNumeric(a)) - Number(content.isNumeric(b)))
    .slice(0, 8);
  const pairs = candidates.flatMap((a, i) => candidates.slice(i + 1).map((b) => [a, b]));
  const left = (columns: number[]): number => rows.length - content.distinct(...known, ...columns);
  const all = [...candidates.map((index) => [index]), ...pairs];
  return (
    all.find((columns) => left(columns) === 0) ??
    all.find((columns) => left(columns) <= 0.2 * repeats) ??
    []
  );
}

/** Gives roles to the columns that tell repeated rows apart, among those roles that are `open`. */
export function explainRepeats(search: Search, keys: Keys, open: (keyof Keys)[]): void {
  const { content, notes } = search;
  const placed = keys.site.length > 0 ? keys.site : [...keys.x, ...keys.y];
  const known = [...keys.time, ...placed, ...keys.variable];
  let unplaced = placed.length === 0 && open.includes('site');
  const found = telling(search, known, unplaced).sort(
    (a, b) => content.distinct(b) - content.distinct(a),
  );

  for (const index of found) {
    const heading = content.headings[index];
    const hourly = content.isWhole(index, 0, 24) && content.distinct(index) === 24 && !unplaced;
    if ((hourly || content.mostly(index, isClock)) && keys.time.length > 0) {
      if (!open.includes('time')) continue;
      keys.time.push(index);
      notes.push(`The time of day is taken from "${heading}" (--columns).`);
    } else if (unplaced) {
      [keys.site, unplaced] = [[index], false];
      notes.push(`The sites are taken from "${heading}", since the times repeat (--columns).`);
    } else if (keys.variable.length === 0 && open.includes('variable')) keys.variable = [index];
  }
}
