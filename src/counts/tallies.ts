/** Joint exceedances of pairs of sites, by level and by block of time. */
import { leastExcessAt, type Packed } from '../data/packed';
import { clamp } from '../math/summary';

/** Of the tail above τ. At τ = 0.9 they are once in 10, 25 and 100. */
const TAIL_SHARES = [1, 0.4, 0.1];

/** A level with fewer exceedances at a site is not counted. */
const FEWEST_EXCEEDANCES = 4;

const countedLevels = (tau: number, fields: number): number[] =>
  TAIL_SHARES.map((share) => Number((1 - share * (1 - tau)).toFixed(6))).filter(
    (level) => fields * (1 - level) >= FEWEST_EXCEEDANCES - 1e-9,
  );

/** Enough to judge the noise by, and few enough to outlast a spell. */
const blockCountFor = (fields: number): number => clamp(Math.round(fields / 25), 10, 24);

/** Counts the pairs of one set of sites. A tally has joint exceedances by level and block, then trials likewise. */
export class PairCounter {
  readonly levels: number[];
  readonly blocks: number;
  readonly tallyLength: number;
  private readonly blockAt: Uint8Array;
  /** For each exceedance, how many of the levels it passes. */
  private readonly grades: Uint8Array;
  /** Each site's exceedances by grade and block. */
  private readonly singles: Int32Array;
  /** The grades of the `marked` site, by time. */
  private readonly marks: Uint8Array;
  private marked = -1;
  private readonly scratch: Int32Array;

  constructor(readonly data: Packed) {
    const { count, starts, times, excesses, problems } = data;
    const [levels, blocks] = [countedLevels(data.tau, count), blockCountFor(count)];
    [this.levels, this.blocks, this.tallyLength] = [levels, blocks, 2 * levels.length * blocks];
    this.blockAt = Uint8Array.from({ length: count }, (_, t) => Math.floor((t * blocks) / count));
    this.marks = new Uint8Array(count);
    this.grades = new Uint8Array(times.length);
    const size = (levels.length + 1) * blocks;
    this.scratch = new Int32Array(2 * size);
    this.singles = new Int32Array(problems.length * size);
    for (const level of levels) {
      const least = leastExcessAt(data.tau, level);
      for (let i = 0; i < excesses.length; i++) this.grades[i] += +(excesses[i] > least);
    }
    for (let site = 0; site < problems.length; site++) {
      for (let i = starts[site]; i < starts[site + 1]; i++)
        this.singles[site * size + this.grades[i] * blocks + this.blockAt[times[i]]] +=
          this.weightAt(i);
    }
  }

  /** In a resample, a field counts as often as it was drawn. */
  private weightAt(exceedance: number): number {
    return this.data.repeats?.[this.data.times[exceedance]] ?? 1;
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
  private dropUnseen(site: number, other: number, trials: number): void {
    const {
      data: { starts, times, gaps, observed },
      scratch,
      grades,
      blockAt,
      blocks,
    } = this;
    for (let i = starts[site]; gaps[other] >= 0 && i < starts[site + 1]; i++)
      if (!observed[gaps[other] + times[i]])
        scratch[trials + grades[i] * blocks + blockAt[times[i]]] -= this.weightAt(i);
  }

  /** Adds to the tally that begins at `at`. It is quickest if `site` changes seldom. */
  addPair(site: number, other: number, tallies: Float64Array, at: number): void {
    const {
      data: { problems, starts, times, repeats },
      marks,
      grades,
      blockAt,
      blocks,
      scratch,
      singles,
    } = this;
    if (problems[site] > 0 || problems[other] > 0) return;
    this.mark(site);
    const size = scratch.length / 2;
    for (let k = blocks; k < size; k++) {
      scratch[k] = 0;
      scratch[size + k] = singles[site * size + k] + singles[other * size + k];
    }
    for (let i = starts[other], end = starts[other + 1]; i < end; i++) {
      const t = times[i];
      scratch[Math.min(marks[t], grades[i]) * blocks + blockAt[t]] += repeats ? 2 * repeats[t] : 2;
    }
    this.dropUnseen(site, other, size);
    this.dropUnseen(other, site, size);
    // What passes a level passes those below it too.
    for (let half = 0; half < 2; half++) {
      const [from, to] = [half * size, at + half * (size - blocks) - blocks];
      for (let k = size - 1; k >= blocks; k--) {
        tallies[to + k] += scratch[from + k];
        scratch[from + k - blocks] += scratch[from + k];
      }
    }
  }

  /** Adds a usable site's number of values in each block. */
  addValues(site: number, out: Float64Array, at: number): void {
    const {
      data: { problems, gaps, observed, count },
      blockAt,
      blocks,
    } = this;
    if (problems[site] > 0) return;
    if (gaps[site] < 0) for (let b = 0; b < blocks; b++) out[at + b] += count / blocks;
    else for (let t = 0; t < count; t++) out[at + blockAt[t]] += observed[gaps[site] + t];
  }
}
