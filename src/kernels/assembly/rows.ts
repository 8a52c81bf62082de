/** Weighted sums of rows of doubles, for prediction/rows.ts. */

function plus(sum: v128, weight: v128, at: usize): v128 {
  return f64x2.add(sum, f64x2.mul(weight, v128.load(at)));
}

/** Sums the first `terms` rows, each of `length` values. It reads and writes up to seven values past the end. */
export function combineRows(
  weights: usize,
  terms: i32,
  rows: usize,
  length: i32,
  out: usize,
): void {
  const stride: usize = 8 * length;
  for (let from: usize = 0; from < stride; from += 64) {
    let a = f64x2.splat(0),
      b = a,
      c = a,
      d = a;
    for (let k = 0, at = rows + from; k < terms; k++, at += stride) {
      const weight = v128.load64_splat(weights + 8 * k);
      a = plus(a, weight, at);
      b = plus(b, weight, at + 16);
      c = plus(c, weight, at + 32);
      d = plus(d, weight, at + 48);
    }
    v128.store(out + from, a);
    v128.store(out + from + 16, b);
    v128.store(out + from + 32, c);
    v128.store(out + from + 48, d);
  }
}
