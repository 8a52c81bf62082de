/**
 * Small dense matrices, stored by rows and worked on in place. A map needs several for
 * each pixel, where ml-matrix would spend most of its time making objects.
 */
import { smallArray } from './buffer-pool';

/** Overwrites the lower triangle of a positive definite matrix with its Cholesky factor L. */
export function factorise(matrix: Float64Array, size: number): Float64Array {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      matrix[i * size + j] =
        i === j ? Math.sqrt(Math.max(rest, 1e-300)) : rest / matrix[j * size + j];
    }
  }
  return matrix;
}

/** Multiplies each of the vectors that stand end to end in `vectors` by L⁻¹. */
function solveLower(lower: Float64Array, size: number, vectors: Float64Array): Float64Array {
  for (let at = 0; at < vectors.length; at += size) {
    for (let i = 0; i < size; i++) {
      let rest = vectors[at + i];
      for (let k = 0; k < i; k++) rest -= lower[i * size + k] * vectors[at + k];
      vectors[at + i] = rest / lower[i * size + i];
    }
  }
  return vectors;
}

/** Likewise by (LLᵀ)⁻¹. */
export function solveFactorised(
  lower: Float64Array,
  size: number,
  vectors: Float64Array,
): Float64Array {
  solveLower(lower, size, vectors);
  for (let at = 0; at < vectors.length; at += size) {
    for (let i = size - 1; i >= 0; i--) {
      let rest = vectors[at + i];
      for (let k = i + 1; k < size; k++) rest -= lower[k * size + i] * vectors[at + k];
      vectors[at + i] = rest / lower[i * size + i];
    }
  }
  return vectors;
}

/** ABᵀ, for rows of `length`. */
export function crossProducts(a: Float64Array, b: Float64Array, length: number): Float64Array {
  const [rows, columns] = [a.length / length, b.length / length];
  const out = smallArray(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < (a === b ? i + 1 : columns); j++) {
      let sum = 0;
      for (let k = 0; k < length; k++) sum += a[i * length + k] * b[j * length + k];
      out[i * columns + j] = sum;
      if (a === b) out[j * columns + i] = sum;
    }
  }
  return out;
}

export function transposed(matrix: Float64Array, columns: number): Float64Array {
  const [rows, out] = [matrix.length / columns, smallArray(matrix.length)];
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) out[j * rows + i] = matrix[i * columns + j];
  return out;
}

export function identity(size: number, scale: number = 1): Float64Array {
  const out = smallArray(size * size);
  for (let i = 0; i < size; i++) out[i * size + i] = scale;
  return out;
}

/** The upper triangular U with UUᵀ equal to `matrix`: the Cholesky factor with rows and columns in reverse. */
export function upperRoot(matrix: Float64Array, size: number): number[] {
  const reversed = factorise(matrix.toReversed(), size).reverse();
  return Array.from(reversed, (entry, i) => (i % size >= Math.floor(i / size) ? entry : 0));
}
