/** From the unpacked bytes of a tile or strip to numbers: byte order, predictors and widths. */
import { asNumbers, type NumberArray } from '../../cf/container';
import { Bits } from '../bits';

export interface Encoding {
  /** TIFF's sample format: 1 unsigned, 2 signed, 3 floating point. */
  format: number;
  bits: number;
  littleEndian: boolean;
  predictor: number;
  /** Values in each pixel of a block. */
  depth: number;
  /** Pixels in each row of a block. */
  width: number;
}

type Maker = new (buffer: ArrayBuffer) => NumberArray | BigInt64Array | BigUint64Array;

/** By bits, then by format. */
const ARRAYS: Partial<Record<number, Maker[]>> = {
  8: [Uint8Array, Int8Array],
  16: [Uint16Array, Int16Array, Uint16Array],
  32: [Uint32Array, Int32Array, Float32Array],
  64: [BigUint64Array, BigInt64Array, Float64Array],
};

export const isReadable = ({ format, bits }: Encoding): boolean =>
  Boolean(ARRAYS[bits]?.[format - 1]) || ([1, 2].includes(format) && bits >= 1 && bits < 32);

export const rowBytes = ({ width, depth, bits }: Encoding): number =>
  Math.ceil((width * depth * bits) / 8);

/** Adds to each value the one `depth` before it in its row. */
function accumulate(buffer: ArrayBuffer, bits: number, row: number, depth: number): void {
  // Both numbers and big integers add, and wrap round when they are stored.
  const values = new (ARRAYS[bits]?.[0] ?? Uint8Array)(buffer) as Uint32Array;
  for (let start = 0; start < values.length; start += row)
    for (let i = start + depth; i < start + row; i++) values[i] += values[i - depth];
}

/** Predictor 3 keeps a row's most significant bytes first, then the next, in any byte order. */
function joinPlanes(bytes: Uint8Array, size: number, row: number): void {
  for (let start = 0; start < bytes.length; start += row * size) {
    const planes = bytes.slice(start, start + row * size);
    for (let byte = 0; byte < size; byte++)
      for (let i = 0; i < row; i++)
        bytes[start + (i + 1) * size - 1 - byte] = planes[byte * row + i];
  }
}

function reverseEach(bytes: Uint8Array, size: number): void {
  for (let start = 0; start < bytes.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

function fromHalf(half: number): number {
  const [sign, exponent, fraction] = [half >> 15 ? -1 : 1, (half >> 10) & 31, half & 1023];
  if (exponent === 31) return NaN;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

function oddWidths(bytes: Uint8Array, encoding: Encoding): NumberArray {
  const { format, bits, width, depth } = encoding;
  const row = width * depth;
  const values = new (bits < 8 ? Int8Array : Int32Array)((bytes.length / rowBytes(encoding)) * row);
  const [stream, shift] = [new Bits(bytes), format === 2 ? 32 - bits : 0];
  for (let start = 0; start < values.length; start += row, stream.align())
    for (let i = start; i < start + row; i++) values[i] = (stream.read(bits) << shift) >> shift;
  return values;
}

/** `stored` holds whole rows. */
export function samplesOf(stored: Uint8Array, encoding: Encoding): NumberArray {
  const { format, bits, littleEndian, predictor, depth, width } = encoding;
  const bytes = new Uint8Array(stored);
  const [make, size, row] = [ARRAYS[bits]?.[format - 1], bits / 8, width * depth];
  if (predictor === 3) {
    accumulate(bytes.buffer, 8, row * size, depth);
    joinPlanes(bytes, size, row);
  } else if (!littleEndian && Number.isInteger(size)) reverseEach(bytes, size);
  if (!make) return oddWidths(bytes, encoding);
  if (predictor === 2) accumulate(bytes.buffer, bits, row, depth);
  const values = asNumbers(new make(bytes.buffer)) as NumberArray;
  return format === 3 && bits === 16 ? Float32Array.from(values, fromHalf) : values;
}
