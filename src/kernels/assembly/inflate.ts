/**
 * A zlib stream (RFC 1950 and 1951) of known size, and HDF5's shuffle. A long record has thousands of
 * small chunks: fflate is several times slower on them, and a browser's own inflater is slow to start.
 */

/** Codes of up to this many bits are looked up at once. */
const QUICK_BITS = 11;
const LONGEST = 15;

/**
 * A code is a table by the next bits, of 16 times the symbol plus its length, or 0 for a longer one;
 * then how many symbols have each length; then the symbols in the order of their codes.
 */
const COUNTS: usize = 2 << QUICK_BITS;
const SYMBOLS: usize = COUNTS + 32;
const LITERALS = memory.data(4096 + 32 + 2 * 288, 16);
const DISTANCES = memory.data(4096 + 32 + 2 * 32, 16);
const LENGTHS = memory.data(288 + 32 + 138);
const NEXT = memory.data(4 * 16, 16);
const LENGTH_ORDER = memory.data<u8>([
  16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
]);

function mirrored(code: i32, length: i32): i32 {
  let bits = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  bits = ((bits & 0x3333) << 2) | ((bits >> 2) & 0x3333);
  bits = ((bits & 0x0f0f) << 4) | ((bits >> 4) & 0x0f0f);
  return (((bits & 0xff) << 8) | (bits >> 8)) >> (16 - length);
}

/** False if the lengths ask for more codes than there are. */
function buildCode(code: usize, lengths: usize, symbols: i32): bool {
  memory.fill(code, 0, SYMBOLS);
  for (let symbol = 0; symbol < symbols; symbol++) {
    const count = code + COUNTS + 2 * <usize>load<u8>(lengths + symbol);
    store<u16>(count, load<u16>(count) + 1);
  }
  for (let length = 1, first = 0, place = 0; length <= LONGEST; length++) {
    const count = <i32>load<u16>(code + COUNTS + 2 * length);
    if (first + count > 1 << length) return false;
    store<i32>(NEXT + 4 * length, (place << 16) | first);
    first = (first + count) << 1;
    place += count;
  }
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = <i32>load<u8>(lengths + symbol);
    if (length === 0) continue;
    const next = load<i32>(NEXT + 4 * length);
    store<i32>(NEXT + 4 * length, next + 0x10001);
    store<u16>(code + SYMBOLS + 2 * (next >> 16), symbol);
    if (length > QUICK_BITS) continue;
    for (let i = mirrored(next & 0xffff, length); i < 1 << QUICK_BITS; i += 1 << length)
      store<u16>(code + 2 * i, (symbol << 4) | length);
  }
  return true;
}

const NO_SYMBOL = (1000 << 4) | 1;

function longEntry(code: usize, bits: i32): i32 {
  for (let length = 1, value = 0, place = 0; length <= LONGEST; length++) {
    const count = <i32>load<u16>(code + COUNTS + 2 * length);
    value = (value << 1) | ((bits >> (length - 1)) & 1);
    if (value < count)
      return ((<i32>load<u16>(code + SYMBOLS + 2 * (place + value))) << 4) | length;
    value -= count;
    place += count;
  }
  return NO_SYMBOL;
}

function quickEntry(code: usize, bits: u64): i32 {
  return <i32>load<u16>(code + 2 * ((<usize>bits) & ((1 << QUICK_BITS) - 1)));
}

function entryOf(code: usize, bits: u64): i32 {
  const entry = quickEntry(code, bits);
  return entry !== 0 ? entry : longEntry(code, <i32>bits);
}

let source: usize = 0;
/** In bits, from the start of the source. */
let position: u64 = 0;
let limit: u64 = 0;

/** At least 56 of them. */
function bitsAt(from: usize, at: u64): u64 {
  return load<u64>(from + <usize>(at >> 3)) >> (at & 7);
}

function take(count: i32): i32 {
  const bits = (<i32>bitsAt(source, min(position, limit))) & ((1 << count) - 1);
  position += count;
  return bits;
}

function readCodes(): bool {
  const literals = take(5) + 257;
  const total = literals + take(5) + 1;
  const given = take(4) + 4;
  memory.fill(LENGTHS, 0, 19);
  for (let i = 0; i < given; i++) store<u8>(LENGTHS + <usize>load<u8>(LENGTH_ORDER + i), take(3));
  if (!buildCode(LITERALS, LENGTHS, 19)) return false;
  let i = 0;
  while (i < total) {
    const entry = entryOf(LITERALS, bitsAt(source, min(position, limit)));
    const symbol = entry >> 4;
    position += entry & 15;
    if (symbol > 18 || (symbol === 16 && i === 0)) return false;
    const length = symbol < 16 ? symbol : symbol === 16 ? <i32>load<u8>(LENGTHS + i - 1) : 0;
    const run = symbol < 16 ? 1 : symbol === 18 ? take(7) + 11 : take(symbol - 14) + 3;
    for (const end = i + run; i < end; i++) store<u8>(LENGTHS + i, length);
  }
  return (
    i === total &&
    buildCode(LITERALS, LENGTHS, literals) &&
    buildCode(DISTANCES, LENGTHS + literals, total - literals)
  );
}

function buildFixedCodes(): bool {
  for (let i = 0; i < 320; i++)
    store<u8>(LENGTHS + i, i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5);
  return buildCode(LITERALS, LENGTHS, 288) && buildCode(DISTANCES, LENGTHS + 288, 32);
}

