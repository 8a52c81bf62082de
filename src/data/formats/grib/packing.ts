/** From packed whole numbers to values, and the simple packing that both editions share. */
import { Refusal } from '../../refusal';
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

/** Only the points whose bit is set have values. `stated` is their number, if the message gives it. */
export function withBitmap(
  bitmap: Uint8Array | undefined,
  points: number,
  unpack: (count: number) => Float32Array,
  stated?: number,
): Float32Array {
  if (!bitmap) return unpack(points);
  const has = (i: number): number => (bitmap[i >> 3] >> (7 - (i & 7))) & 1;
  let count = 0;
  for (let i = 0; i < points; i++) count += has(i);
  if (8 * bitmap.length < points || count !== (stated ?? count))
    throw damaged('a bitmap that does not match its values');
  const [present, values] = [count > 0 ? unpack(count) : [], new Float32Array(points)];
  for (let i = 0, next = 0; i < points; i++) values[i] = has(i) ? present[next++] : NaN;
  return values;
}
