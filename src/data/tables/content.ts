/** What the columns of a sample hold, by which guesses from their headings are checked. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { keyOf } from './hints';
import { isMissing, isNumber } from './numbers';
import { LEADING } from './pattern';

/** Enough cells to tell a column's kind. */
const GLANCE = 300;

export class Content {
  /** The columns that may be something other than values. */
  readonly leading: number[];
  private readonly glances = new Map<number, string[]>();
  private readonly counts = new Map<string, number>();

  constructor(
    readonly headings: string[],
    readonly rows: string[][],
    private readonly options: ReadOptions,
  ) {
    // Details of the sites can follow their values.
    this.leading = [...headings.keys()].filter((i) => i < LEADING || i >= headings.length - 10);
  }

  /** Cells from all down a column that are not missing. */
  present(index: number): string[] {
    let cells = this.glances.get(index);
    if (!cells) {
      const all = this.rows.map((row) => row[index]).filter(Boolean);
      // An odd stride does not fall in step with most cycles.
      const stride = Math.floor(all.length / GLANCE) | 1;
      cells = all.filter((cell, i) => i % stride === 0 && !isMissing(cell, this.options));
      this.glances.set(index, cells);
    }
    return cells;
  }

  /** Whether there are cells, and all but a few pass. */
  mostly(index: number, test: (cell: string) => boolean, share: number = 0.9): boolean {
    const cells = this.present(index);
    return cells.length > 0 && cells.filter(test).length >= share * cells.length;
  }

  /** Whether a column holds numbers rather than names. An empty column does. */
  isNumeric(index: number): boolean {
    return this.present(index).length === 0 || this.mostly(index, isNumber, 0.5);
  }

  isWhole(index: number, low: number = -Infinity, high: number = Infinity): boolean {
    return this.mostly(
      index,
      (cell) => /^-?\d+(\.0+)?$/.test(cell) && +cell >= low && +cell <= high,
    );
  }

  /** Whether its cells could name things: words or whole numbers, and hardly any blank. */
  isLabel(index: number): boolean {
    const blank = this.rows.filter((row) => !row[index]).length;
    return (
      10 * blank < this.rows.length && (this.isWhole(index) || !this.mostly(index, isNumber, 0.5))
    );
  }

  /** The number of different combinations of cells. */
  distinct(...indices: number[]): number {
    const count =
      this.counts.get(indices.join()) ??
      new Set(this.rows.map((row) => indices.map((index) => row[index]).join('\t'))).size;
    this.counts.set(indices.join(), count);
    return count;
  }

  private changes(index: number): [string, string][] {
    return this.rows.flatMap((row, i) => {
      const before = this.rows[Math.max(0, i - 1)][index];
      return before === row[index] ? [] : [[before, row[index]] as [string, string]];
    });
  }

  /** Whether it mostly goes up by one when it changes, as days and row numbers do. */
  countsUp(index: number): boolean {
    const changes = this.changes(index);
    const ups = changes.filter(([from, to]) => +to === +from + 1).length;
    return ups > 0 && ups >= 0.7 * changes.length;
  }

  isRowNumber(index: number): boolean {
    return (
      this.rows.length > 2 && this.distinct(index) === this.rows.length && this.countsUp(index)
    );
  }

  /** Whether its cells come in blocks or take turns, as ids do and measurements do not. */
  isOrderly(index: number): boolean {
    const kinds = this.distinct(index);
    const steps = new Set(this.changes(index).map((pair) => pair.join('\t'))).size;
    return 2 * kinds <= this.rows.length && steps <= Math.min(3 * kinds, 0.6 * this.rows.length);
  }

  /** The column that an option names, or −1. */
  find(name: string): number {
    const { headings } = this;
    if (headings.includes(name)) return headings.indexOf(name);
    const number = Number(/^column ?(\d+)$/i.exec(name)?.[1]);
    if (number >= 1 && number <= headings.length) return number - 1;
    return keyOf(name) ? headings.findIndex((heading) => keyOf(heading) === keyOf(name)) : -1;
  }

  /** The columns that an option names, with "+" between them. None for an empty name. */
  named(name: string): number[] {
    const names = this.headings.includes(name) ? [name] : name.split('+');
    return names.filter(Boolean).map((part) => {
      if (this.find(part) >= 0) return this.find(part);
      throw new Question(
        `it has no column "${part}", only ${this.headings.slice(0, 30).join(', ')}`,
        { topic: 'table' },
      );
    });
  }
}
