/** Ranks and censors one site, as data/ranks.ts describes. Only its largest values are ever sorted. */
import { total } from './portable/functions';
import { all, most } from './portable/primitives';

/** In bytes, for a record padded to a multiple of four fields. */
let padded: usize = 0;
let count = 0;
let tau: f64 = 0;
let repeats: usize = 0;
/** The log of a rank from the top less ½, by twice that; 0 until first needed. */
let logRanks: usize = 0;
let series: usize = 0;
let maxima: usize = 0;
let keys: usize = 0;
let otherKeys: usize = 0;

/** `room` is 40 zeroed bytes for each field and four more. `weights` says how often each field counts, and is padded with zeros. */
export function openRanks(fields: i32, level: f64, weights: usize, room: usize): void {
  count = fields;
  tau = level;
  repeats = weights;
  padded = 4 * ((fields + 4) & ~3);
  maxima = room;
  keys = maxima + padded;
  otherKeys = keys + 2 * padded;
  logRanks = otherKeys + 2 * padded;
}

/** Sorts from the largest value down, and carries an index along. */
function keyOf(bits: i32, index: i32): u64 {
  return ((<u64>(bits ^ (~(bits >> 31) >>> 1))) << 32) | (<u64>index);
}

/** A merge sort, which unlike a quicksort has no branch for the data to make random. */
function mergeKeys(length: i32): usize {
  let from = keys;
  let to = otherKeys;
  const bytes: usize = 8 * length;
  for (let run: usize = 8; run < bytes; run <<= 1) {
    for (let start: usize = 0; start < bytes; start += 2 * run) {
      const middle = from + min(start + run, bytes);
      const end = from + min(start + 2 * run, bytes);
      let left = from + start;
      let right = middle;
      for (let out = to + start; out < to + end - from; out += 8) {
        const a = select(load<u64>(left), u64.MAX_VALUE, left < middle);
        const b = select(load<u64>(right), u64.MAX_VALUE, right < end);
        store<u64>(out, min(a, b));
        left += (<usize>(a <= b)) << 3;
        right += (<usize>(a > b)) << 3;
      }
    }
    const sorted = to;
    to = from;
    from = sorted;
  }
  return from;
}

const COUNTS = memory.data(4 * 256 * 4, 16);

/** A radix sort on each byte of the value in turn. The indices ascend already. */
function dealKeys(length: i32): usize {
  memory.fill(COUNTS, 0, 4 * 256 * 4);
  for (let at = keys; at < keys + 8 * length; at += 8) {
    for (let byte: usize = 0; byte < 4; byte++) {
      const count = COUNTS + 1024 * byte + 4 * <usize>load<u8>(at + byte, 4);
      store<i32>(count, load<i32>(count) + 8);
    }
  }
  let from = keys;
  let to = otherKeys;
  for (let byte: usize = 0; byte < 4; byte++) {
    const places = COUNTS + 1024 * byte;
    if (load<i32>(places + 4 * <usize>load<u8>(from + byte, 4)) === 8 * length) continue;
    for (let at = places, next = to; at < places + 1024; at += 4) {
      const bytes = load<usize>(at);
      store<usize>(at, next);
      next += bytes;
    }
    for (let at = from; at < from + 8 * length; at += 8) {
      const place = places + 4 * <usize>load<u8>(at + byte, 4);
      const out = load<usize>(place);
      store<u64>(out, load<u64>(at));
      store<usize>(place, out + 8);
    }
    const sorted = to;
    to = from;
    from = sorted;
  }
  return from;
}

/** Returns where the result is. */
function sortKeys(length: i32): usize {
  return length < 64 ? mergeKeys(length) : dealKeys(length);
}

/** Makes padded series of the first 16 sites in fields that are `stride` bytes apart. It reads up to three fields too far. */
export function gatherSites(values: usize, stride: usize, out: usize): void {
  for (let t: usize = 0; t < <usize>count; t += 4) {
    for (let site: usize = 0; site < 16; site += 4) {
      const from = values + stride * t + 4 * site;
      const low = v128.shuffle<f32>(v128.load(from), v128.load(from + stride), 0, 4, 1, 5);
      const high = v128.shuffle<f32>(v128.load(from), v128.load(from + stride), 2, 6, 3, 7);
      const later = v128.shuffle<f32>(
        v128.load(from + 2 * stride),
        v128.load(from + 3 * stride),
        0,
        4,
        1,
        5,
      );
      const last = v128.shuffle<f32>(
        v128.load(from + 2 * stride),
        v128.load(from + 3 * stride),
        2,
        6,
        3,
        7,
      );
      const to = out + padded * site + 4 * t;
      v128.store(to, v128.shuffle<f32>(low, later, 0, 1, 4, 5));
      v128.store(to + padded, v128.shuffle<f32>(low, later, 2, 3, 6, 7));
      v128.store(to + 2 * padded, v128.shuffle<f32>(high, last, 0, 1, 4, 5));
      v128.store(to + 3 * padded, v128.shuffle<f32>(high, last, 2, 3, 6, 7));
    }
  }
}

