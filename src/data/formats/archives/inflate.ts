/** Deflated data as a source, through fflate, which itself checks neither sizes nor checksums. */
import { Inflate } from 'fflate';
import { Refusal } from '../../refusal';
import { type ByteSource, joined } from '../../source';
import { MAX_UNPACKED_BYTES, TOO_LARGE } from '../limits';

export const damaged = (cause?: unknown): Refusal =>
  new Refusal('its compressed data are damaged or cut short, so download it again', { cause });

export const understated = (): Refusal =>
  new Refusal(
    `it unpacks to more than its header says, so it is damaged or over the limit of ${MAX_UNPACKED_BYTES / 1e9} GB`,
  );

/** Four tables, for four bytes at a time: each is the one before, moved on by a byte. */
const CRC = new Int32Array(1024);
for (let i = 0; i < CRC.length; i++) {
  let value = i < 256 ? i : CRC[i - 256];
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  CRC[i] = value;
}

export function crc32(bytes: Uint8Array, before: number): number {
  let crc = ~before;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc =
      CRC[768 + ((crc ^ bytes[at]) & 255)] ^
      CRC[512 + (((crc >>> 8) ^ bytes[at + 1]) & 255)] ^
      CRC[256 + (((crc >>> 16) ^ bytes[at + 2]) & 255)] ^
      CRC[(crc >>> 24) ^ bytes[at + 3]];
  }
  for (; at < bytes.length; at++) crc = CRC[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

interface Decoder {
  push: (bytes: Uint8Array, final: boolean) => void;
}

/** Deflate expands at most this many times. */
export const MAX_RATIO = 1032;
/** Small, since it may expand that much before its size can be looked at. */
const PUSH = 2 ** 14;
const READ = 2 ** 18;
/** No writer goes this far without output, and fflate would gather it all in quadratic time. */
const MAX_IDLE = 2 ** 20;

/** What the decoder that `start` makes gives for `source`, piece by piece. */
export function* decoded(
  source: ByteSource,
  start: (emit: (piece: Uint8Array) => void) => Decoder,
): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const decoder = start((piece) => void (piece.length > 0 && ready.push(piece)));
  let idle = 0;
  for (let offset = 0; offset < source.size; offset += READ) {
    const bytes = source.read(offset, READ);
    for (let at = 0; at < bytes.length; at += PUSH) {
      try {
        decoder.push(bytes.subarray(at, at + PUSH), offset + at + PUSH >= source.size);
      } catch (cause) {
        throw damaged(cause);
      }
      idle = ready.length > 0 ? 0 : idle + PUSH;
      if (idle > MAX_IDLE) throw damaged();
      yield* ready.splice(0);
    }
  }
}

export function* inflated(source: ByteSource, checksum: number): Generator<Uint8Array> {
  let crc = 0;
  for (const piece of decoded(source, (emit) => new Inflate(emit))) {
    crc = crc32(piece, crc);
    yield piece;
  }
  if (crc !== checksum) throw damaged();
}

/** Enough to recognise a file by. */
const LEAD = 2 ** 16;

/** Unpacks nothing until it is read, and only its beginning until more is wanted. */
export function packedSource(
  name: string,
  size: number,
  pieces: () => Iterable<Uint8Array>,
): ByteSource {
  function lead(): Uint8Array {
    const first: Uint8Array[] = [];
    let length = 0;
    for (const piece of pieces()) {
      first.push(piece.subarray(0, LEAD - length));
      length += piece.length;
      if (length >= LEAD) return joined(first);
    }
    throw damaged();
  }
  function whole(): Uint8Array {
    if (size > MAX_UNPACKED_BYTES) throw new Refusal(TOO_LARGE);
    const bytes = new Uint8Array(size);
    let length = 0;
    for (const piece of pieces()) {
      if (length + piece.length > size) throw understated();
      bytes.set(piece, length);
      length += piece.length;
    }
    if (length < size) throw damaged();
    return bytes;
  }
  let held: Uint8Array = new Uint8Array(0);
  function read(offset: number, length: number): Uint8Array {
    const end = Math.min(size, offset + length);
    if (end > held.length) held = end <= LEAD && size > 16 * LEAD ? lead() : whole();
    return held.slice(offset, end);
  }
  return { name, size, read, packed: true };
}
