/**
 * Weighted ridge regression, (XᵀWX + λI)⁻¹XᵀWy (Hoerl and Kennard 1970), and the designs that it
 * shares with `multinomial.ts`. A design has a row for each case, with a 1 first. Square matrices are
 * by rows. The products are not left to ml-matrix, which could not pause within one to be cancelled.
 */
import type { Pause } from '../../jobs/checkpoint';
import { pivotedCholesky, solve } from '../../math/cholesky';

export interface Design {
  rows: Float64Array[];
  weights: Float64Array;
}

const ROWS_AT_ONCE = 2048;

export async function eachRow(
  count: number,
  pause: Pause,
  visit: (row: number) => void,
): Promise<void> {
  for (let start = 0; start < count; start += ROWS_AT_ONCE) {
    await pause();
    for (let row = start; row < Math.min(count, start + ROWS_AT_ONCE); row++) visit(row);
  }
}

/**
 * Measures `cases` from `origin`, in their standard deviations, so that an intercept is the fit at
 * `origin`. Only as many columns as `origin` has are used. `rowOf` does the same to another case.
 */
export async function designAt(
  origin: ArrayLike<number>,
  cases: ArrayLike<number>[],
  weights: Float64Array,
  pause: Pause,
): Promise<Design & { rowOf: (values: ArrayLike<number>) => Float64Array }> {
  const size = origin.length;
  const [sums, squares] = [new Float64Array(size), new Float64Array(size)];
  let total = 0;
  await eachRow(cases.length, pause, (i) => {
    total += weights[i];
    for (let k = 0; k < size; k++) {
      const offset = cases[i][k] - origin[k];
      sums[k] += weights[i] * offset;
      squares[k] += weights[i] * offset * offset;
    }
  });
  const scales = sums.map((sum, k) => {
    const variance = squares[k] / total - (sum / total) ** 2;
    // A constant column says nothing, and must not blow up rounding error.
    return variance > 1e-12 ? 1 / Math.sqrt(variance) : 0;
  });
  function rowOf(values: ArrayLike<number>): Float64Array {
    const row = new Float64Array(size + 1);
    row[0] = 1;
    for (let k = 0; k < size; k++) row[k + 1] = (values[k] - origin[k]) * scales[k];
    return row;
  }
  const rows: Float64Array[] = [];
  await eachRow(cases.length, pause, (i) => rows.push(rowOf(cases[i])));
  return { rows, weights, rowOf };
}

/** XᵀWX. */
export async function crossProducts(
  { rows, weights }: Design,
  pause: Pause,
): Promise<(j: number, k: number) => number> {
  const size = rows[0].length;
  const lower = new Float64Array(size * size);
  await eachRow(rows.length, pause, (i) => {
    const row = rows[i];
    for (let j = 0; j < size; j++) {
      const weighted = weights[i] * row[j];
      for (let k = 0, at = j * size; k <= j; k++, at++) lower[at] += weighted * row[k];
    }
  });
  return (j, k) => lower[Math.max(j, k) * size + Math.min(j, k)];
}

/** XᵀWy. */
export async function crossResponse(
  { rows, weights }: Design,
  responseOf: (row: number) => number,
  pause: Pause,
): Promise<Float64Array> {
  const sums = new Float64Array(rows[0].length);
  await eachRow(rows.length, pause, (i) => {
    const weighted = weights[i] * responseOf(i);
    for (let k = 0; k < sums.length; k++) sums[k] += weighted * rows[i][k];
  });
  return sums;
}

/** Coefficients for each column of `responses`, which has a row for each case. The intercept is not penalised. */
export async function fitRidge(
  design: Design,
  responses: number[][],
  ridge: number,
  pause: Pause,
): Promise<Float64Array[]> {
  const products = await crossProducts(design, pause);
  const factor = pivotedCholesky(
    design.rows[0].length,
    (j, k) => products(j, k) + (j === k && j > 0 ? ridge : 0),
  );
  const coefficients: Float64Array[] = [];
  for (const k of responses[0].keys())
    coefficients.push(solve(factor, await crossResponse(design, (i) => responses[i][k], pause)));
  return coefficients;
}
