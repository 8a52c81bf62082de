/**
 * Zarr's Blosc, LZ4 and Zstandard chunks. zarrita's own decoders, from numcodecs, build functions
 * from text, which a strict content security policy forbids.
 */
import { unzlibSync } from 'fflate';
import { decompress } from 'fzstd';
import { expandBloscLz, expandLz4, expandSnappy } from './lz';

type Expand = (input: Uint8Array, output: Uint8Array) => void;

const filling =
  (decode: (input: Uint8Array) => Uint8Array): Expand =>
  (input, output) => {
    const bytes = decode(input);
    if (bytes.length !== output.length) throw new Error('a compressed block has the wrong size');
    output.set(bytes);
  };

/** By the top three bits of Blosc's flags. */
const COMPRESSORS: Partial<Record<number, Expand>> = {
  0: expandBloscLz,
  1: expandLz4,
  2: expandSnappy,
  3: filling(unzlibSync),
  4: filling(decompress),
};

const FLAG = { byteShuffle: 1, stored: 2, bitShuffle: 4, unsplit: 16 };
const HEADER = 16;

const wordAt = (bytes: Uint8Array, at: number): number =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(at, true);

/** From all first bytes, then all second bytes and so on, to whole values of `width` bytes. */
function unshuffleBytes(block: Uint8Array, width: number): void {
  const [planes, count] = [block.slice(), Math.floor(block.length / width)];
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < count; i++) block[i * width + byte] = planes[byte * count + i];
  }
}

/** Likewise by bits. Blosc leaves a block alone unless its values come in eights. */
function unshuffleBits(block: Uint8Array, width: number): void {
  const count = Math.floor(block.length / width);
  if (count % 8 !== 0) return;
  const planes = block.slice();
  block.fill(0, 0, count * width);
  for (let bit = 0; bit < 8 * width; bit++) {
    const plane = (bit * count) / 8;
    for (let i = 0; i < count; i++)
      block[i * width + (bit >> 3)] |= ((planes[plane + (i >> 3)] >> (i & 7)) & 1) << (bit & 7);
  }
}

function decodeBlosc(chunk: Uint8Array): Uint8Array {
  const [flags, width, blockSize] = [chunk[2], chunk[3], wordAt(chunk, 8)];
  if (wordAt(chunk, 12) > chunk.length || blockSize === 0 || width === 0)
    throw new Error('a Blosc chunk is incomplete');
  if (flags & FLAG.stored) return chunk.slice(HEADER, HEADER + wordAt(chunk, 4));
  const expand = COMPRESSORS[flags >> 5];
  if (!expand) throw new Error('a Blosc chunk has an unknown compressor');

  const output = new Uint8Array(wordAt(chunk, 4));
  const splittable = !(flags & FLAG.unsplit) && width <= 16 && blockSize >= 128 * width;
  for (let index = 0; index * blockSize < output.length; index++) {
    const block = output.subarray(index * blockSize, (index + 1) * blockSize);
    const partSize = splittable && block.length === blockSize ? blockSize / width : block.length;
    let at = wordAt(chunk, HEADER + 4 * index);
    for (let first = 0; first < block.length; first += partSize) {
      const input = chunk.subarray(at + 4, (at += 4 + wordAt(chunk, at)));
      if (input.length === partSize) block.set(input, first);
      else expand(input, block.subarray(first, first + partSize));
    }
    if (flags & FLAG.byteShuffle) unshuffleBytes(block, width);
    else if (flags & FLAG.bitShuffle) unshuffleBits(block, width);
  }
  return output;
}

function decodeLz4(chunk: Uint8Array): Uint8Array {
  const output = new Uint8Array(wordAt(chunk, 0));
  expandLz4(chunk.subarray(4), output);
  return output;
}

export const DECODERS: Record<string, (chunk: Uint8Array) => Uint8Array> = {
  blosc: decodeBlosc,
  lz4: decodeLz4,
  zstd: decompress,
};
