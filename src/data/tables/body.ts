/** Picks the rows of data from a sheet as it goes by, and leaves out what lies between and after them. */
import { Question } from '../dataset';
import { someOf } from '../refusal';
import { type Frame, isHashedData } from './frame';
import { siteRank, UNNAMED, wordsOf } from './hints';
import { fits, isComment, isFigure, isRuler, SUMMARY } from './pattern';
import { filled, type Row, type Sheet, tidy, type Visit } from './sheet';

/** Whether two headings differ in just one word, as where each site's series has its own number. */
export function areAlike(a: string, b: string): boolean {
  const [ours, theirs] = [wordsOf(a), wordsOf(b)];
  return (
    ours.length > 1 &&
    ours.length === theirs.length &&
    ours.filter((word, i) => word !== theirs[i]).length === 1
  );
}

const isRemark = (cells: string[]): boolean =>
  SUMMARY.test(cells.find(Boolean) ?? '') || (filled(cells) === 1 && /^\D.* /.test(cells[0]));

export class Body {
  /** Where each of the first headings is, under the latest row of them. */
  private order: number[] | undefined;
  /** Rows that are left out if no data follow them. */
  private held: Row[] = [];
  private previous: string[] = [];
  private readonly repeated: Set<string>;
  private readonly oddities = new Map<string, { line: number; count: number }>();
  private readonly unmatched = new Set<string>();

  /** Rows reach `visit` with a cell for each heading, not yet tidied. A `sample` may have broken rows. */
  constructor(
    private readonly frame: Frame,
    private readonly sheet: Sheet,
    private readonly visit: Visit,
    private readonly sample: boolean = false,
  ) {
    this.repeated = new Set(frame.above.map(({ cells }) => cells.join()));
  }

  readonly take: Visit = (raw, line) => {
    const { headings, lead, firstLine } = this.frame;
    if (line < firstLine) return;
    const usual =
      raw.length === headings.length &&
      !this.order &&
      this.frame.merged === 0 &&
      this.held.length === 0 &&
      /^ *-?\d(?!\d*[sdn]$)/.test(raw[lead]) &&
      (lead === 0 || !(raw[0] === headings[0] || /^\s*#/.test(raw[0]) || SUMMARY.test(raw[0])));
    if (usual) this.visit(raw, line);
    else this.consider(raw.map(tidy), line);
  };

  private consider(cells: string[], line: number): void {
    const { frame } = this;
    if (filled(cells) === 0 || this.repeated.has(cells.join())) return;
    if (isComment(cells)) {
      const bare = cells.with(0, cells[0].slice(1));
      const numberedId = siteRank(frame.headings[0]) < UNNAMED && /^\d+$/.test(bare[0]);
      const whole = numberedId && cells.length === frame.length && fits(bare, frame);
      if (!whole && !isHashedData(cells, frame)) return;
      this.count('starts with # but is like the other rows, and is read as data', line);
    } else if (!isFigure(cells[frame.lead] ?? '')) {
      if (isRuler(cells)) return;
      if (cells.includes(frame.headings[frame.lead] || '\n')) return this.startBlock(cells);
    }
    if (isRemark(cells) && this.held.length < 1000) return void this.held.push({ cells, line });
    // What stands between rows of data is data, unless it is a line of words.
    for (const row of this.held.splice(0)) {
      if (filled(row.cells) > 1) this.pass(row.cells, row.line);
      else this.count('is not data and is left out', row.line);
    }
    this.pass(cells, line);
  }

  /** The headings come again for each site in some files, and not always the same. */
  private startBlock(cells: string[]): void {
    const { headings } = this.frame;
    const order = headings.map((heading, i) => {
      if (cells[i] === heading) return i;
      if (cells.includes(heading)) return cells.indexOf(heading);
      return cells.findIndex((cell) => !headings.includes(cell) && areAlike(cell, heading));
    });
    for (const [i, cell] of cells.entries())
      if (cell && !order.includes(i)) this.unmatched.add(cell);
    const same = cells.length === headings.length && order.every((from, i) => from === i);
    this.order = same ? undefined : order;
  }

  private pass(given: string[], line: number): void {
    const { headings, merged } = this.frame;
    let cells = this.order?.map((from) => given[from] ?? '') ?? given;
    const indent = cells.findIndex(Boolean);
    if (indent <= merged && this.previous.slice(0, Math.max(0, indent)).some(Boolean)) {
      cells = [...this.previous.slice(0, indent), ...cells.slice(indent)];
      this.count('starts with blank cells, which are taken to repeat those above', line);
    }
    this.previous = cells;
    if (filled(cells.slice(headings.length)) > 0) {
      if (this.sample && !this.sheet.ragged) return;
      if (!this.sheet.ragged)
        throw new Question(
          `line ${line} has ${cells.length} cells, but there are only ${headings.length} headings`,
          { topic: 'table' },
        );
      this.count('has a cell under no heading, which is left out', line);
      if (filled(cells.slice(0, headings.length)) === 0) return;
    }
    if (!this.sheet.ragged && cells.length <= headings.findLastIndex(Boolean))
      this.count('ends early, as if cut short; the absent cells count as missing', line);
    this.visit(
      headings.map((_, i) => cells[i] ?? ''),
      line,
    );
  }

  private count(what: string, line: number): void {
    const oddity = this.oddities.get(what) ?? { line, count: 0 };
    oddity.count++;
    this.oddities.set(what, oddity);
  }

  /** What was out of the ordinary, once every row has been taken. */
  notes(): string[] {
    const remarks = this.held.slice(0, 5).map(({ cells, line }) => {
      return `Line ${line}, "${cells.find(Boolean)?.slice(0, 80)}", is not data and is left out.`;
    });
    const oddities = [...this.oddities].map(
      ([what, { line, count }]) =>
        `Line ${line}${count > 1 ? `, like ${count - 1} more,` : ''} ${what}.`,
    );
    const blocks = `Left out, as under later headings that match none of the first: ${someOf([...this.unmatched])}.`;
    return [...remarks, ...oddities, ...(this.unmatched.size > 0 ? [blocks] : [])];
  }
}
