/**
 * Zarr's compressed chunks, none of which may unpack to more than it is allowed. zarrita's own
 * decoders have no such limit, and build functions from text, which the page's policy forbids.
 */
import { unzlibSync } from 'fflate';
import { bytesWithin } from '../source';
import { oversizedChunk } from './limits';
import { expandBloscLz, expandLz4, expandSnappy } from './lz';
import { decodeZstd } from './zstd';

type Expand = (input: Uint8Array, output: Uint8Array) => void;

const filling =
  (decode: (input: Uint8Array, most: number) => Uint8Array): Expand =>
  (input, output) => {
    const bytes = decode(input, output.length);
    if (bytes.length !== output.length) throw new Error('a compressed block has the wrong size');
    output.set(bytes);
  };

/** By the top three bits of Blosc's flags. */
const COMPRESSORS: Partial<Record<number, Expand>> = {
  0: expandBloscLz,
  1: expandLz4,
  2: expandSnappy,
  // It stops when its buffer is full, so one byte more shows an excess.
  3: filling((input, most) => unzlibSync(input, { out: new Uint8Array(most + 1) })),
  4: filling(decodeZstd),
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

/** What a Blosc chunk says that it unpacks to. Undefined for other bytes. */
export const bloscSize = (bytes: Uint8Array): number | undefined =>
  bytes.length >= HEADER && bytes[0] === 2 && wordAt(bytes, 12) === bytes.length
    ? wordAt(bytes, 4)
    : undefined;

function decodeBlosc(chunk: Uint8Array, most: number): Uint8Array {
  if (wordAt(chunk, 4) > most) throw oversizedChunk();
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

function decodeLz4(chunk: Uint8Array, most: number): Uint8Array {
  if (wordAt(chunk, 0) > most) throw oversizedChunk();
  const output = new Uint8Array(wordAt(chunk, 0));
  expandLz4(chunk.subarray(4), output);
  return output;
}

type Decode = (chunk: Uint8Array, most: number) => Uint8Array | Promise<Uint8Array>;

/** A browser unpacks all of a piece before it gives any, and that can be a thousand times as much. */
const PIECE = 2 ** 16;

const inflating =
  (format: CompressionFormat): Decode =>
  async (chunk, most) => {
    let at = 0;
    const pieces = new ReadableStream<BufferSource>({
      pull: (stream): void =>
        at < chunk.length ? stream.enqueue(chunk.slice(at, (at += PIECE))) : stream.close(),
    });
    const bytes = await bytesWithin(pieces.pipeThrough(new DecompressionStream(format)), most);
    if (!bytes) throw oversizedChunk();
    return bytes;
  };

export const DECODERS: Record<string, Decode> = {
  blosc: decodeBlosc,
  lz4: decodeLz4,
  zstd: decodeZstd,
  zlib: inflating('deflate'),
  gzip: inflating('gzip'),
};
