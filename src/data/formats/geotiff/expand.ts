/**
 * TIFF's lossless compressions, each stopping at a limit. Those of geotiff.js unpack without one,
 * and its LZW can loop for ever on damaged data.
 */
import { Unzlib } from 'fflate';
import { Decompress } from 'fzstd';
import { Refusal } from '../../refusal';
import { Bits } from '../bits';
import { viewOf } from '../raw';

export const BEYOND_SHAPE = 'it is damaged, since a tile or strip unpacks to more than its shape';
export const BAD_BLOCK = 'it is damaged, since a tile or strip cannot be unpacked';

export type Expand = (input: Uint8Array, limit: number) => Uint8Array;

class Output {
  readonly bytes: Uint8Array;
  length = 0;

  constructor(limit: number) {
    this.bytes = new Uint8Array(limit);
  }

  /** Where the next `count` bytes go. */
  claim(count: number): number {
    if (this.length + count > this.bytes.length) throw new Refusal(BEYOND_SHAPE);
    return (this.length += count) - count;
  }

  add = (piece: Uint8Array): void => this.bytes.set(piece, this.claim(piece.length));

  get filled(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

const [CLEAR, END, CODES] = [256, 257, 4096];

/** Each code stands for a stretch of the output so far. */
export const expandLzw: Expand = (input, limit) => {
  const [bits, out] = [new Bits(input), new Output(limit)];
  const { bytes } = out;
  const [starts, lengths] = [new Uint32Array(CODES), new Uint16Array(CODES)];
  let next = END + 1;
  for (let width = 9; bits.left >= width; width = Math.min(12, 32 - Math.clz32(next))) {
    const code = bits.read(width);
    if (code === END) break;
    if (code === CLEAR) {
      next = END + 1;
      continue;
    }
    // Some writers leave out the end, and pad with anything.
    if (out.length === limit && bits.left < 16) break;
    if (code >= next) throw new Refusal(BAD_BLOCK);
    const length = code < CLEAR ? 1 : lengths[code];
    const at = out.claim(length);
    if (code < CLEAR) bytes[at] = code;
    else for (let i = 0, from = starts[code]; i < length; i++) bytes[at + i] = bytes[from + i];
    if (next === CODES) continue;
    starts[next] = at;
    lengths[next++] = length + 1;
  }
  return out.filled;
};

export const expandPackBits: Expand = (input, limit) => {
  const out = new Output(limit);
  for (let at = 0; at + 1 < input.length;) {
    const head = input[at++];
    if (head < 128) out.add(input.subarray(at, (at += head + 1)));
    else if (head > 128) out.bytes.fill(input[at++], out.claim(257 - head), out.length);
  }
  return out.filled;
};

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let at = 0; at < bytes.length; low %= 65521, high %= 65521) {
    for (const end = Math.min(bytes.length, at + 2048); at < end; at++) high += low += bytes[at];
  }
  return high * 65536 + low;
}

/** Little enough that one piece cannot unpack to more than 70 MB. */
const PIECE = 2 ** 16;

export const expandDeflate: Expand = (input, limit) => {
  const out = new Output(limit);
  const stream = new Unzlib(out.add);
  for (let at = 0; at < input.length; at += PIECE)
    stream.push(input.subarray(at, at + PIECE), at + PIECE >= input.length);
  // fflate does not look at the checksum, which padding may follow.
  const [sum, view] = [adler32(out.filled), viewOf(input)];
  for (let at = input.length - 4; at > 0; at--) if (view.getUint32(at) === sum) return out.filled;
  throw new Refusal(BAD_BLOCK);
};

export const expandZstd: Expand = (input, limit) => {
  // fzstd sets aside whatever window the header asks for: its own size, or that of the content.
  const frame = input.slice();
  if (frame[4] & 32) {
    const at = 5 + [0, 1, 2, 4][frame[4] & 3];
    const size = frame.subarray(at, at + 2 ** (frame[4] >> 6));
    if (size.reduceRight((sum, byte) => 256 * sum + byte, 0) > limit)
      throw new Refusal(BEYOND_SHAPE);
  } else frame[5] = Math.min(frame[5], 8 * Math.max(0, Math.ceil(Math.log2(limit)) - 9));
  const out = new Output(limit);
  new Decompress(out.add).push(frame, true);
  return out.filled;
};
