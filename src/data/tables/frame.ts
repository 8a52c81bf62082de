/** Finds the table in a sheet: its row of headings, what lies around that, and where the data start. */
import { Question } from '../dataset';
import { Refusal, someOf } from '../refusal';
import { axisOf, isDescriptive, namesDate, siteRank, UNNAMED } from './hints';
import { isNumber } from './numbers';
import { fits, isComment, isDated, isFigure, isRuler, type Pattern, patternOf } from './pattern';
import { filled, type Row, type Sheet } from './sheet';

export interface Frame extends Pattern {
  headings: string[];
  /** Undefined where the table has none. */
  header: Row | undefined;
  firstLine: number;
  /** Every row before the data. */
  above: Row[];
  /** The rows with the x and y of each column's site. */
  places?: [Row, Row];
  /** From a row above the headings, where those come once for each variable. */
  groups?: string[];
  /** How many of a workbook's first columns have cells that are merged down over several rows. */
  merged: number;
  notes: string[];
}

export const numbered = (index: number): string => `column ${index + 1}`;

const NO_NUMBERS = 'it has no rows of numbers under a row of headings';

const isFull = (cells: string[], { width }: Pattern): boolean =>
  filled(cells) >= Math.max(2, width > 3 || !cells[0] ? width - 1 : width);

/** A row that starts with # is data if it is like the others, and the # could start an id. */
export const isHashedData = (cells: string[], pattern: Pattern): boolean =>
  pattern.lead > 0 &&
  cells.length === pattern.length &&
  isFigure(cells[pattern.lead]) &&
  fits(cells, pattern);

function firstDataIn(rows: Row[], pattern: Pattern, headed: boolean): number {
  const isData = ({ cells }: Row): boolean =>
    isComment(cells) ? isHashedData(cells, pattern) : fits(cells, pattern);
  const isWorded = ({ cells }: Row): boolean =>
    isFull(cells, pattern) && !isComment(cells) && !fits(cells, pattern);
  let seen = headed;
  return rows.findIndex((row, i) => {
    if (!isData(row)) {
      seen ||= isWorded(row) && Math.abs(row.cells.length - pattern.length) < 2;
      return false;
    }
    // A title may hold figures too, and then the headings are still to come.
    const next = seen ? [] : rows.slice(i + 1, i + 30);
    return !next.some((later, k) => isWorded(later) && next[k + 1] && isData(next[k + 1]));
  });
}

