/** SHA-256, from a library because the browser's own cannot hash a file piece by piece. */
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { type ByteSource, joined } from './source';

export const digestOf = (content: Uint8Array | string): string =>
  bytesToHex(sha256(typeof content === 'string' ? new TextEncoder().encode(content) : content));

const PIECE = 2 ** 21;

/** `between` is awaited after each piece, with the bytes done. */
export async function digestOfSource(
  { size, read }: ByteSource,
  between: (done: number) => Promise<void>,
): Promise<string> {
  const hash = sha256.create();
  for (let offset = 0; offset < size; offset += PIECE) {
    hash.update(read(offset, PIECE));
    await between(offset);
  }
  return bytesToHex(hash.digest());
}

const [SAMPLES, SAMPLE_BYTES] = [16, 1024];

/** Tells most sets of files apart without reading them: by their sizes and some of their bytes, whatever their names and order. */
export function fingerprintOf(sources: readonly ByteSource[]): string {
  const each = sources.map(({ size, read }) => {
    const starts = Array.from({ length: SAMPLES }, (_, k) =>
      Math.floor((k * Math.max(0, size - SAMPLE_BYTES)) / (SAMPLES - 1)),
    );
    return `${size} ${digestOf(joined(starts.map((start) => read(start, SAMPLE_BYTES))))}`;
  });
  return digestOf(each.sort().join());
}
