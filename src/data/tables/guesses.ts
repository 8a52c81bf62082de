/** Keeps track of what has been made of the tables, to show with the result or with a question. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import type { ByteSource } from '../source';
import { type Columns, guessColumns, rolesOf } from './columns';
import type { Listing } from './listing';
import type { TableGuess } from './options';
import { isComment, LEADING } from './pattern';
import type { Sheet } from './sheet';
import { type Failure, isTable, type Shelf, titleOf } from './shelf';
import { contentOf, excerptOf, nameOf, type Table } from './table';

const NO_ROLES = { site: '', x: '', y: '' };

export class Guesses {
  listing: Listing | undefined;
  private found: Table | Failure | undefined;
  private columns: Columns | undefined;
  private readonly tables: string[];

  constructor(
    books: Map<ByteSource, Sheet[]>,
    private readonly shelf: Shelf,
    private readonly options: ReadOptions,
  ) {
    this.found = shelf.values.at(0)?.found;
    this.tables = [...books].flatMap(([source, sheets]) =>
      sheets.map((sheet) => titleOf(source, sheet)),
    );
  }

  readonly trying = (found: Table | Failure, columns?: Columns): void => {
    [this.found, this.columns] = [found, columns];
  };

  private sites(): TableGuess['sites'] {
    const found = this.shelf.sites?.found;
    return found && !isTable(found) ? { ...found.excerpt, roles: NO_ROLES } : this.listing?.guess();
  }

  /** `notes` are those of the reading, if it got that far. */
  current(notes?: string[]): TableGuess {
    const { found, tables, options } = this;
    const sheets = this.shelf.values.find((value) => value.found === found)?.sheets ?? [];
    const common = { sheets, tables, sites: this.sites(), plain: false };
    if (!found || !isTable(found)) {
      const excerpt = found?.excerpt ?? {
        name: '',
        headings: [],
        width: 0,
        headingLine: 0,
        rows: [],
      };
      return { ...common, ...excerpt, roles: { time: [], ...NO_ROLES }, values: [] };
    }
    // The user's own roles may be what failed.
    const columns =
      this.columns ?? guessColumns(contentOf([found], options), found, {}, () => false);
    const { headings, above, header } = found;
    return {
      ...common,
      ...excerptOf(found),
      roles: rolesOf(headings, columns),
      values: columns.values
        .filter((index) => index < LEADING && !columns.unlikely?.includes(index))
        .map((index) => nameOf(headings, index)),
      across: columns.across,
      plain:
        notes?.length === 0 &&
        above.every(({ cells, line }) => isComment(cells) || line === header?.line),
    };
  }

  attachedTo(error: unknown): unknown {
    if (error instanceof Question && error.about.topic === 'table')
      error.about.table = this.current();
    return error;
  }
}