function uncommented({ cells, line }: Row, { length }: Pattern): Row {
  const first = cells[0].replace(/^(#+|%+|!|\/\/)\s*/, '');
  const alone = cells[0] && !first && cells.length > length;
  return { cells: alone ? cells.slice(1) : cells.with(0, first), line };
}

/** The axis whose coordinates a row such as "lat, 50.1, 49.3" holds, or −1. */
function axisIn({ cells }: Row): number {
  const first = cells.findIndex(isFigure);
  if (first < 1 || 2 * cells.filter(isFigure).length < filled(cells.slice(first))) return -1;
  return axisOf(cells.slice(0, first).join(' '))?.axis ?? -1;
}

/** Of several full rows above the data, the others hold group names, units or details of the sites. */
function headerAmong(above: Row[], pattern: Pattern): Row | undefined {
  const rows = above.filter(({ cells }) => !isRuler(cells) || filled(cells) < 2).slice(-40);
  const plain = rows.filter(({ cells }) => !isComment(cells));
  const full = plain.filter(({ cells }) => isFull(cells, pattern));
  const commented = rows
    .filter(({ cells }) => isComment(cells))
    .map((row) => uncommented(row, pattern))
    .filter(({ cells }) => cells.length === pattern.length && isFull(cells, pattern));
  const candidates = [
    full.filter(({ cells }) => Math.abs(cells.length - pattern.length) < 2),
    full,
    commented.slice(-3),
    plain.slice(-1).filter(({ cells }) => filled(cells) >= Math.max(2, pattern.width / 2)),
  ].find(({ length }) => length > 0);
  const scoreOf = (row: Row): number => {
    const leading = row.cells.slice(0, 12);
    const distinct = Math.min(new Set(row.cells.filter(Boolean)).size, pattern.length);
    const hints = leading.filter((cell) => cell && isDescriptive(cell)).length;
    const dates = leading.some(namesDate) ? 0.6 : 0;
    return axisIn(row) >= 0 ? -1 : distinct + dates + hints / 40;
  };
  return candidates?.reduce((best, row) => (scoreOf(row) > scoreOf(best) ? row : best));
}

/** Headings can be figures too, as in "station, 2001, 2002". `alone` says that nothing above could be. */
function isHeader([first, ...rest]: string[][], pattern: Pattern, alone: boolean): boolean {
  if (rest.length === 0) return alone && !first.every(isFigure);
  const recurs = (index: number): boolean => rest.some((cells) => cells[index] === first[index]);
  if (first.slice(0, 12).some((cell, i) => siteRank(cell) < UNNAMED && !recurs(i))) return true;
  if (!alone || pattern.dated) return false;
  if (!first[0] && rest[0][0]) return true;
  if (first.some(isDated) && !rest[0].some(isDated)) return true;
  const figures = first.filter(isFigure);
  const counts = Number(rest[0][0]) === Number(first[0]) + 1;
  return (
    !counts &&
    figures.every((cell) => /^\d+$/.test(cell)) &&
    new Set(figures).size === figures.length &&
    !first.some((cell, i) => cell && !isNumber(cell) && recurs(i))
  );
}

/** A group's name is written once, or over each of its columns. */
function groupsOver(header: Row, above: Row[]): string[] | undefined {
  const names = header.cells.filter(Boolean);
  const over = above.findLast(({ line }) => line < header.line)?.cells ?? [];
  if (new Set(names).size > 0.7 * names.length || new Set(over.slice(1).filter(Boolean)).size < 2)
    return undefined;
  let group = '';
  return header.cells.map((_, i) => (group = over[i] || group));
}

/** Each block of rows starts with a full one, and the rest are blank up to the same column. */
function mergedIn(body: Row[]): number {
  const indents = body.slice(0, 400).map(({ cells }) => cells.findIndex(Boolean));
  const most = Math.max(...indents);
  const deepest = indents.filter((indent) => indent === most).length;
  return most > indents[0] && most <= 6 && 2 * deepest >= indents.length ? most : 0;
}

function headingsOf(header: Row, between: Row[], body: Row[]): string[] {
  // R's write.table gives its row names no heading.
  const shifted = body
    .slice(0, 200)
    .every(({ cells }) => cells.length === header.cells.length + 1 && cells.at(-1));
  // Pandas names the index on a row of its own.
  const index = between.find(
    ({ cells }) => cells[0] && 2 * cells.findLastIndex(Boolean) < header.cells.length - 2,
  );
  const names = index && !isComment(index.cells) ? index.cells : [];
  const headings = header.cells.map((cell, i) => (namesDate(names[i] ?? '') ? names[i] : cell));
  return shifted ? ['', ...headings] : headings;
}

/** `headingLine` is the user's, and 0 for none. */
export function frameOf(head: Row[], sheet: Sheet, headingLine = sheet.headingLine): Frame {
  if (head.every(({ cells }) => filled(cells) < 2)) {
    const reason = 'it holds no table with two or more columns';
    if (!sheet.splitBy || head.length < 2) throw new Refusal(reason);
    throw new Question(`${reason}, so say what separates them (--separator)`, { topic: 'table' });
  }
  const given = head.find(({ line }) => line === headingLine);
  if (headingLine && !given)
    throw new Question(`line ${headingLine} has no headings (--heading-line)`, { topic: 'table' });
  const rest = head.filter(({ line }) => line > (headingLine ?? 0));
  const pattern = patternOf(rest, Boolean(sheet.ragged));
  const first = pattern ? firstDataIn(rest, pattern, Boolean(given)) : -1;
  if (!pattern || first < 0) throw new Refusal(NO_NUMBERS);
  let body = rest.slice(sheet.headingLine ? 0 : first);
  let header = given && uncommented(given, pattern);
  if (headingLine === undefined) {
    header = headerAmong(rest.slice(0, first), pattern);
    const top = body.slice(0, 200).map(({ cells }) => cells);
    if (isHeader(top, pattern, !header)) [header, body] = [body[0], body.slice(1)];
  }
  if (body.length === 0) throw new Refusal(NO_NUMBERS);

  const firstLine = body[0].line;
  const above = head.filter(({ line }) => line < firstLine);
  const full = above.filter(({ cells }) => isFull(cells, pattern) && pattern.width > 2);
  const [x, y] = [0, 1].map((axis) => full.findLast((row) => axisIn(row) === axis));
  const merged = sheet.ragged ? mergedIn(body) : 0;
  const frame = {
    ...pattern,
    merged,
    header,
    firstLine,
    above,
    places: x && y && ([x, y] as [Row, Row]),
  };
  if (!header) {
    const width = body.slice(0, 200).reduce((most, { cells }) => Math.max(most, cells.length), 0);
    const note = 'The table has no row of headings, so its columns are numbered (--heading-line).';
    const headings = Array.from({ length: width }, (_, i) => numbered(i));
    return { ...frame, headings, notes: headingLine === 0 ? [] : [note] };
  }

  const { line } = header;
  const between = above.filter((row) => row.line > line);
  const notes: string[] = [];
  if (!given && above.some((row) => row.line === line && isComment(row.cells)))
    notes.push(`The headings are taken from the comment on line ${line} (--heading-line).`);
  const passed = between.filter(
    (row) => row !== x && row !== y && !isComment(row.cells) && row.cells.some(isFigure),
  );
  if (passed.length > 0) {
    const labels = passed.map(({ cells }) => cells.find(Boolean) ?? '');
    notes.push(`Left out, as not data, from line ${passed[0].line}: ${someOf(labels)}.`);
  }
  const headings = headingsOf(header, between, body);
  return { ...frame, headings, groups: groupsOver(header, above), notes };
}
