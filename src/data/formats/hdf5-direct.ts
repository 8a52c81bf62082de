/** Reads the deflated chunks of a large dataset without the library, which is slower and has one thread. */
import type { Dataset } from 'h5wasm';
import type { Executor } from '../../jobs/executor';
import { giveBack } from '../../math/buffer-pool';
import { type NumberArray, product, stridesOf } from '../cf/container';
import { type ByteSource, joined } from '../source';
import { copyChunk, originsIn } from './chunks';
import { type ChunkIndex, chunkIndexOf } from './hdf5-index';
import { type Deflated, INFLATE, inflateChunks } from './inflate-task';

/** Gives nothing where the library must do it: for chunks that were never written, or are damaged. */
export type DirectRead = (
  start: number[],
  count: number[],
  executor?: Executor,
) => Promise<NumberArray | undefined>;

type Maker = Float32ArrayConstructor;
const TYPES: Partial<Record<string, unknown>> = {
  '<b': Int8Array,
  '<B': Uint8Array,
  '<h': Int16Array,
  '<H': Uint16Array,
  '<i': Int32Array,
  '<I': Uint32Array,
  '<f': Float32Array,
  '<d': Float64Array,
};

/** The numbers of the filters: deflate, alone or after the shuffle. */
const PIPELINES = ['1', '2,1'];

/** Values in a dataset, below which the index does not repay its reading, and bytes in a chunk. */
const [LEAST_VALUES, MOST_CHUNK_BYTES] = [2 ** 16, 2 ** 26];

/** Bytes between two chunks that are read anyway, rather than making another read. */
const BRIDGE = 2 ** 14;

function readChunks(
  source: ByteSource,
  { starts, lengths }: ChunkIndex,
  places: number[],
): Pick<Deflated, 'bytes' | 'spans'> {
  const runs: { start: number; end: number; at: number }[] = [];
  const spans = places.map((place) => {
    const [start, last] = [starts[place], runs.at(-1)];
    const run =
      last && start >= last.end && start < last.end + BRIDGE
        ? last
        : { start, end: start, at: last ? last.at + last.end - last.start : 0 };
    if (run !== last) runs.push(run);
    run.end = start + lengths[place];
    return [run.at + start - run.start, lengths[place]];
  });
  const pieces = runs.map(({ start, end }) => source.read(start, end - start));
  return { bytes: pieces.length === 1 ? pieces[0] : joined(pieces), spans };
}

export function directRead(source: ByteSource, dataset: Dataset): DirectRead | undefined {
  const { shape, chunks, size: each } = dataset.metadata;
  const [Values, pipeline] = [
    typeof dataset.dtype === 'string' && (TYPES[dataset.dtype] as Maker | undefined),
    dataset.filters.map(({ id }) => id).join(),
  ];
  if (
    !Values ||
    !shape ||
    !chunks ||
    product(shape) < LEAST_VALUES ||
    !PIPELINES.includes(pipeline)
  )
    return undefined;
  const [size, counts] = [
    each * product(chunks),
    shape.map((length, d) => Math.ceil(length / chunks[d])),
  ];
  // A reference to an object is its address.
  const address = dataset
    .create_reference()
    .ref_data.reduceRight((sum, byte) => 256 * sum + byte, 0);
  const index = size <= MOST_CHUNK_BYTES && chunkIndexOf(source, address, counts, chunks);
  if (!index) return undefined;
  const [strides, stride] = [stridesOf(counts), stridesOf(chunks)];

  return async (start, count, executor) => {
    const origins = originsIn(start, count, chunks);
    const places = origins.map((origin) =>
      origin.reduce((sum, first, d) => sum + (first / chunks[d]) * strides[d], 0),
    );
    if (
      places.some(
        (place) =>
          !(
            index.lengths[place] > 0 &&
            index.lengths[place] < 2 * size + 64 &&
            index.starts[place] < source.size
          ),
      )
    )
      return undefined;
    const input = (): Deflated => ({
      ...readChunks(source, index, places),
      size,
      shuffled: pipeline === '1' ? 1 : each,
    });
    const bytes = executor
      ? (await executor.run(INFLATE, input, undefined)).output
      : inflateChunks(input());
    if (!bytes) return undefined;
    const values = new Values(bytes.buffer as ArrayBuffer, 0, bytes.length / each);
    // Whole chunks that follow one another are in order already.
    if (
      values.length === product(count) &&
      count.every((length, d) => d === 0 || length === chunks[d])
    )
      return values;
    const out = new Values(product(count));
    origins.forEach((origin, i) =>
      copyChunk(
        { values: values.subarray((i * size) / each), origin, shape: chunks, stride },
        out,
        start,
        count,
      ),
    );
    giveBack(values.buffer);
    return out;
  };
}
