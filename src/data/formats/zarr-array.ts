/** Opens one Zarr array through zarrita, with our own decoders and the types that it lacks. */
import * as zarr from 'zarrita';
import { product } from '../cf/container';
import { messageOf, Refusal } from '../refusal';
import { DECODERS } from './codecs';
import { asJson, damagedMetadata, type Json, type Store } from './zarr-stores';

export type ZarrArray = zarr.Array<zarr.DataType>;

/** Text of any length is allowed this much, on average. */
const TEXT_BYTES = 512;

export function bytesEach(dataType: string): number {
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
