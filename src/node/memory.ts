/** The memory of this process. */
import { totalmem } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** In MB: half of the machine's, or of what a container or scheduler allows. */
export const usualMemory = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2e6;

/** Left to itself, V8 lets several times this much pile up in arrays that are no longer used. */
const PILE_BYTES = 16e6;

let collect: (() => void) | undefined;
let settled = 0;

/** To be called often by work that has a bound on its memory. */
export function keepWithin(megabytes: number): void {
  const { rss, arrayBuffers } = process.memoryUsage();
  settled = Math.min(settled, arrayBuffers);
  if (rss < 0.6e6 * megabytes || arrayBuffers < settled + PILE_BYTES) return;
  if (!collect) setFlagsFromString('--expose-gc');
  (collect ??= runInNewContext('gc') as () => void)();
  settled = arrayBuffers;
}
