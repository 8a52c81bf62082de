/**
 * Algebra on a row for each of the model's coordinates. A spread is kept as a root and never as its
 * square, which would lose too many digits in single precision.
 */
import { MAX_KINDS, ROW, Slot } from '../../layout';
import { total } from './functions';
import { dimension } from './model';
import { all, mad, mul, own, Own, ownFour, setOwn, setOwnFour } from './primitives';

/** The bytes of a square matrix. */
export const SQUARE = 4 * ROW * Slot.Size;

export function clear(out: Own, at: i32, length: i32): void {
  for (let k = 0; k < length; k += 4) setOwnFour(out, at + k, all(0));
}

export function copyScaled(
  from: Own,
  at: i32,
  length: i32,
  factor: f32,
  out: Own,
  outAt: i32,
): void {
  for (let k = 0; k < length; k += 4)
    setOwnFour(out, outAt + k, mul(ownFour(from, at + k), all(factor)));
}

export function dot(a: Own, aAt: i32, b: Own, bAt: i32, length: i32): f32 {
  let sum = all(0);
  for (let k = 0; k < length; k += 4) sum = mad(ownFour(a, aAt + k), ownFour(b, bAt + k), sum);
  return total(sum);
}

/** A row of weights times a matrix whose rows begin at `at` and are `stride` apart. */
export function combine(
  weights: Own,
  weightsAt: i32,
  rows: Own,
  at: i32,
  stride: i32,
  length: i32,
  out: Own,
  outAt: i32,
): void {
  for (let k = 0; k < length; k += 4) {
    let sum = all(0);
    for (let i = 0; i < dimension; i++)
      sum = mad(all(own(weights, weightsAt + i)), ownFour(rows, at + stride * i + k), sum);
    setOwnFour(out, outAt + k, sum);
  }
}

/** A square matrix times such a one. The product's rows are `ROW` long. */
export function multiply(left: Own, leftAt: i32, right: Own, at: i32, stride: i32, out: Own): void {
  for (let i = 0; i < dimension; i++)
    combine(left, leftAt + ROW * i, right, at, stride, ROW, out, ROW * i);
}

/** Of an upper triangular matrix. */
export function invert(upper: Own, out: Own): void {
  clear(out, 0, ROW * dimension);
  for (let i = dimension - 1; i >= 0; i--) {
    combine(upper, ROW * i, out, 0, ROW, ROW, out, ROW * i);
    setOwn(out, ROW * i + i, -1);
    copyScaled(out, ROW * i, ROW, -1.0 / own(upper, ROW * i + i), out, ROW * i);
  }
}

/** One for each coordinate and one more, each with room for a four of every kind and then a row. */
export const COLUMN = 4 * MAX_KINDS + ROW;
export const COLUMNS = memory.data(4 * COLUMN * (Slot.Size + 1), 16);
export const TRIANGLE = memory.data(SQUARE, 16);

/**
 * Modified Gram–Schmidt: the first `count` of `COLUMNS` are Q · `TRIANGLE`, and those of the coordinates
 * become Q.
 */
export function orthogonalise(count: i32, length: i32): void {
  clear(TRIANGLE, 0, ROW * dimension);
  for (let i = 0; i < dimension; i++) {
    const norm = sqrt(dot(COLUMNS, COLUMN * i, COLUMNS, COLUMN * i, length) + 1e-30);
    setOwn(TRIANGLE, ROW * i + i, norm);
    copyScaled(COLUMNS, COLUMN * i, length, 1.0 / norm, COLUMNS, COLUMN * i);
    for (let j = i + 1; j < count; j++) {
      const along = dot(COLUMNS, COLUMN * i, COLUMNS, COLUMN * j, length);
      setOwn(TRIANGLE, ROW * i + j, along);
      for (let k = 0; k < length; k += 4)
        setOwnFour(
          COLUMNS,
          COLUMN * j + k,
          mad(ownFour(COLUMNS, COLUMN * i + k), all(-along), ownFour(COLUMNS, COLUMN * j + k)),
        );
    }
  }
}

/** Puts an identity matrix at `at` in the columns. After `orthogonalise`, it has become the triangle's inverse. */
export function appendIdentity(at: i32): void {
  for (let j = 0; j < dimension; j++) {
    clear(COLUMNS, COLUMN * j + at, ROW);
    setOwn(COLUMNS, COLUMN * j + at + j, 1);
  }
}

/** A square matrix times that inverse. */
export function divide(left: Own, leftAt: i32, at: i32, out: Own): void {
  clear(out, 0, ROW * dimension);
  for (let i = 0; i < dimension; i++)
    for (let j = 0; j < dimension; j++)
      setOwn(out, ROW * i + j, dot(left, leftAt + ROW * i, COLUMNS, COLUMN * j + at, ROW));
}

/** Where row i of a matrix A goes in the columns, for `upperRoot`. */
export function placeOfRow(i: i32): i32 {
  return COLUMN * (dimension - 1 - i);
}

/** The upper triangular U with UUᵀ = AAᵀ. */
export function upperRoot(length: i32, out: Own, outAt: i32): void {
  orthogonalise(dimension, length);
  clear(out, outAt, ROW * dimension);
  const last = dimension - 1;
  for (let i = 0; i <= last; i++)
    for (let j = i; j <= last; j++)
      setOwn(out, outAt + ROW * i + j, own(TRIANGLE, ROW * (last - j) + last - i));
}
