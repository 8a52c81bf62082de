/**
 * The stored values of one TIFF image. geotiff.js reads the tags, but not the tiles and strips: it
 * misreads sparse ones, odd widths and predictors on big-endian data, and has no 64-bit integers.
 */
import { type GeoTIFFImage, getDecoder } from 'geotiff';
import type { NumberArray } from '../../cf/container';
import { Refusal } from '../../refusal';
import type { ByteSource } from '../../source';
import { CUT_SHORT } from '../raw';
import {
  BAD_BLOCK,
  type Expand,
  expandDeflate,
  expandLzw,
  expandPackBits,
  expandZstd,
} from './expand';
import { decodeLerc, LERC } from './lerc';
import { type Encoding, isReadable, rowBytes, samplesOf } from './samples';
import { numbersOf, tagOf } from './tags';

export const DAMAGED = 'its TIFF structure is damaged';
const COPY_IT = 'so copy it with "gdal_translate" first';
const MAX_SIDE = 1e6;
const MAX_BLOCK_BYTES = 1e9;

interface Compression {
  expand: Expand;
  /** The most that one byte can unpack to. */
  ratio: number;
  predicts?: true;
}

const DEFLATE: Compression = { expand: expandDeflate, ratio: 1032, predicts: true };
const LOSSLESS: Partial<Record<number, Compression>> = {
  1: { expand: (input) => input, ratio: 1 },
  5: { expand: expandLzw, ratio: 4096, predicts: true },
  8: DEFLATE,
  32773: { expand: expandPackBits, ratio: 64 },
  32946: DEFLATE,
  50000: { expand: expandZstd, ratio: 2 ** 15, predicts: true },
};
/** JPEG and WebP, which are left to the library. */
const PICTURES = [7, 50001];
const OTHERS: Partial<Record<number, string>> = { 34925: 'LZMA', 50002: 'JPEG XL' };

export type Window = [x: number, y: number, width: number, height: number];

export interface Raster {
  bands: number;
  /** Bands, rows and columns that are stored together. */
  chunk: number[];
  /** Whether any block was never written. */
  sparse: boolean;
  /** Fills an array for each band. Blocks that were never written hold `absent`. */
  read: (bands: number[], window: Window, absent: number, out: Float64Array[]) => Promise<void>;
}

function encodingOf(image: GeoTIFFImage, compression: number): Encoding {
  const [widths, formats] = [numbersOf(image, 'BitsPerSample'), numbersOf(image, 'SampleFormat')];
  const [predictor = 1] = LOSSLESS[compression]?.predicts ? numbersOf(image, 'Predictor') : [];
  const encoding = {
    format: formats.at(0) ?? 1,
    bits: widths.at(0) ?? 1,
    littleEndian: image.littleEndian,
    predictor,
    depth: image.planarConfiguration === 1 ? image.getSamplesPerPixel() : 1,
    width: image.getTileWidth(),
  };
  if (!LOSSLESS[compression] && ![LERC, ...PICTURES].includes(compression))
    throw new Refusal(
      `it is compressed with ${OTHERS[compression] ?? `method ${compression}`}, ${COPY_IT}`,
    );
  if (new Set(widths).size > 1 || new Set(formats).size > 1 || !isReadable(encoding))
    throw new Refusal(
      'its values are complex numbers or of an unusual type, so copy it with "gdal_translate -ot Float32" first',
    );
  if (predictor > 3 || (predictor > 1 && ![8, 16, 32, 64].includes(encoding.bits)))
    throw new Refusal(DAMAGED);
  return encoding;
}

