/** Uncompressed arrays in a file, as classic NetCDF and NumPy store them. */
import { type NumberArray, product } from '../cf/container';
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

export function readBox(
  source: ByteSource,
  array: RawArray,
  start: number[],
  count: number[],
): NumberArray {
  const { strides, type, littleEndian } = array;
  const out = new type.make(product(count));
  let next = 0;

  const decode = (view: DataView, depth: number, at: number): void => {
    if (depth === count.length) out[next++] = type.get(view, at, littleEndian);
    else if (depth < count.length - 1)
      for (let i = 0; i < count[depth]; i++) decode(view, depth + 1, at + i * strides[depth]);
    else
      for (let i = 0; i < count[depth]; i++)
        out[next++] = type.get(view, at + i * strides[depth], littleEndian);
  };
  const fetch = (depth: number, at: number): void => {
    const inner = count.slice(depth);
    const span = inner.reduce(
      (sum, length, i) => sum + (length - 1) * strides[depth + i],
      type.size,
    );
    if (span <= WORTH_SKIPPING + 2 * product(inner) * type.size)
      decode(viewOf(source.read(at, span)), depth, 0);
    else for (let i = 0; i < count[depth]; i++) fetch(depth + 1, at + i * strides[depth]);
  };
  if (out.length > 0)
    fetch(
      0,
      start.reduce((at, first, i) => at + first * strides[i], array.begin),
    );
  return out;
}
