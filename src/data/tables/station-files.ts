/** Tables that are each about one station, which only their file's name or the lines above them name. */
import type { ReadOptions } from '../options';
import { parseAngle } from './angles';
import { axisOf, siteRank, UNNAMED } from './hints';
import { isFigure } from './pattern';
import { coordinatesFrom, type CoordinateText, type Positions } from './positions';
import type { Records } from './records';
import type { Table } from './table';

interface Fact {
  label: string;
  value: string;
  line: number;
}

/** "Label: value" or "label = value", a label with its value in the next cell, or a row of labels over a row of values. */
function factsAbove({ above, header, sheet, places }: Table): Fact[] {
  const rows = places ? [] : above.filter(({ line }) => line !== header?.line).slice(0, 300);
  const separator = sheet.separator?.length === 1 ? sheet.separator : ' ';
  return rows.flatMap(({ cells, line }, i) => {
    const text = cells
      .filter(Boolean)
      .join(separator)
      .slice(0, 300)
      .replace(/^[#%!/\s]+/, '');
    const angles = text.matchAll(
      /(\p{L}[\p{L}_.]* ?(?:\([^)]*\))?)[\s:=]*([-+]?\d+(?:[.,]\d+)?(?![\d:°'])(?: ?[NSEW]\b)?)(?=$|[\s;|)]|,\D)/gu,
    );
    const pair =
      /^([^:=]+)[:=][\s,;|]*(.+)$/.exec(text)?.slice(1) ??
      (cells[1] ? [cells[0].replace(/^#+/, ''), cells[1]] : []);
    const below = cells.length > 2 && !cells.some(isFigure) ? (rows[i + 1]?.cells ?? []) : [];
    return [
      ...(below.length === cells.length
        ? cells.slice(0, 30).map((label, k) => [label, below[k]])
        : pair.length > 0
          ? [pair]
          : []),
      ...Array.from(angles, (found) => found.slice(1)).filter(([label]) => axisOf(label)),
    ].map(([label, value]) => ({ label: label.trim(), value: value.trim(), line }));
  });
}

export interface Preamble {
  /** The likeliest first. */
  ids: string[];
  place?: [CoordinateText, CoordinateText];
}

export function preambleOf(table: Table): Preamble {
  const facts = factsAbove(table);
  const [x, y] = [0, 1].map((axis): CoordinateText | undefined => {
    const fact = facts.find(({ label, value }) => {
      const hint = axisOf(label);
      return hint?.axis === axis && hint.angular && parseAngle(value) !== undefined;
    });
    return fact && { heading: fact.label, cells: [fact.value], lineOf: () => fact.line };
  });
  // The label may start with the archive's name, as in "GRDC-No.".
  const rankOf = ({ label }: Fact): number =>
    /^\p{L}+[- ](no|nr|id)\.?$/iu.test(label) ? Math.min(siteRank(label), 0.5) : siteRank(label);
  const ids = facts.filter((fact) => rankOf(fact) < UNNAMED).sort((a, b) => rankOf(a) - rankOf(b));
  return { ids: ids.map(({ value }) => value), place: x && y && [x, y] };
}

const stemOf = (name: string): string => name.replace(/(\.[a-z]{2,7}){1,2}$/i, '');

/** Every run of words in a file's name, the longest first, and then its runs of digits. */
function piecesOf(name: string): string[] {
  const words = [...stemOf(name).matchAll(/[\p{L}\p{M}\p{N}]+/gu)].slice(-12);
  const runs = words.flatMap((first, i) =>
    words.slice(i).map((last) => name.slice(first.index, last.index + last[0].length)),
  );
  return [...runs.sort((a, b) => b.length - a.length), ...(name.match(/\d{2,}/g) ?? [])];
}

/** Without the words that all the names have. */
function ownWords(names: string[], keep: (word: string, file: number) => boolean): string[] {
  const words = names.map((name) => stemOf(name).match(/[\p{L}\p{M}\p{N}]+/gu) ?? ([] as string[]));
  const shared = new Set(words[0].filter((word) => words.every((own) => own.includes(word))));
  return words.map((own, file) =>
    own.filter((word) => !shared.has(word) && keep(word, file)).join(' '),
  );
}

/** For each file, the id in the table of sites that its preamble or its name has. */
export function listedIds(
  tables: Table[],
  isListed: (id: string) => boolean,
): (string | undefined)[] {
  const pieces = tables.map(({ name }) => piecesOf(name).filter(isListed));
  // A year or a version in every name may be a station's number too.
  const shared = pieces[0].filter((piece) => pieces.every((own) => own.includes(piece)));
  return tables.map(
    (table, i) =>
      preambleOf(table).ids.find(isListed) ??
      pieces[i].find((piece) => !shared.includes(piece)) ??
      pieces[i].at(0),
  );
}

/** Whether files with the same headings give different values at the same times, and so cannot be one record. */
export async function contradict(all: Records[]): Promise<boolean> {
  const firsts = new Map<string, { file: number; value: number }>();
  let [same, different] = [0, 0];
  for (const [file, { series, times, ids }] of all.entries()) {
    if (same + different > 1e4) break;
    await series[0]
      .each((time, site, value) => {
        if (site > 2 || Number.isNaN(value) || value === 0 || !/^\d/.test(times[time])) return;
        const first = firsts.get(`${ids[site]} ${times[time]}`);
        if (!first && firsts.size < 1e6) firsts.set(`${ids[site]} ${times[time]}`, { file, value });
        if (!first || first.file === file) return;
        if (first.value === value) same++;
        else different++;
      })
      .catch(() => undefined);
  }
  // Some columns are constant, and a later download may revise a few values or share a first day.
  return different > Math.max(2, 0.25 * (same + different));
}

/** Gives each of `all` its station's id, and the position above its table if there is one. */
export function nameStations(
  tables: Table[],
  all: Records[],
  isListed: (id: string) => boolean,
  options: ReadOptions,
): void {
  const preambles = tables.map(preambleOf);
  const names = tables.map(({ name }) => name);
  // One station's record may come in a file for each year.
  const isOwnDate = (word: string, file: number): boolean =>
    /^\d{4}(\d\d){0,2}$/.test(word) &&
    all[file].times.some((time) => time.replaceAll('-', '').startsWith(word));
  const undated = ownWords(names, (word, file) => !isOwnDate(word, file));
  const telling = [0, 1, 2].find(
    (k) =>
      preambles.every(({ ids }) => ids[k]) &&
      (tables.length === 1 || preambles.some(({ ids }) => ids[k] !== preambles[0].ids[k])),
  );
  const listed = listedIds(tables, isListed);
  const nameless = undated.every((words) => !words);
  all.forEach((records, file) => {
    const { ids, place } = preambles[file];
    const own = nameless ? (ids.at(0) ?? stemOf(names[0])) : undated[file] || stemOf(names[file]);
    if (records.ids[0] === '') {
      records.ids = [listed[file] ?? (telling === undefined ? own : ids[telling])];
      const from = ids.includes(records.ids[0]) ? 'the lines above its table' : 'its file name';
      records.notes.push(`Each file is read as one station, named by ${from} (--across).`);
    }
    if (!place || records.ids.length > 1 || records.positions?.x.some(Number.isFinite)) return;
    const positions: Positions = {
      ...coordinatesFrom(place, undefined, options),
      ids: records.ids,
    };
    positions.notes.push('The positions are taken from the lines above the tables.');
    records.positions = positions;
  });
}
