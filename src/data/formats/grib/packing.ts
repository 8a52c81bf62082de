/** From packed whole numbers to values, and the simple packing that both editions share. */
import { Refusal } from '../../refusal';
import type { ByteSource } from '../../source';
import { Bits, TOO_FEW_BITS } from '../bits';
import { damaged } from './field';

export interface Scaling {
  reference: number;
  /** Powers of two and of ten. */
  binary: number;
  decimal: number;
  bits: number;
}

/** Gives `count` values from the data section. */
export type Unpack = (data: Uint8Array, count: number) => Float32Array;

export function scalerOf({
  reference,
  binary,
  decimal,
  bits,
}: Scaling): (packed: number) => number {
  const [step, factor] = [2 ** binary, 10 ** -decimal];
  if (bits > 64) throw damaged('values of an impossible width');
  return (packed) => (reference + packed * step) * factor;
}

/** Writers leave the value of a constant field unscaled. */
export const constant = ({ reference }: Scaling, count: number): Float32Array =>
  new Float32Array(count).fill(reference);

export const simple =
  (scaling: Scaling): Unpack =>
  (data, count) => {
    const [stream, scale, { bits }] = [new Bits(data), scalerOf(scaling), scaling];
    if (bits === 0) return constant(scaling, count);
    if (count * bits > stream.left) throw new Refusal(TOO_FEW_BITS);
    const values = new Float32Array(count);
    for (let i = 0; i < count; i++) values[i] = scale(stream.read(bits));
    return values;
  };

export const ieee =
  (size: number): Unpack =>
  (data, count) => {
    if (count * size > data.length) throw new Refusal(TOO_FEW_BITS);
    const view = new DataView(data.buffer, data.byteOffset);
    return new Float32Array(count).map((_, i) =>
      size === 4 ? view.getFloat32(4 * i) : view.getFloat64(8 * i),
    );
  };

export type Span = [offset: number, length: number];

/** Where a field's values are in the file. Kept small, since a file may have very many fields. */
export interface Stored {
  data: Span;
  /** Only the points whose bit is set have values. */
  bitmap?: Span;
  /** Their number, if the message gives it. */
  stated?: number;
  unpack: Unpack;
}

/** In the message's own order, with NaN where a value is missing. */
export function decode(source: ByteSource, stored: Stored, points: number): Float32Array {
  const unpack = (count: number): Float32Array => stored.unpack(source.read(...stored.data), count);
  if (!stored.bitmap) return unpack(points);
  const bitmap = source.read(...stored.bitmap);
  const has = (i: number): number => (bitmap[i >> 3] >> (7 - (i & 7))) & 1;
  let count = 0;
  for (let i = 0; i < points; i++) count += has(i);
  if (count !== (stored.stated ?? count)) throw damaged('a bitmap that does not match its values');
  const [present, values] = [count > 0 ? unpack(count) : [], new Float32Array(points)];
  for (let i = 0, next = 0; i < points; i++) values[i] = has(i) ? present[next++] : NaN;
  return values;
}
