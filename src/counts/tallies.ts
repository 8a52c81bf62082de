/** Joint exceedances of pairs of sites, by level and by block of time. */
import { leastExcessAt, type Packed } from '../data/packed';
import { MAX_BLOCKS } from '../kernels/layout';
import { clamp } from '../math/summary';

/** Of the tail above τ. At τ = 0.9 they are once in 10, 25 and 100. */
const TAIL_SHARES = [1, 0.4, 0.1];

/** A level with fewer exceedances at a site is not counted. */
const FEWEST_EXCEEDANCES = 4;

/** Those that are counted where the record is long enough. */
export const levelsAbove = (tau: number): number[] =>
  TAIL_SHARES.map((share) => Number((1 - share * (1 - tau)).toFixed(6)));

/** How a record is counted. */
export interface Tallying {
  tau: number;
  fields: number;
  levels: number[];
  blocks: number;
  /** Each field's block. */
  blockAt: Uint8Array;
}

export function tallyingOf({ tau, count }: Pick<Packed, 'tau' | 'count'>): Tallying {
  const levels = levelsAbove(tau).filter(
    (level) => count * (1 - level) >= FEWEST_EXCEEDANCES - 1e-9,
  );
  // Enough to judge the noise by, and few enough to outlast a spell.
  const blocks = clamp(Math.round(count / 25), 10, MAX_BLOCKS);
  const blockAt = new Uint8Array(count).map((_, t) => Math.floor((t * blocks) / count));
  return { tau, fields: count, levels, blocks, blockAt };
}

/** Counts the pairs of one set of sites. A tally has joint exceedances by level and block, then trials likewise. */
export class PairCounter {
  readonly tallying: Tallying;
  readonly blocks: number;
  readonly tallyLength: number;
  private readonly blockAt: Uint8Array;
  private readonly blockLengths: Int32Array;
  /** For each exceedance, how many of the levels it passes. */
  private readonly grades: Uint8Array;
  /** Each site's exceedances by level and block. */
  private readonly singles: Int32Array;
  /** The grades of the `marked` site, by time. */
  private readonly marks: Uint8Array;
  private marked = -1;

  constructor(readonly data: Packed) {
    const { count, starts, times, excesses, problems } = data;
    this.tallying = tallyingOf(data);
    const { levels, blocks, blockAt } = this.tallying;
    [this.blocks, this.blockAt, this.tallyLength] = [blocks, blockAt, 2 * levels.length * blocks];
    this.blockLengths = new Int32Array(blocks);
    for (const block of blockAt) this.blockLengths[block]++;
    this.marks = new Uint8Array(count);
    this.grades = new Uint8Array(times.length);
    const size = levels.length * blocks;
    this.singles = new Int32Array(problems.length * size);
    for (const level of levels) {
      const least = leastExcessAt(data.tau, level);
      for (let i = 0; i < excesses.length; i++) this.grades[i] += +(excesses[i] > least);
    }
    for (let site = 0; site < problems.length; site++) {
      for (let i = starts[site]; i < starts[site + 1]; i++)
        this.book(this.singles, site * size, times[i], this.grades[i], 1);
    }
  }

  /** Adds `amount` at the lowest `grade` levels. In a resample, a field counts as often as it was drawn. */
  private book(into: Int32Array, at: number, t: number, grade: number, amount: number): void {
    const {
      blocks,
      data: { repeats },
    } = this;
    const weighed = repeats ? amount * repeats[t] : amount;
    for (let l = 0, k = at + this.blockAt[t]; l < grade; l++, k += blocks) into[k] += weighed;
  }

  private mark(site: number): void {
    const {
      data: { starts, times },
      marks,
      grades,
      marked,
    } = this;
    if (site === marked) return;
    for (let i = starts[marked]; marked >= 0 && i < starts[marked + 1]; i++) marks[times[i]] = 0;
    for (let i = starts[site]; i < starts[site + 1]; i++) marks[times[i]] = grades[i];
    this.marked = site;
  }

  /** Takes from the trials those exceedances of `site` at which `other` is missing. */
  private dropUnseen(site: number, other: number, tallies: Int32Array, trials: number): void {
    const { starts, times, gaps, observed } = this.data;
    for (let i = starts[site]; gaps[other] >= 0 && i < starts[site + 1]; i++)
      if (!observed[gaps[other] + times[i]])
        this.book(tallies, trials, times[i], this.grades[i], -1);
  }

  /** Adds to the tally that begins at `at`. It is quickest if `site` changes seldom. */
  addPair(site: number, other: number, tallies: Int32Array, at: number): void {
    const {
      data: { problems, starts, times },
      marks,
      grades,
      singles,
    } = this;
    if (problems[site] > 0 || problems[other] > 0) return;
    this.mark(site);
    for (let i = starts[other], end = starts[other + 1]; i < end; i++) {
      const t = times[i];
      if (marks[t] > 0) this.book(tallies, at, t, Math.min(marks[t], grades[i]), 2);
    }
    const size = this.tallyLength >> 1;
    const trials = at + size;
    for (let k = 0; k < size; k++)
      tallies[trials + k] += singles[site * size + k] + singles[other * size + k];
    this.dropUnseen(site, other, tallies, trials);
    this.dropUnseen(other, site, tallies, trials);
  }

  /** Adds a usable site's number of values in each block. */
  addValues(site: number, out: Int32Array, at: number): void {
    const {
      data: { problems, gaps, observed, count },
      blockAt,
      blocks,
    } = this;
    if (problems[site] > 0) return;
    if (gaps[site] < 0) for (let b = 0; b < blocks; b++) out[at + b] += this.blockLengths[b];
    else for (let t = 0; t < count; t++) out[at + blockAt[t]] += observed[gaps[site] + t];
  }
}
