/**
 * Empirical χ (Coles, Heffernan and Tawn 1999) for several kinds of pair at several levels, with its
 * sampling noise. kernels/assembly/portable/weighing.ts works it out.
 */
import { inKernel } from '../kernels/kernel';
import { type Facts, knownOf } from '../kernels/known';
import {
  COUNT_CHI,
  COUNT_NOISE,
  COUNT_VARIANCE,
  COUNT_WEIGHT,
  Counting,
  Known,
} from '../kernels/layout';
import { type Address, type Machine, putRecord } from '../kernels/machine';
import { type ModelId, quickChi } from '../processes';
import { type Dependence, scaledDistance, shapeOf } from '../processes/dependence';
import { levelsAbove, type Tallying } from './tallies';
import type { EmpiricalCounts } from './window-counts';

/** A lag in cells, and its share among the pairs of a kind. */
export interface Offset {
  dx: number;
  dy: number;
  share: number;
}

/** As the kernels keep them. */
export interface ChiCounts {
  tallying: Tallying;
  kinds: (readonly Offset[])[];
  values: Float32Array;
}

/** One χ. */
export interface Count {
  offsets: readonly Offset[];
  level: number;
  chi: number;
  /** What each block of time adds to it. The products of two such lists sum to their covariance. */
  noise: number[];
  /** With the pattern of a binomial count and the overall size of the noise. It is far steadier. */
  variance: number;
  /** In the correction of an estimate. */
  weight: number;
}

export interface Tally {
  offsets: readonly Offset[];
  /** As a `PairCounter` adds them. */
  counts: Int32Array;
}

export type RecordSize = Pick<EmpiricalCounts, 'inflation' | 'observationsPerSite'>;

export const recordFacts = ({ inflation, observationsPerSite }: RecordSize): Facts => ({
  [Known.Inflation]: inflation,
  [Known.ObservationsPerSite]: observationsPerSite,
});

/** The words of one kind in a window's counts, and in its tallies. */
export const countWords = ({ blocks }: Tallying): number => COUNT_NOISE + 4 * blocks;
export const tallyWords = ({ blocks }: Tallying): number => 8 * blocks;

/** The address of a `Counting`. */
export function putCounting(
  machine: Machine,
  { tallying, kinds }: Omit<ChiCounts, 'values'>,
): Address {
  const starts = new Int32Array(kinds.length + 1);
  kinds.forEach(({ length }, kind) => (starts[kind + 1] = starts[kind] + length));
  return putRecord(machine, {
    [Counting.Kinds]: kinds.length,
    [Counting.Blocks]: tallying.blocks,
    [Counting.Depth]: tallying.levels.length,
    [Counting.Fields]: tallying.fields,
    [Counting.Levels]: machine.put(Float32Array.of(...levelsAbove(tallying.tau), tallying.tau)),
    [Counting.Starts]: machine.put(starts),
    [Counting.Offsets]: machine.put(
      Float32Array.from(kinds.flat().flatMap(({ dx, dy, share }) => [dx, dy, share])),
    ),
  });
}

/** `values` has the number observed in each block. */
export function chiCountsFrom(
  tallying: Tallying,
  tallies: readonly Tally[],
  values: Int32Array,
  record: RecordSize,
): ChiCounts {
  const [{ blocks, levels }, size] = [tallying, tallyWords(tallying)];
  const fours = new Int32Array(size * (tallies.length + 1));
  tallies.forEach(({ counts }, kind) => {
    for (let row = 0; row < 2 * levels.length; row++) {
      const at = size * kind + (row < levels.length ? row : size / 2 + row - levels.length);
      for (let block = 0; block < blocks; block++)
        fours[at + 4 * block] = counts[row * blocks + block];
    }
  });
  values.forEach((count, block) => fours.fill(count, size * tallies.length + 4 * block));
  const kinds = tallies.map(({ offsets }) => offsets);
  return inKernel((kernel) => {
    const bytes = 4 * kinds.length * countWords(tallying);
    const [known, out] = [kernel.put(knownOf([recordFacts(record)])), kernel.reserve(bytes)];
    kernel.dispatch(
      'weighCounts',
      1,
      known,
      putCounting(kernel, { tallying, kinds }),
      kernel.put(fours),
      out,
    );
    return { tallying, kinds, values: kernel.keep(out, bytes) };
  });
}

/** By kind and then by level. A kind that lacks an exceedance at some level is left out. */
export function countsIn({ tallying, kinds, values }: ChiCounts): Count[] {
  return kinds.flatMap((offsets, kind) => {
    const own = values.subarray(kind * countWords(tallying));
    return (own[COUNT_WEIGHT] > 0 ? tallying.levels : []).map((level, lane) => ({
      offsets,
      level,
      chi: own[COUNT_CHI + lane],
      noise: Array.from(
        { length: tallying.blocks },
        (_, block) => own[COUNT_NOISE + 4 * block + lane],
      ),
      variance: own[COUNT_VARIANCE + lane],
      weight: own[COUNT_WEIGHT + lane],
    }));
  });
}

/** A model's χ for a count. */
export function fittedCount(
  model: ModelId,
  dependence: Dependence,
  { offsets, level }: Count,
): number {
  const [shape, measure] = [shapeOf(dependence), quickChi(model, level)];
  return offsets.reduce(
    (sum, { dx, dy, share }) => sum + share * measure(scaledDistance(shape, dx, dy), dependence),
    0,
  );
}
