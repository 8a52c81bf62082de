/** Reads a Zarr array's values, with every chunk held to its shape. */
import * as zarr from 'zarrita';
import { inLanes } from '../../jobs/executor';
import { asNumbers, type NumberArray, product } from '../cf/container';
import { messageOf, Refusal } from '../refusal';
import { copyChunk, originsIn, spansOf } from './chunks';
import { MAX_MEMBERS, oversizedChunk, requireSmallChunk } from './limits';
import { bytesEach, type ZarrArray } from './zarr-array';

async function chunkAt(array: ZarrArray, place: number[]): Promise<zarr.Chunk<zarr.DataType>> {
  const chunk = await array.getChunk(place).catch((error: unknown) => {
    const cause = error instanceof zarr.CodecPipelineError ? error.cause : error;
    if (cause instanceof Refusal) throw cause;
    if (cause instanceof zarr.UnknownCodecError)
      throw new Refusal(
        `its chunks are encoded with ${cause.codec.replace('numcodecs.', '')}, so save it again with Blosc, Zstandard or zlib`,
      );
    throw new Refusal(`a chunk of it is damaged (${messageOf(cause)})`, { cause });
  });
  if (chunk.data.length > product(array.chunks)) throw oversizedChunk();
  if (chunk.data.length < product(array.chunks))
    throw new Refusal('it is damaged, since a chunk is smaller than its shape says');
  return chunk;
}

/** Chunks on their way at once, while together they are no larger than a few large ones. */
const [LANES, LANE_BYTES] = [8, 2 ** 28];

/** Hands `take` each chunk that reaches into the box, with the index of its first value. */
async function eachChunk(
  array: ZarrArray,
  start: number[],
  count: number[],
  take: (chunk: zarr.Chunk<zarr.DataType>, origin: number[]) => void,
): Promise<void> {
  if (product(count) === 0) return;
  const { chunks } = array;
  const bytes = product(chunks) * bytesEach(array.dtype);
  requireSmallChunk(bytes);
  if (product(spansOf(start, count, chunks)) > MAX_MEMBERS)
    throw new Refusal('its chunks are too many and too small, so save it with larger ones');
  await inLanes(
    originsIn(start, count, chunks),
    Math.min(LANES, Math.ceil(LANE_BYTES / bytes)),
    async (origin) =>
      take(
        await chunkAt(
          array,
          origin.map((first, d) => first / chunks[d]),
        ),
        origin,
      ),
  );
}

/** Our own copying, since zarrita asks for all chunks at once and trusts their sizes. */
export async function readNumbers(
  array: ZarrArray,
  start: number[],
  count: number[],
): Promise<NumberArray> {
  let out: NumberArray | undefined;
  await eachChunk(array, start, count, ({ data, stride }, origin) => {
    const values = asNumbers(data);
    if (!values) throw new Refusal('an array of it does not hold numbers');
    out ??= new (values.constructor as Float64ArrayConstructor)(product(count));
    copyChunk({ values, origin, shape: array.chunks, stride }, out, start, count);
  });
  return out ?? new Float64Array(0);
}

/** Of an array with one dimension or none. */
export async function readTexts(array: ZarrArray): Promise<string[]> {
  const texts = new Array<string>(product(array.shape));
  await eachChunk(
    array,
    array.shape.map(() => 0),
    array.shape,
    ({ data }, [first = 0]) => {
      let at = first;
      try {
        for (const text of data as Iterable<unknown>)
          if (at < texts.length) texts[at++] = String(text);
      } catch (cause) {
        throw new Refusal('a chunk of its text is damaged', { cause });
      }
    },
  );
  return texts;
}
