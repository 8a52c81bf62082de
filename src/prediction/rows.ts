/** Matrices of doubles by rows. Fields are by site and then by day, so that the kernel's vectors run along the days. */
import { inKernel } from '../kernels/kernel';

export const rowIn = (matrix: Float64Array, row: number, length: number): Float64Array =>
  matrix.subarray(row * length, (row + 1) * length);

/** The kernel runs past the end of a row by less than this. */
const SLACK = 64;

/**
 * For each row of `weights` in turn, `visit` gets that weighted sum of the rows of `matrix`. With `triangular`, row i
 * weighs only the first i + 1. `visit` may change the row `own` of the same number, which later sums then see, and
 * must not use the kernel.
 */
export function eachCombination(
  weights: Float64Array,
  matrix: Float64Array,
  length: number,
  triangular: boolean,
  visit: (row: number, sums: Float64Array, own: Float64Array) => void,
): void {
  const terms = matrix.length / length;
  inKernel((kernel) => {
    const [from, at, out] = [
      kernel.put(weights),
      kernel.put(matrix),
      kernel.reserve(8 * length + SLACK),
    ];
    const [rows, sums] = [kernel.doubles(at, matrix.length), kernel.doubles(out, length)];
    for (let row = 0; row * terms < weights.length; row++) {
      kernel.run.combineRows(from + 8 * row * terms, triangular ? row + 1 : terms, at, length, out);
      visit(row, sums, rowIn(rows, row, length));
    }
    matrix.set(rows);
  });
}

/** `weights` times `matrix`, whose rows have `length` values. */
export function product(
  weights: Float64Array,
  matrix: Float64Array,
  length: number,
  triangular: boolean = false,
): Float64Array {
  const terms = matrix.length / length;
  const sums = weights.length / terms;
  return inKernel((kernel) => {
    const [from, at] = [kernel.put(weights), kernel.put(matrix)];
    const out = kernel.reserve(8 * sums * length + SLACK);
    kernel.run.multiplyRows(from, sums, terms, Number(triangular), at, length, out);
    return kernel.doubles(out, sums * length).slice();
  });
}

/** So that rounding cannot make a pivot negative. */
const LEAST_PIVOT = 1e-12;

/** Cholesky's factor of a matrix, whose `entry` is asked for j ≤ i. */
export function lowerFactor(size: number, entry: (i: number, j: number) => number): Float64Array {
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) lower[i * size + j] = entry(i, j);
  inKernel((kernel) => {
    const at = kernel.put(lower);
    kernel.run.factorRows(at, size, LEAST_PIVOT);
    lower.set(kernel.doubles(at, lower.length));
  });
  return lower;
}

export function lowerInverse(lower: Float64Array): Float64Array {
  const size = Math.sqrt(lower.length);
  return inKernel((kernel) => {
    const [at, out] = [kernel.put(lower), kernel.zeros(lower.byteLength)];
    kernel.run.invertRows(at, size, kernel.reserve(8 * size + SLACK), out);
    return kernel.doubles(out, lower.length).slice();
  });
}

/** One matrix from its rows. */
export function stacked(rows: readonly Float64Array[]): Float64Array {
  const matrix = new Float64Array(rows.length * rows[0].length);
  rows.forEach((row, k) => matrix.set(row, k * row.length));
  return matrix;
}

/** Of a matrix whose rows have `length` values. */
export function transposed(matrix: Float64Array, length: number): Float64Array {
  const [rows, result] = [matrix.length / length, new Float64Array(matrix.length)];
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < length; j++) result[j * rows + i] = matrix[i * length + j];
  return result;
}

/** Where each key stands, for columns or rows that are to be worked on together. */
export function indicesBy<Key>(keys: readonly Key[]): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  keys.forEach((key, index) => groups.get(key)?.push(index) ?? groups.set(key, [index]));
  return groups;
}

export function takeColumns<Values extends Float64Array | Uint8Array>(
  matrix: Values,
  length: number,
  columns: readonly number[],
): Values {
  const [rows, taken] = [matrix.length / length, columns.length];
  const result = matrix.slice(0, rows * taken) as Values;
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < taken; k++) result[i * taken + k] = matrix[i * length + columns[k]];
  return result;
}

/** The reverse of `takeColumns`, in place. */
export function putColumns(
  matrix: Float64Array,
  length: number,
  columns: readonly number[],
  values: Float64Array,
): void {
  for (let i = 0; i * length < matrix.length; i++)
    for (let k = 0; k < columns.length; k++)
      matrix[i * length + columns[k]] = values[i * columns.length + k];
}
