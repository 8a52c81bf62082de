/**
 * Arrays that cost little to get. Large ones are used again: the system must clear fresh memory page
 * by page, and stalls every thread to take it back, which together cost a map more than its networks do.
 */

const pooled: ArrayBuffer[] = [];
const MAX_POOLED_BYTES = 3 * 2 ** 24;
/** Smaller ones are cheap, and larger ones too dear to keep. */
const [LEAST_BYTES, MOST_BYTES] = [2 ** 17, 2 ** 24];

/** Its contents are whatever its last user left, so every element must be written. */
export function borrow(length: number): Float32Array {
  const bytes = 4 * length;
  if (bytes < LEAST_BYTES || bytes > MOST_BYTES) return new Float32Array(length);
  const size = 2 ** Math.ceil(Math.log2(bytes));
  const index = pooled.findIndex(({ byteLength }) => byteLength === size);
  return new Float32Array(
    index < 0 ? new ArrayBuffer(size) : pooled.splice(index, 1)[0],
    0,
    length,
  );
}

/** Nothing else may refer to it. */
export function giveBack(buffer: ArrayBufferLike): void {
  const { byteLength } = buffer;
  const fits =
    byteLength >= LEAST_BYTES &&
    byteLength <= MOST_BYTES &&
    Number.isInteger(Math.log2(byteLength));
  if (fits) pooled.push(buffer as ArrayBuffer);
  while (pooled.reduce((sum, kept) => sum + kept.byteLength, 0) > MAX_POOLED_BYTES) pooled.shift();
}
