/** Zstandard (RFC 8878) within a limit. fzstd by itself reserves whatever a header asks for. */
import { Decompress } from 'fzstd';
import { joined } from '../source';
import { oversizedChunk } from './limits';
import { viewOf } from './raw';

const [MAGIC, SKIPPABLE] = [0xfd2fb528, 0x184d2a5];
const REPEATED_BYTE = 1;
/** The reference decoder's own limit. */
const MAX_WINDOW = 2 ** 27;

export const isZstd = (bytes: Uint8Array): boolean =>
  bytes.length > 8 && viewOf(bytes).getUint32(0, true) === MAGIC;

/** The size that its frames declare together, which they need not do. Throws if one is incomplete. */
export function declaredSize(chunk: Uint8Array): number {
  let [at, total] = [0, 0];
  const next = (bytes: number): number => {
    if (at + bytes > chunk.length) throw new Error('a Zstandard frame is incomplete');
    return chunk.subarray(at, (at += bytes)).reduceRight((sum, byte) => 256 * sum + byte, 0);
  };
  const skip = (bytes: number): void => void (at += bytes);
  while (at < chunk.length) {
    const magic = next(4);
    if (magic >>> 4 === SKIPPABLE) {
      skip(next(4));
      continue;
    }
    const flags = next(1);
    const [sizeField, single] = [flags >> 6, (flags >> 5) & 1];
    if (magic !== MAGIC || (!single && 2 ** (10 + (next(1) >> 3)) > MAX_WINDOW))
      throw new Error('a Zstandard frame is damaged');
    skip([0, 1, 2, 4][flags & 3]);
    total += next([single, 2, 4, 8][sizeField]) + (sizeField === 1 ? 256 : 0);
    for (let block = 0; !(block & 1); skip(((block >> 1) & 3) === REPEATED_BYTE ? 1 : block >> 3))
      block = next(3);
    skip(flags & 4);
  }
  next(0);
  return total;
}

export function decodeZstd(chunk: Uint8Array, most: number): Uint8Array {
  if (declaredSize(chunk) > most) throw oversizedChunk();
  const blocks: Uint8Array[] = [];
  let size = 0;
  new Decompress((block) => {
    size += block.length;
    if (size > most) throw oversizedChunk();
    blocks.push(block);
  }).push(chunk, true);
  return joined(blocks);
}
