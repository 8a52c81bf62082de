/** LERC blocks. geotiff.js decodes their values, but drops the mask that says which are missing. */
import { getDecoder } from 'geotiff';
import type { NumberArray } from '../../cf/container';
import { Refusal } from '../../refusal';
import { viewOf } from '../raw';
import { BAD_BLOCK, BEYOND_SHAPE, expandDeflate, expandZstd } from './expand';
import { type Encoding, rowBytes, samplesOf } from './samples';

export const LERC = 34887;

interface Blob {
  bytes: Uint8Array;
  pixels: number;
  depth: number;
  isValid: (pixel: number) => boolean;
}

/** A bit for each pixel, in runs. */
function maskOf(runs: Uint8Array, pixels: number): Uint8Array {
  const [mask, view] = [new Uint8Array(Math.ceil(pixels / 8)), viewOf(runs)];
  for (let at = 0, to = 0; to < mask.length;) {
    const count = view.getInt16(at, true);
    at += 2;
    if (count > 0) mask.set(runs.subarray(at, (at += count)), to);
    else mask.fill(runs[at++], to, to - count);
    to += Math.abs(count);
  }
  return mask;
}

function firstBlob(bytes: Uint8Array, { width, depth: most }: Encoding, rows: number): Blob {
  const view = viewOf(bytes);
  const version = view.getInt32(6, true);
  let at = version >= 3 ? 10 : 6;
  const next = (): number => view.getUint32((at += 4), true);
  const [down, across, depth] = [next(), next(), version >= 4 ? next() : 1];
  const [valid, , size] = [next(), next(), next()];
  if (across > width || down > rows || depth > most) throw new Refusal(BEYOND_SHAPE);
  if (across < width || depth === 0 || size < at || size > bytes.length)
    throw new Refusal(BAD_BLOCK);
  // The type and three doubles come before the mask.
  at += 28;
  const [pixels, maskSize] = [across * down, next()];
  const partial = valid > 0 && valid < pixels;
  if (partial && maskSize === 0)
    throw new Refusal('its LERC bands share masks, so copy it with "gdal_translate" first');
  const mask = partial && maskOf(bytes.subarray(at + 4, at + 4 + maskSize), pixels);
  const isValid = (i: number): boolean =>
    mask ? (mask[i >> 3] & (128 >> (i & 7))) > 0 : valid > 0;
  return { bytes: bytes.subarray(0, size), pixels, depth, isValid };
}

/** `wrapping` is the further compression: 1 for Deflate and 2 for Zstandard. */
export async function decodeLerc(
  input: Uint8Array,
  encoding: Encoding,
  rows: number,
  wrapping: number,
): Promise<NumberArray> {
  const { width, depth, bits } = encoding;
  const limit = 2 * rows * rowBytes(encoding) + 1024 * depth;
  let rest = wrapping ? (wrapping === 1 ? expandDeflate : expandZstd)(input, limit) : input;
  const parameters = {
    ...{ tileWidth: width, tileHeight: rows, planarConfiguration: 1, bitsPerSample: bits },
    ...{ predictor: 1, LercParameters: [4, 0] },
  };
  const decoder = await getDecoder(LERC, parameters);
  const { pixels } = firstBlob(rest, encoding, rows);
  // Bands come together or one after another. An alpha band is left out, since it is the mask.
  const out = new Float64Array(pixels * depth).fill(255);
  for (let band = 0; band < depth && rest.length > 10;) {
    const blob = firstBlob(rest, encoding, rows);
    const bytes = new Uint8Array(await decoder.decode(blob.bytes.slice().buffer));
    const values = samplesOf(bytes, { ...encoding, littleEndian: true });
    if (values.length !== pixels * blob.depth) throw new Refusal(BAD_BLOCK);
    for (let i = 0; i < pixels; i++) {
      const valid = blob.isValid(i);
      for (let k = 0; k < blob.depth; k++)
        out[i * depth + band + k] = valid ? values[i * blob.depth + k] : NaN;
    }
    band += blob.depth;
    rest = rest.subarray(blob.bytes.length);
  }
  return out;
}
