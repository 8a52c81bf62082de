/** Copies the wanted part of a variable into place, a block at a time, so memory stays bounded. */
import type { Executor } from '../../jobs/executor';
import { borrow, giveBack } from '../../math/buffer-pool';
import { product, stridesOf, type Variable } from './container';
import { unpack } from './unpack';

const BLOCK_VALUES = 2 ** 20;
/** Unwanted indices that are read anyway, rather than making another read. */
const BRIDGE = 8;

type Run = [start: number, count: number];

/** Runs that cover the wanted indices without crossing a multiple of `length`. */
function runsOf(offsets: Int32Array, length: number, chunk: number): Run[] {
  const runs: Run[] = [];
  offsets.forEach((offset, i) => {
    if (offset < 0) return;
    const last = runs.at(-1);
    const near = last && i - last[0] - last[1] < Math.max(BRIDGE, chunk);
    if (near && Math.floor(last[0] / length) === Math.floor(i / length)) last[1] = i - last[0] + 1;
    else runs.push([i, 1]);
  });
  return runs;
}

/** For each dimension, runs of whole chunks, shortened from the outermost in until blocks are small. */
function blocksOf({ chunks }: Variable, offsets: Int32Array[]): Run[][] {
  const runs = offsets.map((targets, d) => runsOf(targets, Infinity, chunks[d]));
  for (let d = 0; d < runs.length; d++) {
    const longest = runs.map((axisRuns) =>
      axisRuns.reduce((most, [, count]) => Math.max(most, count), 1),
    );
    if (product(longest) <= BLOCK_VALUES) break;
    const fitting = Math.floor((BLOCK_VALUES * longest[d]) / product(longest) / chunks[d]);
    runs[d] = runsOf(offsets[d], Math.max(1, fitting) * chunks[d], chunks[d]);
  }
  return runs;
}

export interface Loading {
  variable: Variable;
  /** Each value goes to the sum of its indices' offsets, unless one of them is negative. */
  offsets: Int32Array[];
  alsoMissing: number[];
  /** Whether nothing else has been loaded into the same array. */
  first: boolean;
  executor?: Executor;
  /** Called after each block, with the share of them done. */
  onProgress: (share: number) => Promise<void>;
}

const areDistinct = (offsets: Int32Array): boolean =>
  offsets.sort().every((offset, i) => offset !== offsets[i - 1]);

function copyRun(
  values: Float32Array,
  from: number,
  out: Float32Array,
  to: number,
  offsets: Int32Array,
): void {
  for (let i = 0; i < offsets.length; i++) {
    const at = to + offsets[i];
    if (offsets[i] >= 0 && Number.isNaN(out[at])) out[at] = values[from + i];
  }
}

/** Fills only what is still missing in `out`, so the first of two values for one place stays. */
export async function loadInto(
  out: Float32Array,
  { variable, offsets, alsoMissing, first, executor, onProgress }: Loading,
): Promise<void> {
  const runs = blocksOf(variable, offsets);
  const counts = runs.map(({ length }) => length);
  const blocks = product(counts);
  // Where no place gets two values, whole rows can be copied at once.
  const alone =
    first && offsets.every((targets) => areDistinct(targets.filter((offset) => offset >= 0)));
  for (let block = 0; block < blocks; block++) {
    const box = stridesOf(counts).map(
      (stride, d) => runs[d][Math.floor(block / stride) % counts[d]],
    );
    const shape = box.map(([, count]) => count);
    const stored = await variable.read(
      box.map(([start]) => start),
      shape,
      executor,
    );
    const values = borrow(stored.length);
    unpack(variable, stored, values, alsoMissing);
    const strides = stridesOf(shape);
    const targets = box.map(([start, count], d) => offsets[d].subarray(start, start + count));
    const last = targets[targets.length - 1];
    const adjacent = alone && last[0] >= 0 && last.every((offset, i) => offset === last[0] + i);
    const copy = (depth: number, from: number, to: number): void => {
      const places = targets[depth];
      if (depth === shape.length - 1 && adjacent)
        return out.set(values.subarray(from, from + places.length), to + places[0]);
      if (depth === shape.length - 1) return copyRun(values, from, out, to, places);
      for (let i = 0; i < places.length; i++)
        if (places[i] >= 0) copy(depth + 1, from + i * strides[depth], to + places[i]);
    };
    copy(0, 0, 0);
    giveBack(values.buffer);
    await onProgress((block + 1) / blocks);
  }
}
