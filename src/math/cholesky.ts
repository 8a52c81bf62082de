/**
 * Cholesky factorisation with diagonal pivoting (Higham 1990). It stops at the numerical rank, so
 * it also serves the singular matrices of smooth, long-range fields, and needs no added jitter.
 */
import { atOnce, type Steps } from '../jobs/steps';

export interface CholeskyFactor {
  size: number;
  rank: number;
  /** order[k] is the index, in the original matrix, of the factor's row k. */
  order: Int32Array;
  /** size × size, by rows. Row k is zero beyond its first min(k + 1, rank) entries. */
  lower: Float64Array;
}

/** Variance left unexplained, relative to the largest on the diagonal. */
const TOLERANCE = 1e-12;

export const pivotedCholesky = (
  size: number,
  entry: (i: number, j: number) => number,
): CholeskyFactor => atOnce(choleskySteps(size, entry));

export function* choleskySteps(
  size: number,
  entry: (i: number, j: number) => number,
): Steps<CholeskyFactor> {
  const lower = new Float64Array(size * size);
  const order = Int32Array.from({ length: size }, (_, i) => i);
  const residual = Float64Array.from(order, (i) => entry(i, i));
  const floor = TOLERANCE * residual.reduce((a, b) => Math.max(a, b), 0);
  const products = new Float64Array(size + 3);
  let rank = 0;
  for (; rank < size; rank++) {
    if (rank % 32 === 31) yield;
    let pivot = rank;
    for (let i = rank + 1; i < size; i++) if (residual[i] > residual[pivot]) pivot = i;
    if (!(residual[pivot] > floor)) break;
    swap(order, rank, pivot);
    swap(residual, rank, pivot);
    for (let j = 0; j < rank; j++) swap(lower, rank * size + j, pivot * size + j);

    const diagonal = Math.sqrt(residual[rank]);
    lower[rank * size + rank] = diagonal;
    productsWithRow(lower, size, rank, products);
    for (let i = rank + 1; i < size; i++) {
      const value = (entry(order[i], order[rank]) - products[i]) / diagonal;
      lower[i * size + rank] = value;
      residual[i] -= value * value;
    }
  }
  return { size, rank, order, lower };
}

function swap(array: Int32Array | Float64Array, i: number, j: number): void {
  const kept = array[i];
  array[i] = array[j];
  array[j] = kept;
}

/** Dot products of row k with each later row, four at a time to share its loads. */
function productsWithRow(lower: Float64Array, size: number, k: number, out: Float64Array): void {
  const rowStart = k * size;
  const last = (size - 1) * size;
  for (let i = k + 1; i < size; i += 4) {
    const a = i * size;
    const b = Math.min(a + size, last);
    const c = Math.min(b + size, last);
    const d = Math.min(c + size, last);
    let sumA = 0;
    let sumB = 0;
    let sumC = 0;
    let sumD = 0;
    for (let j = 0; j < k; j++) {
      const value = lower[rowStart + j];
      sumA += value * lower[a + j];
      sumB += value * lower[b + j];
      sumC += value * lower[c + j];
      sumD += value * lower[d + j];
    }
    out[i] = sumA;
    out[i + 1] = sumB;
    out[i + 2] = sumC;
    out[i + 3] = sumD;
  }
}

/** Row k of the factor times `vector`. */
export function rowTimes(factor: CholeskyFactor, k: number, vector: Float64Array): number {
  const { lower } = factor;
  const start = k * factor.size;
  const length = Math.min(k + 1, factor.rank);
  let even = 0;
  let odd = 0;
  let j = 0;
  for (; j + 1 < length; j += 2) {
    even += lower[start + j] * vector[j];
    odd += lower[start + j + 1] * vector[j + 1];
  }
  return even + odd + (j < length ? lower[start + j] * vector[j] : 0);
}

/** A solution x of Ax = b, with zeros beyond the rank of A. */
export function solve({ size, rank, order, lower }: CholeskyFactor, b: Float64Array): Float64Array {
  const forward = new Float64Array(rank);
  for (let i = 0; i < rank; i++) {
    forward[i] = b[order[i]];
    for (let j = 0; j < i; j++) forward[i] -= lower[i * size + j] * forward[j];
    forward[i] /= lower[i * size + i];
  }
  const x = new Float64Array(size);
  for (let i = rank - 1; i >= 0; i--) {
    for (let j = i + 1; j < rank; j++) forward[i] -= lower[j * size + i] * forward[j];
    x[order[i]] = forward[i] /= lower[i * size + i];
  }
  return x;
}
