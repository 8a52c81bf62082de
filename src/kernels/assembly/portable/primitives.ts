/**
 * All that portable code knows of its machine. primitives.wgsl has the same for WebGPU.
 * Addresses are in bytes and indices in words. Functions of fours are good to about 3e-7.
 */

export const ON_GPU = false;

export type Address = i32;
/** An array from `memory.data`, which no other item sees. It starts with whatever was there, and its fours lie at multiples of 4. */
export type Own = usize;
export type Four = v128;
export type Ints = v128;
export type Mask = v128;

export function byteAt(at: Address): i32 {
  return <i32>load<u8>(at);
}

export function intAt(at: Address, i: i32): i32 {
  return load<i32>(at + (i << 2));
}

export function floatAt(at: Address, i: i32): f32 {
  return load<f32>(at + (i << 2));
}

export function fourAt(at: Address, i: i32): Four {
  return v128.load(at + (i << 2));
}

export function intsAt(at: Address, i: i32): Ints {
  return v128.load(at + (i << 2));
}

/** One float, in every lane. */
export function allAt(at: Address, i: i32): Four {
  return v128.load32_splat(at + (i << 2));
}

export function gather(a: Address, b: Address, c: Address, d: Address): Four {
  const two = v128.load32_lane(b, v128.load32_zero(a), 1);
  return v128.load32_lane(d, v128.load32_lane(c, two, 2), 3);
}

export function setInt(at: Address, i: i32, x: i32): void {
  store<i32>(at + (i << 2), x);
}

export function setFloat(at: Address, i: i32, x: f32): void {
  store<f32>(at + (i << 2), x);
}

export function setFour(at: Address, i: i32, x: Four): void {
  v128.store(at + (i << 2), x);
}

export function setInts(at: Address, i: i32, x: Ints): void {
  v128.store(at + (i << 2), x);
}

/** To places that are `step` bytes apart. */
export function scatter(at: Address, step: i32, x: Four): void {
  v128.store32_lane(at, x, 0);
  v128.store32_lane(at + step, x, 1);
  v128.store32_lane(at + 2 * step, x, 2);
  v128.store32_lane(at + 3 * step, x, 3);
}

export function own(at: Own, i: i32): f32 {
  return load<f32>(at + (i << 2));
}

export function ownFour(at: Own, i: i32): Four {
  return v128.load(at + (i << 2));
}

export function setOwn(at: Own, i: i32, x: f32): void {
  store<f32>(at + (i << 2), x);
}

export function setOwnFour(at: Own, i: i32, x: Four): void {
  v128.store(at + (i << 2), x);
}

export function all(x: f32): Four {
  return f32x4.splat(x);
}

export function four(a: f32, b: f32, c: f32, d: f32): Four {
  return f32x4(a, b, c, d);
}

export function lane0(x: Four): f32 {
  return f32x4.extract_lane(x, 0);
}

export function lane1(x: Four): f32 {
  return f32x4.extract_lane(x, 1);
}

export function lane2(x: Four): f32 {
  return f32x4.extract_lane(x, 2);
}

export function lane3(x: Four): f32 {
  return f32x4.extract_lane(x, 3);
}

/** Lanes 1, 0, 3 and 2. */
export function swapped(x: Four): Four {
  return v128.shuffle<f32>(x, x, 1, 0, 3, 2);
}

export function reversed(x: Four): Four {
  return v128.shuffle<f32>(x, x, 3, 2, 1, 0);
}

export function add(a: Four, b: Four): Four {
  return f32x4.add(a, b);
}

export function sub(a: Four, b: Four): Four {
  return f32x4.sub(a, b);
}

export function mul(a: Four, b: Four): Four {
  return f32x4.mul(a, b);
}

export function div(a: Four, b: Four): Four {
  return f32x4.div(a, b);
}

/** a · b + c */
export function mad(a: Four, b: Four, c: Four): Four {
  return f32x4.add(f32x4.mul(a, b), c);
}

/** The plain minimum must order signed zeros and pass on NaN, and is several times slower. */
export function least(a: Four, b: Four): Four {
  return f32x4.pmin(a, b);
}

export function most(a: Four, b: Four): Four {
  return f32x4.pmax(a, b);
}

export function distance(a: Four, b: Four): Four {
  return most(sub(a, b), sub(b, a));
}

export function root(x: Four): Four {
  return f32x4.sqrt(x);
}

export function whole(x: Four): Four {
  return f32x4.floor(x);
}

/** −x where `by` is negative. */
export function flipped(x: Four, by: Four): Four {
  return v128.xor(x, v128.and(by, i32x4.splat(0x80000000)));
}

/** For x > 0. With x = 2^e · m and m near 1, log m is the series of 2 atanh((m − 1)/(m + 1)). */
export function log(x: Four): Four {
  const e = i32x4.shr_s(i32x4.sub(x, all(Mathf.SQRT1_2)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const s = div(sub(m, all(1)), add(m, all(1)));
  const q = mul(s, s);
  const series = mad(mad(mad(all(2.0 / 7), q, all(2.0 / 5)), q, all(2.0 / 3)), q, all(2));
  return mad(f32x4.convert_i32x4_s(e), all(Mathf.LN2), mul(s, series));
}

/** With x = n log 2 + r, exp r is its series. Adding 1.5 · 2²³ leaves n in the lowest bits. */
export function exp(x: Four): Four {
  const inside = least(most(x, all(-80)), all(80));
  const rounded = mad(inside, all(Mathf.LOG2E), all(12582912));
  const r = mad(sub(rounded, all(12582912)), all(-Mathf.LN2), inside);
  const high = mad(mad(mad(all(1.0 / 720), r, all(1.0 / 120)), r, all(1.0 / 24)), r, all(1.0 / 6));
  const series = mad(mad(mad(high, r, all(0.5)), r, all(1)), r, all(1));
  return i32x4.add(series, i32x4.shl(rounded, 23));
}

export function above(a: Four, b: Four): Mask {
  return f32x4.gt(a, b);
}

export function atLeast(a: Four, b: Four): Mask {
  return f32x4.ge(a, b);
}

export function anyOf(mask: Mask): bool {
  return v128.any_true(mask);
}

/** And 0 elsewhere. */
export function where(mask: Mask, x: Four): Four {
  return v128.and(mask, x);
}

export function allInts(x: i32): Ints {
  return i32x4.splat(x);
}

export function intsWhere(mask: Mask, x: Ints): Ints {
  return v128.and(mask, x);
}

export function addInts(a: Ints, b: Ints): Ints {
  return i32x4.add(a, b);
}

export function subInts(a: Ints, b: Ints): Ints {
  return i32x4.sub(a, b);
}

/** How many bits are set in both, lane by lane. */
export function sharedBits(a: Ints, b: Ints): Ints {
  return i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(i8x16.popcnt(v128.and(a, b))));
}

export function asFloats(x: Ints): Four {
  return f32x4.convert_i32x4_s(x);
}
