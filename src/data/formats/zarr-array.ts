/** One Zarr array, through zarrita, with every chunk held to its shape. */
import * as zarr from 'zarrita';
import { asNumbers, type NumberArray, product, stridesOf } from '../cf/container';
import { messageOf, Refusal } from '../refusal';
import { DECODERS } from './codecs';
import { MAX_MEMBERS, oversizedChunk, requireSmallChunk } from './limits';
import { asJson, damagedMetadata, type Json, type Store } from './zarr-stores';

export type ZarrArray = zarr.Array<zarr.DataType>;

/** Text of any length is allowed this much, on average. */
const TEXT_BYTES = 1024;

function bytesEach(dataType: string): number {
  const text = /^v2:([US])(\d+)$/.exec(dataType);
  if (text) return Number(text[2]) * (text[1] === 'U' ? 4 : 1);
  return dataType === 'bool' ? 1 : Number(/\d+$/.exec(dataType)?.[0] ?? 8 * TEXT_BYTES) / 8;
}

/** The most that a chunk may take at any stage. Checksums and inner compressors add a little. */
const roomFor = (shape: number[], dataType: string): number =>
  1.2 * product(shape) * bytesEach(dataType) + 2 ** 16;

for (const [name, decode] of Object.entries(DECODERS)) {
  const fromConfig = (_: unknown, chunk: { shape: number[]; dataType: string }): object => ({
    kind: 'bytes_to_bytes',
    decode: (bytes: Uint8Array) => decode(bytes, roomFor(chunk.shape, chunk.dataType)),
  });
  // Version 2 has the longer name.
  for (const key of [name, `numcodecs.${name}`])
    zarr.registry.set(key, () => Promise.resolve({ fromConfig } as never));
}

/** The unit of an array of NumPy's dates, such as "ns". */
export function dateUnitOf({ dtype, data_type: type }: Json): string | undefined {
  const { name, configuration } = asJson(type);
  if (name === 'numpy.datetime64') return String(asJson(configuration).unit);
  return /^[<>]M8\[(\w+)\]$/.exec(String(dtype))?.[1];
}

/** With types that zarrita lacks as those that are stored alike, and undeclared gaps as missing. */
function adapted(document: Json): Json {
  const { dtype, data_type: type, fill_value: fill } = document;
  if (dateUnitOf(document))
    return {
      ...document,
      dtype: `${String(dtype)[0]}i8`,
      data_type: 'int64',
      fill_value: -(2 ** 63),
    };
  const { name, configuration } = asJson(type);
  const bytes = Number(asJson(configuration).length_bytes);
  if (name === 'fixed_length_utf32') return { ...document, data_type: `v2:U${bytes / 4}` };
  if (name === 'null_terminated_bytes') return { ...document, data_type: `v2:S${bytes}` };
  if (/^[<>]f/.test(String(dtype)) && fill === null) return { ...document, fill_value: 'NaN' };
  // A float may be given by its bits.
  if (typeof fill === 'string' && /^0x([\da-f]{8}){1,2}$/i.test(fill)) {
    const { buffer } = BigUint64Array.of(BigInt(fill));
    const [value] = new (fill.length > 10 ? Float64Array : Float32Array)(buffer);
    return { ...document, fill_value: Number.isFinite(value) ? value : String(value) };
  }
  return document;
}

const areLengths = (lengths: unknown, least: number): lengths is number[] =>
  Array.isArray(lengths) &&
  lengths.every((length: number) => Number.isSafeInteger(length) && length >= least);

/** `path` is empty or ends in a slash. Undefined for a type of value that is not read. */
export async function openArray(
  store: Store,
  path: string,
  document: Json,
): Promise<ZarrArray | undefined> {
  const isOld = document.node_type !== 'array';
  let room = 0;
  const chunks: zarr.AsyncReadable = {
    async get(key) {
      if (key === (isOld ? '/.zarray' : '/zarr.json'))
        return new TextEncoder().encode(JSON.stringify(adapted(document)));
      // A copy, since zarrita takes some chunks to begin where their buffer does.
      return (await store.get(path + key.slice(1), room))?.slice();
    },
    getRange: (key, range) => store.getRange(path + key.slice(1), range),
  };
  let array: ZarrArray;
  try {
    array = await (isOld
      ? zarr.open.v2(chunks, { kind: 'array', attrs: false })
      : zarr.open.v3(chunks, { kind: 'array' }));
  } catch (error) {
    if (/dtype|dataType/.test(messageOf(error))) return undefined;
    throw damagedMetadata();
  }
  if (!areLengths(array.shape, 0) || !areLengths(array.chunks, array.shape.includes(0) ? 0 : 1))
    throw damagedMetadata();
  if (array.shape.length !== array.chunks.length) throw damagedMetadata();
  const codecs = [document.codecs].flat().map((codec) => asJson(codec).name);
  // zarrita would ignore the others.
  if (codecs.includes('sharding_indexed') && codecs.length > 1)
    throw new Refusal('its shards are encoded again as a whole, which is not supported');
  room = roomFor(array.chunks, array.dtype);
  return array;
}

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
  const bytes = product(chunks) * Math.min(8, bytesEach(array.dtype));
  requireSmallChunk(array.dtype.startsWith('v2:U') ? roomFor(chunks, array.dtype) : bytes);
  const firsts = start.map((first, d) => Math.floor(first / chunks[d]));
  const spans = start.map((first, d) => Math.ceil((first + count[d]) / chunks[d]) - firsts[d]);
  const [strides, total] = [stridesOf(spans), product(spans)];
  if (total > MAX_MEMBERS)
    throw new Refusal('its chunks are too many and too small, so save it with larger ones');
  let next = 0;
  async function lane(): Promise<void> {
    try {
      while (next < total) {
        const at = next++;
        const place = firsts.map((first, d) => first + (Math.floor(at / strides[d]) % spans[d]));
        take(
          await chunkAt(array, place),
          place.map((index, d) => index * chunks[d]),
        );
      }
    } finally {
      // After a failure, the other lanes stop too.
      next = total;
    }
  }
  await Promise.all(Array.from({ length: Math.min(LANES, Math.ceil(LANE_BYTES / bytes)) }, lane));
}

/** Our own copying, since zarrita asks for all chunks at once and trusts their sizes. */
export async function readNumbers(
  array: ZarrArray,
  start: number[],
  count: number[],
): Promise<NumberArray> {
  let out: NumberArray | undefined;
  const strides = stridesOf(count);
  await eachChunk(array, start, count, ({ data, stride }, origin) => {
    const values = asNumbers(data);
    if (!values) throw new Refusal('an array of it does not hold numbers');
    const box = (out ??= new (values.constructor as Float64ArrayConstructor)(product(count)));
    const copy = (d: number, from: number, to: number): void => {
      if (d === count.length) return void (box[to] = values[from]);
      const first = Math.max(start[d], origin[d]);
      const length = Math.min(start[d] + count[d], origin[d] + array.chunks[d]) - first;
      const [here, there] = [
        from + (first - origin[d]) * stride[d],
        to + (first - start[d]) * strides[d],
      ];
      if (d === count.length - 1 && stride[d] === 1)
        box.set(values.subarray(here, here + length), there);
      else
        for (let i = 0; i < length; i++) copy(d + 1, here + i * stride[d], there + i * strides[d]);
    };
    copy(0, 0, 0);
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
