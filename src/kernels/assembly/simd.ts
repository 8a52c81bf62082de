/** Arithmetic on four single-precision numbers at once. Functions are good to about 3e-7. */

export function all(x: f32): v128 {
  return f32x4.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** a · b + c */
export function mad(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

/** The plain minimum must order signed zeros and pass on NaN, and is several times slower. */
export function least(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function most(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function distance(a: v128, b: v128): v128 {
  return most(sub(a, b), sub(b, a));
}

export function gather(a: usize, b: usize, c: usize, d: usize): v128 {
  const two = v128.load32_lane(b, v128.load32_zero(a), 1);
  return v128.load32_lane(d, v128.load32_lane(c, two, 2), 3);
}

export function scatter(at: usize, step: usize, x: v128): void {
  v128.store32_lane(at, x, 0);
  v128.store32_lane(at + step, x, 1);
  v128.store32_lane(at + 2 * step, x, 2);
  v128.store32_lane(at + 3 * step, x, 3);
}

/** For x > 0. With x = 2^e · m and m near 1, log m is the series of 2 atanh((m − 1)/(m + 1)). */
export function log(x: v128): v128 {
  const e = i32x4.shr_s(i32x4.sub(x, all(Mathf.SQRT1_2)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const s = div(sub(m, all(1)), add(m, all(1)));
  const q = mul(s, s);
  const series = mad(mad(mad(all(2.0 / 7), q, all(2.0 / 5)), q, all(2.0 / 3)), q, all(2));
  return mad(f32x4.convert_i32x4_s(e), all(Mathf.LN2), mul(s, series));
}

/** With x = n log 2 + r, exp r is its series. Adding 1.5 · 2²³ leaves n in the lowest bits. */
export function exp(x: v128): v128 {
  const inside = least(most(x, all(-80)), all(80));
  const rounded = mad(inside, all(Mathf.LOG2E), all(12582912));
  const r = mad(sub(rounded, all(12582912)), all(-Mathf.LN2), inside);
  const high = mad(mad(mad(all(1.0 / 720), r, all(1.0 / 120)), r, all(1.0 / 24)), r, all(1.0 / 6));
  const series = mad(mad(mad(high, r, all(0.5)), r, all(1)), r, all(1));
  return i32x4.add(series, i32x4.shl(rounded, 23));
}

/** Φ, by formula 26.2.19 of Abramowitz and Stegun (1964). Rounding leaves it good to 1e-6. */
export function normalCdf(z: v128): v128 {
  const x = least(f32x4.abs(z), all(8));
  const high = mad(
    mad(mad(all(5.383e-6), x, all(4.88906e-5)), x, all(3.80036e-5)),
    x,
    all(0.0032776263),
  );
  let power = mad(mad(mad(high, x, all(0.0211410061)), x, all(0.049867347)), x, all(1));
  power = mul(power, power);
  power = mul(power, power);
  power = mul(power, power);
  const fromHalf = sub(all(0.5), div(all(0.5), mul(power, power)));
  return add(all(0.5), v128.xor(fromHalf, v128.and(z, i32x4.splat(0x80000000))));
}
