/** The `Known` of windows, for the kernels. */
import { Known } from './layout';

export type Facts = Partial<Record<Known, number>>;

/** What is not given is 0. */
export function knownOf(windows: readonly Facts[]): Float32Array {
  const known = new Float32Array(Known.Size * windows.length);
  windows.forEach((facts, i) => Object.assign(known.subarray(Known.Size * i), facts));
  return known;
}
