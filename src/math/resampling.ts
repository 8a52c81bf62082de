/** Resampling that keeps dependence in time. */
import type { Random } from './random';

/** Circular blocks of fields (Politis and Romano 1992). */
export function resampleIndices(count: number, blockLength: number, random: Random): Int32Array {
  const chosen = new Int32Array(count);
  for (let t = 0; t < count; t++) {
    chosen[t] = t % blockLength === 0 ? random.index(count) : (chosen[t - 1] + 1) % count;
  }
  return chosen;
}