export function rasterOf(image: GeoTIFFImage, source: ByteSource): Raster {
  const [width, height, bands] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
  const [blockWidth, blockHeight] = [image.getTileWidth(), image.getTileHeight()];
  const sides = [width, height, bands, blockWidth, blockHeight];
  if (!sides.every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE))
    throw new Refusal(DAMAGED);
  const [compression = 1] = numbersOf(image, 'Compression');
  const [encoding, lossless] = [encodingOf(image, compression), LOSSLESS[compression]];
  const { depth } = encoding;
  const [across, down] = [Math.ceil(width / blockWidth), Math.ceil(height / blockHeight)];
  const [offsets, counts] = ['Offsets', 'ByteCounts'].map((tag) =>
    numbersOf(image, (image.isTiled ? 'Tile' : 'Strip') + tag),
  );
  const blocks = (across * down * bands) / depth;
  if (Math.min(offsets.length, counts.length) < blocks) throw new Refusal(DAMAGED);
  const limit = blockHeight * rowBytes(encoding);
  if (limit > MAX_BLOCK_BYTES)
    throw new Refusal(
      `a tile or strip of it unpacks to over ${MAX_BLOCK_BYTES / 1e9} GB, so copy it with "gdal_translate -co TILED=YES -co INTERLEAVE=BAND" first`,
    );
  /** The last blocks need not hold rows below the image. */
  const rowsIn = (block: number): number =>
    Math.min(blockHeight, height - (Math.floor(block / across) % down) * blockHeight);
  for (let block = 0; block < blocks; block++) {
    if (!(offsets[block] + counts[block] <= source.size)) throw new Refusal(CUT_SHORT);
    const most = counts[block] * (lossless?.ratio ?? Infinity);
    if (counts[block] !== 0 && most < rowsIn(block) * rowBytes(encoding))
      throw new Refusal(DAMAGED);
  }

  async function decodePicture(input: Uint8Array): Promise<Uint8Array> {
    const parameters = {
      ...{ tileWidth: blockWidth, tileHeight: blockHeight, predictor: 1, samplesPerPixel: bands },
      ...{ planarConfiguration: image.planarConfiguration, bitsPerSample: encoding.bits },
      JPEGTables: tagOf(image, 'JPEGTables'),
    };
    const decoder = await getDecoder(compression, parameters);
    return new Uint8Array(await decoder.decode(input.slice().buffer));
  }

  async function decode(block: number): Promise<NumberArray> {
    const input = source.read(offsets[block], counts[block]);
    const rows = rowsIn(block);
    let values: NumberArray;
    if (compression === LERC) {
      values = await decodeLerc(
        input,
        encoding,
        blockHeight,
        numbersOf(image, 'LercParameters')[1],
      );
    } else {
      const bytes = lossless ? lossless.expand(input, limit) : await decodePicture(input);
      if (bytes.length < rows * rowBytes(encoding)) throw new Refusal(BAD_BLOCK);
      values = samplesOf(bytes.subarray(0, rows * rowBytes(encoding)), encoding);
    }
    if (values.length < rows * blockWidth * depth) throw new Refusal(BAD_BLOCK);
    return values;
  }

  const read: Raster['read'] = async (wanted, [x, y, columns, rows], absent, out) => {
    for (let top = y - (y % blockHeight); top < y + rows; top += blockHeight) {
      for (let left = x - (x % blockWidth); left < x + columns; left += blockWidth) {
        const [first, last] = [Math.max(left, x), Math.min(left + blockWidth, x + columns)];
        let values: NumberArray | undefined;
        for (const [i, band] of wanted.entries()) {
          const plane = Math.floor(band / depth);
          const block = (plane * down + top / blockHeight) * across + left / blockWidth;
          if (i === 0 || depth === 1) values = counts[block] ? await decode(block) : undefined;
          const target = out[i];
          for (let row = Math.max(top, y); row < Math.min(top + blockHeight, y + rows); row++) {
            let from = ((row - top) * blockWidth + first - left) * depth + (band % depth);
            const start = (row - y) * columns - x;
            for (let to = start + first; to < start + last; to++, from += depth)
              target[to] = values ? values[from] : absent;
          }
        }
      }
    }
  };
  return { bands, chunk: [depth, blockHeight, blockWidth], sparse: counts.includes(0), read };
}
