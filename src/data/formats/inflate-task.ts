/** Unpacks deflated chunks on any thread. */
import type { Task } from '../../jobs/executor';
import { inKernel } from '../../kernels/kernel';
import { borrow } from '../../math/buffer-pool';

export interface Deflated {
  bytes: Uint8Array;
  /** Each chunk's start and length in them. */
  spans: number[][];
  /** The bytes that each gives. */
  size: number;
  /** The bytes of one value if they were shuffled, and otherwise 1. */
  shuffled: number;
}

/** The chunks one after the other, or nothing if any is damaged. */
export function inflateChunks({ bytes, spans, size, shuffled }: Deflated): Uint8Array | undefined {
  return inKernel((kernel) => {
    const [source, planes, values] = [
      kernel.put(bytes),
      kernel.reserve(size),
      kernel.reserve(size),
    ];
    const out = new Uint8Array(
      borrow(Math.ceil((size * spans.length) / 4)).buffer,
      0,
      size * spans.length,
    );
    for (const [i, [start, length]] of spans.entries()) {
      if (!(
        start + length <= bytes.length && kernel.run.inflate(source + start, length, planes, size)
      ))
        return undefined;
      if (shuffled > 1) kernel.run.unshuffle(planes, size / shuffled, shuffled, values);
      out.set(kernel.bytes(shuffled > 1 ? values : planes, size), i * size);
    }
    return out;
  });
}

export const INFLATE: Task<Deflated, Uint8Array | undefined> = {
  id: 'inflate',
  run: inflateChunks,
};
