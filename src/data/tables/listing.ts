/** A table of sites: which columns give the positions, and which of the others the ids. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { Content } from './content';
import { isDescriptive, namesCode, siteRank, UNNAMED } from './hints';
import { requireAtMost } from './limits';
import type { TableGuess } from './options';
import { guessPlace } from './place-columns';
import { type Coordinates, coordinatesFrom, type CoordinateText, loose, type Positions } from './positions';
import { type Row, tidy } from './sheet';
import { labelSlots } from './slots';
import { excerptOf, nameOf, scanRows, type Table } from './table';
import { guessTime } from './time-columns';
import { someOf } from './wording';

export const contentOf = (tables: Table[], options: ReadOptions): Content =>
  new Content(
    tables[0].headings,
    tables.flatMap(({ rows }) => rows.map(({ cells }) => cells)),
    options,
  );

/** The columns that could hold ids, the likeliest first. */
function idColumns(content: Content, place: number[]): number[] {
  const { headings, rows } = content;
  const rankOf = (index: number): number =>
    siteRank(headings[index]) + Number(siteRank(headings[index]) === UNNAMED && content.isRowNumber(index));
  return content.leading
    .filter((index) => !place.includes(index) && 2 * content.distinct(index) > rows.length)
    .filter((index) => namesCode(headings[index]) || !headings[index] || (content.isLabel(index) && !isDescriptive(headings[index])))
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
  if (2 * content.distinct(...place) <= length || idColumns(content, place).length === 0) return undefined;
  const time = guessTime(content, content.leading.filter((index) => !place.includes(index)));
  if (time.length === 0) return 'undated';
  return content.distinct(...place) >= 0.9 * length ? 'dated' : undefined;
}

export class Listing {
  /** The columns whose ids matched, once some have been looked up. */
  private used: number[] | undefined;
  private readonly content: Content;
  private place: number[][] = [[], []];
  private ids: { columns: number[]; cells: string[]; known: Set<string> }[] = [];
  private coordinates: Coordinates | undefined;
  readonly notes: string[] = [];

  constructor(
    readonly table: Table,
    private readonly options: ReadOptions,
  ) {
    this.content = contentOf([table], options);
  }

  /** With no headings to go by, a longitude may still show by lying beyond 90 degrees. */
  private unnamedPlace(): number[][] {
    const { content } = this;
    const within = (index: number, limit: number): boolean =>
      content.mostly(index, (cell) => /[.,]\d/.test(cell) && Math.abs(parseFloat(cell)) <= limit);
    const first = content.leading.find((i) => i + 1 < content.headings.length && within(i, 360) && within(i + 1, 360));
    const pair = first === undefined ? [] : [first, first + 1];
    const y = pair.filter((index) => within(index, 90));
    return y.length === 1 && !this.table.header ? [pair.filter((index) => index !== y[0]), y] : [[], []];
  }

  async read(): Promise<void> {
    const { content, table, options } = this;
    const given = options.siteColumns ?? {};
    const named = guessPlace(content, content.leading, false);
    const guessed = named[0].length > 0 ? named : this.unnamedPlace();
    this.place = [given.x, given.y].map((name, k) => (name === undefined ? guessed[k] : content.named(name)));
    const choices = given.site ? [content.named(given.site)] : idColumns(content, this.place.flat()).slice(0, 8).map((index) => [index]);
    this.used = choices.at(0);
    if (this.place.some(({ length }) => length === 0))
      throw new Question('its columns of longitude and latitude are not clear, so say which they are (--site-columns)', { topic: 'table' });
    // An id may be counted within a region, whose code comes before it.
    const codes = content.leading.filter((index) => namesCode(table.headings[index]));
    const last = codes.findIndex((_, k) => content.distinct(...codes.slice(0, k + 1)) === content.rows.length);
    if (!given.site && last > 0) choices.push(codes.slice(0, last + 1));
    if (choices.length === 0)
      throw new Question('its column of ids is not clear, so say which it is (--site-columns)', { topic: 'table' });

    const kept = [...this.place, ...choices];
    const rows: Row[] = [];
    await scanRows(table, (cells, line) => {
      const texts = kept.map((columns, k) => columns.map((index) => tidy(cells[index])).join(k < 2 ? ' ' : '-').trim());
      requireAtMost('sites', rows.push({ cells: texts, line }));
    });
    const textOf = (k: number): CoordinateText => ({
      heading: table.headings[kept[k][0]],
      cells: rows.map(({ cells }) => cells[k]),
      lineOf: (i) => rows[i].line,
    });
    const assumed = guessed !== named && !given.x && !given.y;
    if (assumed)
      this.notes.push(`In the table of sites, the longitudes are taken from ${textOf(0).heading} and the latitudes from ${textOf(1).heading} (--site-columns).`);
    const reading = assumed ? { ...options, coordinates: options.coordinates ?? ('degrees' as const) } : options;
    this.coordinates = coordinatesFrom([textOf(0), textOf(1)], table.sheet.decimal, reading);
    this.ids = choices.map((columns, k) => {
      const { cells } = textOf(k + 2);
      return { columns, cells, known: new Set(cells.filter(Boolean).map(loose)) };
    });
  }

  readonly has = (id: string): boolean => {
    const key = loose(id);
    return this.ids.some(({ known }) => known.has(key));
  };

  /** Under the column of ids that has most of `wanted`. */
  positionsFor(wanted: string[]): Positions {
    const keys = wanted.map(loose);
    const counts = this.ids.map(({ known }) => keys.filter((key) => known.has(key)).length);
    const best = counts.indexOf(Math.max(...counts));
    const { columns, cells } = this.ids[best];
    const coordinates = this.coordinates as Coordinates;
    const notes = [...this.notes, ...coordinates.notes];
    this.used = columns;
    if (best > 0)
      notes.push(`In the table of sites, the ids are taken from ${someOf(columns.map((index) => nameOf(this.table.headings, index)))}, which matches best (--site-columns).`);
    return { ...coordinates, ids: cells, notes };
  }

  guess(): TableGuess['sites'] {
    const [site, x, y] = [this.used ?? [], ...this.place].map((columns) =>
      columns.map((index) => nameOf(this.table.headings, index)).join('+'),
    );
    return { ...excerptOf(this.table), roles: { site, x, y } };
  }
}
