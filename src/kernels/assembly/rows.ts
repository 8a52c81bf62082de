/** Weighted sums and factors of rows of doubles, for prediction/rows.ts. */

function plus(sum: v128, weight: v128, at: usize): v128 {
  return f64x2.add(sum, f64x2.mul(weight, v128.load(at)));
}

/** Eight columns of a weighted sum of `terms` rows. */
function combineEight(weights: usize, terms: i32, rows: usize, stride: usize, out: usize): void {
  let a = f64x2.splat(0),
    b = a,
    c = a,
    d = a;
  for (let k = 0, at = rows; k < terms; k++, at += stride) {
    const weight = v128.load64_splat(weights + 8 * k);
    a = plus(a, weight, at);
    b = plus(b, weight, at + 16);
    c = plus(c, weight, at + 32);
    d = plus(d, weight, at + 48);
  }
  v128.store(out, a);
  v128.store(out + 16, b);
  v128.store(out + 32, c);
  v128.store(out + 48, d);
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
  for (let from: usize = 0; from < stride; from += 64)
    inline.always(combineEight(weights, terms, rows + from, stride, out + from));
}

/** `combineRows` for each of `sums` rows of weights. With `triangular`, row i has only i + 1 terms. */
export function multiplyRows(
  weights: usize,
  sums: i32,
  terms: i32,
  triangular: bool,
  rows: usize,
  length: i32,
  out: usize,
): void {
  const stride: usize = 8 * length;
  // The last columns come first, so that what they write past the end of a row is written over.
  for (let from = 64 * ((length - 1) >> 3); from >= 0; from -= 64)
    for (let i = 0; i < sums; i++) {
      const own = weights + 8 * i * terms;
      const used = triangular ? i + 1 : terms;
      if (length === 1) store<f64>(out + 8 * i, dotOf(own, rows, 8 * used));
      else inline.always(combineEight(own, used, rows + from, stride, out + i * stride + from));
    }
}

/** Cholesky's factor of the lower triangle, in place. A pivot keeps a `least` share of its diagonal entry. */
export function factorRows(matrix: usize, size: i32, least: f64): void {
  const stride: usize = 8 * size;
  for (let j = 0, pivotRow = matrix; j < size; j++, pivotRow += stride) {
    const column: usize = 8 * j;
    const entry = load<f64>(pivotRow + column);
    const pivot = sqrt(max(entry - dotOf(pivotRow, pivotRow, column), least * entry));
    store<f64>(pivotRow + column, pivot);
    const inverse = 1 / pivot;
    for (let i = j + 1, row = pivotRow + stride; i < size; i++, row += stride) {
      const rest = load<f64>(row + column) - inline.always(dotOf(row, pivotRow, column));
      store<f64>(row + column, rest * inverse);
    }
  }
}

/** The inverse of a lower triangle, into zeros. `scratch` holds a row and seven values more. */
export function invertRows(lower: usize, size: i32, scratch: usize, out: usize): void {
  const stride: usize = 8 * size;
  for (let i = 0, row = lower; i < size; i++, row += stride) {
    // Row k of the inverse ends at column k, so earlier rows add nothing to later columns.
    for (let from = 0; from < i; from += 8) {
      const corner = out + from * (stride + 8);
      combineEight(row + 8 * from, i - from, corner, stride, scratch + 8 * from);
    }
    const inverse = 1 / load<f64>(row + 8 * i);
    for (let j = 0; j < i; j++)
      store<f64>(out + i * stride + 8 * j, -inverse * load<f64>(scratch + 8 * j));
    store<f64>(out + i * (stride + 8), inverse);
  }
}

export function dotOf(first: usize, second: usize, bytes: usize): f64 {
  let a = f64x2.splat(0),
    b = a;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    a = plus(a, v128.load(first + at), second + at);
    b = plus(b, v128.load(first + at + 16), second + at + 16);
  }
  a = f64x2.add(a, b);
  let sum = f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
  for (; at < bytes; at += 8) sum += load<f64>(first + at) * load<f64>(second + at);
  return sum;
}