/** Puts −∞ in `series` for values that are missing or do not count, and returns how many do. */
function countObserved(): i32 {
  let observations = all(0);
  for (let at: usize = 0; at < padded; at += 16) {
    const values = v128.load(series + at);
    const weights = v128.and(v128.load(repeats + at), f32x4.eq(values, values));
    observations = f32x4.add(observations, weights);
    v128.store(series + at, v128.bitselect(values, all(-Infinity), f32x4.gt(weights, all(0))));
  }
  return <i32>total(observations);
}

/** A value that at least `wanted` others reach, and not many more: the one of that rank among the maxima of some groups. */
function lowerBound(wanted: i32): f32 {
  const span = min<usize>(padded, 4 * ((wanted + (wanted >> 1) + 4) & ~3));
  memory.copy(maxima, series, span);
  for (let first = span; first < padded; first += span) {
    const length = min(span, padded - first);
    for (let at: usize = 0; at < length; at += 16)
      v128.store(maxima + at, most(v128.load(maxima + at), v128.load(series + first + at)));
  }
  const groups = <i32>(span >> 2);
  for (let g = 0; g < groups; g++) store<u64>(keys + 8 * g, keyOf(load<i32>(maxima + 4 * g), g));
  return max(
    -f32.MAX_VALUE,
    load<f32>(maxima + 4 * load<i32>(sortKeys(groups) + 8 * (wanted - 1))),
  );
}

/** For each choice of four lanes, the chosen ones' numbers, packed together. */
const CHOSEN = memory.data(16 * 16, 16);
for (let choice = 0; choice < 16; choice++)
  for (let lane = 0; lane < 4; lane++)
    if ((choice >> lane) & 1)
      store<i32>(CHOSEN + 16 * choice + 4 * popcnt(choice & ((1 << lane) - 1)), lane);

/** Writes the times at which the series reaches `least`, and says how many there are. */
function listFrom(least: f32, times: usize): i32 {
  let out = times;
  for (let t = 0, from = series, end = count; t < end; t += 4) {
    const choice = i32x4.bitmask(f32x4.ge(v128.load(from + 4 * t), all(least)));
    v128.store(out, i32x4.add(v128.load(CHOSEN + 16 * choice), i32x4.splat(t)));
    out += 4 * popcnt(choice);
  }
  return <i32>((out - times) >> 2);
}

function logRank(twice: i32): f64 {
  const at = logRanks + 8 * twice;
  if (load<f64>(at) === 0) store<f64>(at, Math.log(<f64>twice / 2));
  return load<f64>(at);
}

function largestBelow(bound: f32): f32 {
  let found: f32 = -Infinity;
  for (let t = 0; t < count; t++)
    if (load<f32>(series + 4 * t) < bound) found = max(found, load<f32>(series + 4 * t));
  return found;
}

/**
 * For one of the sites that were gathered. Writes the times and excesses of its exceedances, and
 * to `facts`, as doubles: its observations, how many exceedances it should have and has, counting
 * repeats, how many values equal the largest that should be censored, and its threshold.
 * Returns how many it wrote.
 */
export function rankSite(
  gathered: usize,
  site: i32,
  times: usize,
  excesses: usize,
  facts: usize,
): i32 {
  series = gathered + padded * site;
  const n = countObserved();
  store<f64>(facts, n);
  if (n < 3) return 0;
  const nominal = n - <i32>Math.floor(tau * n + 0.5 + 1e-9);
  const least = lowerBound(min(n, nominal + 1));
  const found = listFrom(least, times);
  for (let i = 0; i < found; i++)
    store<u64>(keys + 8 * i, keyOf(load<i32>(series + 4 * load<i32>(times + 4 * i)), i));
  const order = sortKeys(found);

  memory.fill(excesses, 0, 4 * found);
  const level = Math.log((1 - tau) * n);
  let above = 0;
  let equal = 0;
  let exceeding = 0;
  let threshold: f32 = 0;
  for (let k = 0, next = 0; above <= nominal && k < found; k = next, above += equal) {
    threshold = load<f32>(series + 4 * load<i32>(times + 4 * load<i32>(order + 8 * k)));
    for (equal = 0; next < found; next++) {
      const t = load<i32>(times + 4 * load<i32>(order + 8 * next));
      if (load<f32>(series + 4 * t) !== threshold) break;
      equal += <i32>load<f32>(repeats + 4 * t);
    }
    const excess = level - logRank(2 * above + equal);
    if (excess <= 1e-7) continue;
    exceeding += equal;
    for (; k < next; k++) store<f32>(excesses + 4 * load<i32>(order + 8 * k), <f32>excess);
  }
  // At τ = 0 nothing is censored.
  if (nominal === n) threshold = -Infinity;
  store<f64>(facts, nominal, 8);
  store<f64>(facts, exceeding, 16);
  store<f64>(facts, equal, 24);
  store<f64>(facts, exceeding > nominal ? largestBelow(threshold) : threshold, 32);

  let kept = 0;
  for (let i = 0; i < found; i++) {
    const excess = load<f32>(excesses + 4 * i);
    store<i32>(times + 4 * kept, load<i32>(times + 4 * i));
    store<f32>(excesses + 4 * kept, excess);
    kept += <i32>(excess > 0);
  }
  return kept;
}
