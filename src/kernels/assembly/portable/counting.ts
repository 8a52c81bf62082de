/** A batch's `Counting`, and where a window's counts are. */
import { COUNT_NOISE, COUNT_WEIGHT, Counting } from '../../layout';
import { Address, floatAt, intAt } from './primitives';

export let kinds = 0;
export let blocks = 0;
export let depth = 0;
export let levels: Address = 0;
let starts: Address = 0;
let offsets: Address = 0;

export function openCounting(counting: Address): void {
  kinds = intAt(counting, Counting.Kinds);
  blocks = intAt(counting, Counting.Blocks);
  depth = intAt(counting, Counting.Depth);
  levels = intAt(counting, Counting.Levels);
  starts = intAt(counting, Counting.Starts);
  offsets = intAt(counting, Counting.Offsets);
}

export function countsOf(counts: Address, window: i32): Address {
  return kindIn(counts, kinds * window);
}

export function kindIn(counts: Address, kind: i32): Address {
  return counts + 4 * (COUNT_NOISE + 4 * blocks) * kind;
}

/** One that is not has nothing but zeros, as have the levels beyond the depth. */
export function isCounted(count: Address): bool {
  return floatAt(count, COUNT_WEIGHT) > 0;
}

/** They run up to the first of the next kind, `OFFSET` bytes apart. */
export function firstOffsetOf(kind: i32): Address {
  return offsets + OFFSET * intAt(starts, kind);
}

export const OFFSET = 12;