/** Returns where the output then ends, or 0. It may write up to 16 bytes too far. */
function inflateBlock(start: usize, from: usize, end: usize): usize {
  const input = source;
  const last = limit;
  let at = position;
  let out = from;
  while (at <= last && out <= end) {
    let bits = bitsAt(input, at);
    let entry = quickEntry(LITERALS, bits);
    if (<u32>(entry - 1) < 4095) {
      for (let k = 0; k < 5 && <u32>(entry - 1) < 4095; k++) {
        store<u8>(out++, entry >> 4);
        bits >>= entry & 15;
        at += entry & 15;
        entry = quickEntry(LITERALS, bits);
      }
      continue;
    }
    if (entry === 0) entry = longEntry(LITERALS, <i32>bits);
    bits >>= entry & 15;
    at += entry & 15;
    const symbol = (entry >> 4) - 257;
    if (symbol < -1) {
      store<u8>(out++, entry >> 4);
      continue;
    }
    if (symbol === -1) {
      position = at;
      return out;
    }
    const extra = symbol < 8 || symbol >= 28 ? 0 : (symbol >> 2) - 1;
    const length =
      symbol === 28
        ? 258
        : symbol < 8
          ? symbol + 3
          : ((4 + (symbol & 3)) << extra) + 3 + ((<i32>bits) & ((1 << extra) - 1));
    bits >>= extra;
    entry = inline.always(entryOf(DISTANCES, bits));
    const far = entry >> 4;
    const more = max(0, (far >> 1) - 1);
    const back: i32 =
      (far < 2 ? far : (2 + (far & 1)) << more) +
      1 +
      ((<i32>(bits >> (entry & 15))) & ((1 << more) - 1));
    const distance = <usize>back;
    at += extra + (entry & 15) + more;
    if (symbol > 28 || far > 29 || distance > out - start || out + length > end) return 0;
    if (distance >= 16)
      for (let k = 0; k < length; k += 16) v128.store(out + k, v128.load(out + k - distance));
    else if (distance === 1)
      for (let k = 0; k < length; k += 16) v128.store(out + k, v128.load8_splat(out - 1));
    else for (let k = 0; k < length; k++) store<u8>(out + k, load<u8>(out + k - distance));
    out += length;
  }
  return 0;
}

function copyBlock(out: usize, end: usize): usize {
  position = (position + 7) & ~7;
  const length = take(16);
  if ((length ^ take(16)) !== 0xffff || position + 8 * length > limit || out + length > end)
    return 0;
  memory.copy(out, source + <usize>(position >> 3), length);
  position += 8 * length;
  return out + length;
}

function sumOfLanes(x: v128): u64 {
  return (
    <u64>i32x4.extract_lane(x, 0) +
    i32x4.extract_lane(x, 1) +
    i32x4.extract_lane(x, 2) +
    i32x4.extract_lane(x, 3)
  );
}

function adler32(start: usize, end: usize): u32 {
  let low: u64 = 1;
  let high: u64 = 0;
  let at = start;
  while (at + 16 <= end) {
    const length = min<usize>(4096, (end - at) & ~15);
    let sums = i32x4.splat(0),
      earlier = sums,
      weighted = sums;
    for (const stop = at + length; at < stop; at += 16) {
      const first = v128.load8x8_u(at),
        second = v128.load8x8_u(at, 8);
      earlier = i32x4.add(earlier, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(first, second)));
      weighted = i32x4.add(
        weighted,
        i32x4.dot_i16x8_s(first, i16x8(16, 15, 14, 13, 12, 11, 10, 9)),
      );
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(second, i16x8(8, 7, 6, 5, 4, 3, 2, 1)));
    }
    high = (high + low * length + 16 * sumOfLanes(earlier) + sumOfLanes(weighted)) % 65521;
    low = (low + sumOfLanes(sums)) % 65521;
  }
  for (; at < end; at++) {
    low += load<u8>(at);
    high += low;
  }
  return <u32>(((high % 65521) << 16) | (low % 65521));
}

/** Whether the stream is sound, and gives exactly `size` bytes. */
export function inflate(stream: usize, length: usize, start: usize, size: usize): bool {
  source = stream;
  position = 0;
  limit = 8 * <u64>length;
  const header = (take(8) << 8) | take(8);
  if ((header & 0x0f20) !== 0x0800 || header % 31 !== 0) return false;
  let out = start;
  for (let isLast = false; !isLast;) {
    isLast = take(1) === 1;
    const kind = take(2);
    if (kind === 0) out = copyBlock(out, start + size);
    else if (kind === 1 ? buildFixedCodes() : kind === 2 && readCodes())
      out = inflateBlock(start, out, start + size);
    else return false;
    if (out === 0) return false;
  }
  const check = <usize>((position + 7) >> 3);
  return (
    out === start + size &&
    check + 4 <= length &&
    bswap<u32>(load<u32>(stream + check)) === adler32(start, out)
  );
}

/** From the first bytes of `count` values, then their second bytes and so on, to whole values of `size` bytes. */
export function unshuffle(planes: usize, count: usize, size: usize, out: usize): void {
  let i: usize = 0;
  for (; (size === 2 || size === 4) && i + 8 <= count; i += 8) {
    const low = v128.or(
      v128.load8x8_u(planes + i),
      i16x8.shl(v128.load8x8_u(planes + count + i), 8),
    );
    if (size === 2) {
      v128.store(out + 2 * i, low);
      continue;
    }
    const high = v128.or(
      v128.load8x8_u(planes + 2 * count + i),
      i16x8.shl(v128.load8x8_u(planes + 3 * count + i), 8),
    );
    v128.store(out + 4 * i, v128.shuffle<i16>(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out + 4 * i, v128.shuffle<i16>(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
  for (; i < count; i++)
    for (let byte: usize = 0; byte < size; byte++)
      store<u8>(out + size * i + byte, load<u8>(planes + count * byte + i));
}
