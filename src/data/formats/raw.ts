/** Uncompressed arrays in a file, as classic NetCDF and NumPy store them. */
import { type NumberArray, product } from '../cf/container';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';

export const CUT_SHORT = 'it ends before its data do, so it was probably not copied in full';

export interface StoredType {
  size: number;
  make: new (length: number) => NumberArray;
  get: (view: DataView, at: number, littleEndian: boolean) => number;
}

const stored = (size: number, make: StoredType['make'], get: StoredType['get']): StoredType => ({
  size,
  make,
  get,
});

/** By NumPy's names: a kind and a number of bytes. */
export const STORED_TYPES = new Map<string, StoredType>([
  ['i1', stored(1, Int8Array, (view, at) => view.getInt8(at))],
  ['u1', stored(1, Uint8Array, (view, at) => view.getUint8(at))],
  ['i2', stored(2, Int16Array, (view, at, little) => view.getInt16(at, little))],
  ['u2', stored(2, Uint16Array, (view, at, little) => view.getUint16(at, little))],
  ['i4', stored(4, Int32Array, (view, at, little) => view.getInt32(at, little))],
  ['u4', stored(4, Uint32Array, (view, at, little) => view.getUint32(at, little))],
  ['i8', stored(8, Float64Array, (view, at, little) => Number(view.getBigInt64(at, little)))],
  ['u8', stored(8, Float64Array, (view, at, little) => Number(view.getBigUint64(at, little)))],
  ['f4', stored(4, Float32Array, (view, at, little) => view.getFloat32(at, little))],
  ['f8', stored(8, Float64Array, (view, at, little) => view.getFloat64(at, little))],
]);

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export interface RawArray {
  begin: number;
  /** In bytes, largest first. */
  strides: number[];
  type: StoredType;
  littleEndian: boolean;
}

/** Skipping fewer bytes than this costs more than reading them. */
const WORTH_SKIPPING = 2 ** 20;

function readWhole(source: ByteSource, at: number, length: number): Uint8Array {
  const bytes = source.read(at, length);
  if (bytes.length < length) throw new Refusal(CUT_SHORT);
  return bytes;
}

/** For values of up to four bytes. */
function swapBytes({ buffer, BYTES_PER_ELEMENT: size }: NumberArray): void {
  const view = new DataView(buffer);
  const { byteLength } = buffer;
  if (size === 2)
    for (let at = 0; at < byteLength; at += 2) view.setUint16(at, view.getUint16(at), true);
  if (size === 4)
    for (let at = 0; at < byteLength; at += 4) view.setInt32(at, view.getInt32(at), true);
}

export function readBox(
  source: ByteSource,
  array: RawArray,
  start: number[],
  count: number[],
): NumberArray {
  const { strides, type, littleEndian } = array;
  const out = new type.make(product(count));
  let next = 0;

  // Runs of values are copied as they are, and turned afterwards.
  const direct = strides.at(-1) === type.size && type.size < 8;
  const bytes = new Uint8Array(out.buffer);
  const decode = (from: Uint8Array, depth: number, at: number): void => {
    const length = count.at(depth) ?? 1;
    if (depth < count.length - 1)
      for (let i = 0; i < length; i++) decode(from, depth + 1, at + i * strides[depth]);
    else if (direct)
      bytes.set(
        from.subarray(at, at + length * type.size),
        ((next += length) - length) * type.size,
      );
    else
      for (let i = 0, view = viewOf(from); i < length; i++)
        out[next++] = type.get(view, at + i * (strides.at(depth) ?? 0), littleEndian);
  };
  const fetch = (depth: number, at: number): void => {
    const inner = count.slice(depth);
    const span = inner.reduce(
      (sum, length, i) => sum + (length - 1) * strides[depth + i],
      type.size,
    );
    if (span <= WORTH_SKIPPING + 2 * product(inner) * type.size)
      decode(readWhole(source, at, span), depth, 0);
    else for (let i = 0; i < count[depth]; i++) fetch(depth + 1, at + i * strides[depth]);
  };
  if (out.length > 0)
    fetch(
      0,
      start.reduce((at, first, i) => at + first * strides[i], array.begin),
    );
  if (direct && !littleEndian) swapBytes(out);
  return out;
}
