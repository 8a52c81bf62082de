/** Passes over values as they are read: from stored numbers to physical ones, and to their extremes. */

/**
 * In place on `count` doubles, and with a single-precision copy in `singles`. `rule` holds, as doubles:
 * what to add to negative values, the scale, the offset, the least and most stored values, the least
 * and most physical ones, and then `fills` stored values that mean missing.
 */
export function decodeValues(
  values: usize,
  count: i32,
  rule: usize,
  fills: i32,
  singles: usize,
): void {
  const wrap = v128.load64_splat(rule),
    scale = v128.load64_splat(rule, 8),
    offset = v128.load64_splat(rule, 16);
  const least = v128.load64_splat(rule, 24),
    most = v128.load64_splat(rule, 32);
  const lowest = v128.load64_splat(rule, 40),
    highest = v128.load64_splat(rule, 48);
  for (let i = 0; i < count; i += 2) {
    const raw = v128.load(values + 8 * i);
    const value = f64x2.add(raw, v128.and(wrap, f64x2.lt(raw, f64x2.splat(0))));
    const physical = f64x2.add(f64x2.mul(value, scale), offset);
    let valid = v128.and(
      v128.and(f64x2.ge(value, least), f64x2.le(value, most)),
      v128.and(f64x2.ge(physical, lowest), f64x2.le(physical, highest)),
    );
    for (let k = 0; k < fills; k++)
      valid = v128.and(valid, f64x2.ne(value, v128.load64_splat(rule + 8 * k, 56)));
    const decoded = v128.bitselect(physical, f64x2.splat(NaN), valid);
    v128.store(values + 8 * i, decoded);
    v128.store64_lane(singles + 4 * i, f32x4.demote_f64x2_zero(decoded), 0);
  }
}

/** The same for singles that need no scaling, with the rule as singles: the least and most values, and then the fills. */
export function maskValues(values: usize, count: i32, rule: usize, fills: i32): void {
  const least = v128.load32_splat(rule),
    most = v128.load32_splat(rule, 4);
  for (let at = values; at < values + 4 * count; at += 16) {
    const value = v128.load(at);
    let valid = v128.and(f32x4.ge(value, least), f32x4.le(value, most));
    for (let k = 0; k < fills; k++)
      valid = v128.and(valid, f32x4.ne(value, v128.load32_splat(rule + 4 * k, 8)));
    // Adding 0 turns −0 into 0, as the offset does above.
    v128.store(at, v128.bitselect(f32x4.add(value, f32x4.splat(0)), f32x4.splat(NaN), valid));
  }
}

/** Lowers the four floats at `ends` to the least of the values, and raises the next four to the greatest. NaN changes neither. */
export function widenEnds(values: usize, count: i32, except: f32, ends: usize): void {
  let least = v128.load(ends),
    most = v128.load(ends, 16);
  for (let at = values; at < values + 4 * count; at += 16) {
    const value = v128.or(v128.load(at), f32x4.eq(v128.load(at), f32x4.splat(except)));
    least = f32x4.pmin(least, value);
    most = f32x4.pmax(most, value);
  }
  v128.store(ends, least);
  v128.store(ends, most, 16);
}
