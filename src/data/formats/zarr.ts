/** Zarr, versions 2 and 3, inside a zip archive, through zarrita. */
import type { ZipEntry } from 'unzipit';
import * as zarr from 'zarrita';
import {
  asNumbers,
  type Attributes,
  type Container,
  type NumberArray,
  stridesOf,
  type Variable,
} from '../cf/container';
import { Refusal } from '../refusal';
import { DECODERS } from './codecs';

for (const [name, decode] of Object.entries(DECODERS)) {
  const codec = {
    kind: 'bytes_to_bytes' as const,
    decode,
    encode(): never {
      throw new Error('Zarr is only read');
    },
  };
  // Version 2 has the longer name.
  for (const key of [name, `numcodecs.${name}`])
    zarr.registry.set(key, () => Promise.resolve({ fromConfig: () => codec }));
}

const METADATA = /(^|\/)(\.zarray|\.zattrs|\.zgroup|zarr\.json)$/;

function storeOf(entries: Map<string, ZipEntry>): zarr.AsyncReadable {
  async function get(key: string): Promise<Uint8Array | undefined> {
    const entry = entries.get(key.slice(1));
    if (!entry) return undefined;
    if (!METADATA.test(key)) return new Uint8Array(await entry.arrayBuffer());
    // Python writes bare NaN and Infinity, which are not JSON.
    const quoted = (await entry.text()).replace(/"(?:[^"\\]|\\.)*"|NaN|-?Infinity/g, (token) =>
      token[0] === '"' ? token : `"${token}"`,
    );
    return new TextEncoder().encode(quoted);
  }
  async function getRange(
    key: string,
    range: { offset: number; length: number } | { suffixLength: number },
  ): Promise<Uint8Array | undefined> {
    const bytes = await get(key);
    return 'offset' in range
      ? bytes?.slice(range.offset, range.offset + range.length)
      : bytes?.slice(-range.suffixLength);
  }
  return { get, getRange };
}

type ZarrArray = zarr.Array<zarr.DataType>;

function attributesOf(array: ZarrArray): Attributes {
  const attributes: Attributes = new Map();
  for (const [name, value] of Object.entries(array.attrs)) {
    const numbers = [value].flat().filter((item) => typeof item === 'number');
    if (typeof value === 'string') attributes.set(name, value);
    // JSON does not tell integers from floats, and the meaning of a valid range depends on it.
    else if (numbers.length > 0)
      attributes.set(
        name,
        numbers.every((number) => number === (number | 0))
          ? Int32Array.from(numbers)
          : Float64Array.from(numbers),
      );
  }
  const declaredFill = attributes.get('_FillValue');
  // In version 3, xarray writes a float's fill value as the base64 of a double.
  if (typeof declaredFill === 'string' && /^[\w+/]{11}=$/.test(declaredFill)) {
    attributes.set(
      '_FillValue',
      new Float64Array(Uint8Array.from(atob(declaredFill), (byte) => byte.charCodeAt(0)).buffer),
    );
  }
  // Zero is Zarr's default, and would hide every dry day.
  if (declaredFill === undefined)
    attributes.set('_FillValue', Float64Array.of(Number(array.fillValue) || NaN));
  return attributes;
}

async function readBox(array: ZarrArray, start: number[], count: number[]): Promise<NumberArray> {
  const { data, stride } = await zarr.get(
    array,
    start.map((first, i) => zarr.slice(first, first + count[i])),
  );
  const values = asNumbers(data);
  if (!values) throw new Refusal(`"${array.path}" does not hold numbers`);
  const wanted = stridesOf(count);
  if (wanted.every((step, i) => step === stride[i])) return values;
  // Arrays in Fortran order come back in that order.
  return values.map(
    (_, at) =>
      values[
        wanted.reduce((sum, step, i) => sum + (Math.floor(at / step) % count[i]) * stride[i], 0)
      ],
  );
}

export const isZarr = (entries: Map<string, ZipEntry>): boolean =>
  [...entries.keys()].some((name) => METADATA.test(name));

export async function openZarr(entries: Map<string, ZipEntry>): Promise<Container> {
  const root = zarr.root(storeOf(entries));
  const variables: Variable[] = [];
  const texts = new Map<string, string[]>();
  for (const key of [...entries.keys()]
    .filter((name) => /(^|\/)(\.zarray|zarr\.json)$/.test(name))
    .sort()) {
    const path = key.replace(/\/?[^/]*$/, '');
    const array = await (key.endsWith('.zarray') ? zarr.open.v2 : zarr.open.v3)(root.resolve(path));
    if (array.kind !== 'array') continue;
    const name = path.slice(path.lastIndexOf('/') + 1) || 'values';
    const named = array.dimensionNames ?? array.attrs._ARRAY_DIMENSIONS;
    const { shape, chunks } = array;
    const dimensions = Array.isArray(named)
      ? named.map(String)
      : shape.map((_, i) => (shape.length === 1 ? name : `dimension ${i + 1}`));
    if (shape.length === 0 || array.is('number') || array.is('bigint')) {
      variables.push({
        name,
        dimensions,
        shape,
        chunks,
        attributes: attributesOf(array),
        read: (start, count) => readBox(array, start, count),
      });
    } else if (shape.length === 1 && dimensions[0] === name) {
      texts.set(name, Array.from((await zarr.get(array)).data as Iterable<unknown>, String));
    }
  }
  return { variables, labels: (dimension) => texts.get(dimension) };
}
