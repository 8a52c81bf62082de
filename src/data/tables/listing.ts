/** A table of sites: which columns give the positions, and which of the others the ids. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { someOf } from '../refusal';
import type { Covariates } from '../stations';
import type { Content } from './content';
import { namesCode } from './hints';
import { requireAtMost } from './limits';
import { isMissing, isNumber, NumberReader } from './numbers';
import type { TableGuess } from './options';
import { guessPlace } from './place-columns';
import {
  type Coordinates,
  coordinatesFrom,
  type CoordinateText,
  loose,
  nowhere,
  type Positions,
} from './positions';
import { type Row, tidy } from './sheet';
import { idColumns } from './site-tables';
import { contentOf, excerptOf, nameOf, scanRows, type Table } from './table';

interface IdColumn {
  columns: number[];
  cells: string[];
  /** The rows of each id, by its loose form. */
  known: Map<string, number[]>;
}

const MOST_COVARIATES = 30;
/** As −999.9 for an elevation that is not known. */
const UNKNOWN = /^-9{3,}([.,]9*0*)?$/;

export class Listing {
  /** The columns of the ids: the likeliest, until some have been matched. */
  private used: number[] | undefined;
  private readonly content: Content;
  private place: number[][] = [[], []];
  private ids: IdColumn[] = [];
  private coordinates: Coordinates = nowhere(0);
  private numbers: [heading: string, byRow: Float64Array][] = [];
  private readonly notes: string[] = [];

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
    const first = content.leading.find(
      (i) => i + 1 < content.headings.length && within(i, 360) && within(i + 1, 360),
    );
    const pair = first === undefined ? [] : [first, first + 1];
    const y = pair.filter((index) => within(index, 90));
    return y.length === 1 && !this.table.header
      ? [pair.filter((index) => index !== y[0]), y]
      : [[], []];
  }

  /** A table of places needs no ids. */
  async read(needsIds: boolean = true): Promise<void> {
    const { content, table, options } = this;
    const given = options.siteColumns ?? {};
    const named = guessPlace(content, content.leading, false);
    const guessed = named[0].length > 0 ? named : this.unnamedPlace();
    this.place = [given.x, given.y].map((name, k) =>
      name === undefined ? guessed[k] : content.named(name),
    );
    const choices = given.site
      ? [content.named(given.site)]
      : idColumns(content, this.place.flat())
          .slice(0, 8)
          .map((index) => [index]);
    this.used = choices.at(0);
    if (this.place.some(({ length }) => length === 0))
      throw new Question(
        'its columns of longitude and latitude are not clear, so say which they are (--site-columns)',
        { topic: 'table' },
      );
    // An id may be counted within a region, whose code comes before it.
    const codes = content.leading.filter((index) => namesCode(table.headings[index]));
    const last = codes.findIndex(
      (_, k) => content.distinct(...codes.slice(0, k + 1)) === content.rows.length,
    );
    if (!given.site && last > 0) choices.push(codes.slice(0, last + 1));
    if (choices.length === 0 && needsIds)
      throw new Question('its column of ids is not clear, so say which it is (--site-columns)', {
        topic: 'table',
      });

    const others = content.leading
      .filter(
        (index) =>
          table.headings[index] &&
          !this.place.flat().includes(index) &&
          !namesCode(table.headings[index]),
      )
      .filter((index) => content.mostly(index, isNumber))
      .slice(0, MOST_COVARIATES);
    const kept = [...this.place, ...choices, ...others.map((index) => [index])];
    const rows: Row[] = [];
    await scanRows(table, (cells, line) => {
      const texts = kept.map((columns, k) =>
        columns
          .map((index) => tidy(cells[index]))
          .join(k < 2 ? ' ' : '-')
          .trim(),
      );
      requireAtMost('sites', rows.push({ cells: texts, line }));
    });
    const textOf = (k: number): CoordinateText => ({
      heading: table.headings[kept[k][0]],
      cells: rows.map(({ cells }) => cells[k]),
      lineOf: (i) => rows[i].line,
    });
    const assumed = guessed !== named && !given.x && !given.y;
    if (assumed)
      this.notes.push(
        `In the table of sites, the longitudes are taken from ${textOf(0).heading} and the latitudes from ${textOf(1).heading} (--site-columns).`,
      );
    const reading = assumed
      ? { ...options, coordinates: options.coordinates ?? ('degrees' as const) }
      : options;
    this.coordinates = coordinatesFrom([textOf(0), textOf(1)], table.sheet.decimal, reading);
    this.numbers = others.flatMap((index, k): typeof this.numbers => {
      const { heading, cells } = textOf(2 + choices.length + k);
      const reader = new NumberReader(
        heading,
        options.decimal ?? table.marks[index] ?? table.sheet.decimal,
        options,
      );
      const values = Float64Array.from(cells, (cell, i) =>
        isNumber(cell) && !UNKNOWN.test(cell) && !isMissing(cell, options)
          ? reader.read(cell, rows[i].line)
          : NaN,
      );
      // Most such columns are never used, so a doubtful one must not stop the data from opening.
      return reader.fault ? [] : [[heading, values]];
    });
    this.ids = choices.map((columns, k) => {
      const { cells } = textOf(k + 2);
      const known = new Map<string, number[]>();
      cells
        .map(loose)
        .forEach((key, row) => cells[row] && (known.get(key)?.push(row) ?? known.set(key, [row])));
      return { columns, cells, known };
    });
  }

  readonly has = (id: string): boolean => {
    const key = loose(id);
    return this.ids.some(({ known }) => known.has(key));
  };

  /** Settles on the column of ids that has most of `wanted`. */
  match(wanted: string[]): void {
    const keys = [...new Set(wanted)].map(loose);
    const counts = this.ids.map(({ known }) => keys.filter((key) => known.has(key)).length);
    const best = counts.indexOf(Math.max(...counts));
    this.ids = [this.ids[best]];
    this.used = this.ids[0].columns;
    const names = this.used.map((index) => nameOf(this.table.headings, index));
    if (best > 0)
      this.notes.push(
        `In the table of sites, the ids are taken from ${someOf(names)}, which matches best (--site-columns).`,
      );
  }

  /** Only the rows that could be about `wanted`, since a list may be long and the files many. */
  positionsFor(wanted: string[]): Positions {
    const [{ cells, known }] = this.ids;
    const { x, y, unit, notes } = this.coordinates;
    const rows = [...new Set(wanted.map(loose))].flatMap((key) => known.get(key) ?? []);
    return {
      ids: rows.map((row) => cells[row]),
      x: Float64Array.from(rows, (row) => x[row]),
      y: Float64Array.from(rows, (row) => y[row]),
      unit,
      notes: [...this.notes, ...notes],
    };
  }

  readonly covariatesOf = (wanted: string[]): Covariates => {
    const [{ cells, known }] = this.ids;
    const rows = wanted.map((id) => {
      const alike = known.get(loose(id)) ?? [];
      return alike.find((row) => cells[row] === id) ?? alike[0];
    });
    return Object.fromEntries(
      this.numbers.map(([heading, byRow]) => [
        heading,
        Float64Array.from(rows, (row) => byRow[row] ?? NaN),
      ]),
    );
  };

  /** Every row, in order, and numbered if there are no ids. */
  places(): Positions & { covariates: Covariates } {
    const { notes, ...coordinates } = this.coordinates;
    return {
      ...coordinates,
      ids: this.ids.at(0)?.cells ?? Array.from(coordinates.x, (_, row) => String(row + 1)),
      covariates: Object.fromEntries(this.numbers),
      notes: [...this.notes, ...notes],
    };
  }

  guess(): TableGuess['sites'] {
    const [site, x, y] = [this.used ?? [], ...this.place].map((columns) =>
      columns.map((index) => nameOf(this.table.headings, index)).join('+'),
    );
    return { ...excerptOf(this.table), roles: { site, x, y } };
  }
}
