/**
 * The sparse weights of Huang, Shulyarenko and Ferrari (2021, equation 14): the path of the
 * minimiser of wᵀSw − 2wᵀdiag(S) + λ‖w‖₁ as λ falls, by least-angle regression. S is UᵀU for the
 * columns U given.
 */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Pause } from '../../jobs/checkpoint';
import { pivotedCholesky, solve } from '../../math/cholesky';
import { dot } from '../../math/summary';

/**
 * Stops once the t chosen columns are thought to hold `share` of the information, by the paper's
 * rule 1 / (1 + (m − t)ε / tr S_AA) > share, with ε the least eigenvalue of S_AA; or at `most` columns.
 */
export async function sparseWeights(
  columns: readonly Float64Array[],
  share: number,
  most: number,
  pause: Pause,
): Promise<Map<number, number>> {
  const remainders = Float64Array.from(columns, (column) => dot(column, column));
  let level = remainders.reduce((a, b) => Math.max(a, b), 0);
  const weights = new Map([[remainders.indexOf(level), 0]]);
  let dropped = -1;
  for (let step = 0; step < 8 * most && level > 0; step++) {
    await pause();
    const active = [...weights.keys()];
    const gram = active.map((i) => active.map((j) => dot(columns[i], columns[j])));
    const signs = Float64Array.from(active, (i) => Math.sign(remainders[i]));
    const direction = solve(
      pivotedCholesky(active.length, (i, j) => gram[i][j]),
      signs,
    );
    const combined = new Float64Array(columns[0].length);
    active.forEach((i, k) =>
      columns[i].forEach((value, t) => (combined[t] += direction[k] * value)),
    );
    const rates = Float64Array.from(columns, (column) => dot(column, combined));

    // As far as the next column that ties with the active ones, or the next weight that reaches zero.
    let [length, next] = [level, -1];
    const consider = (reach: number, column: number): void => {
      if (reach > 1e-10 * level && reach < length) [length, next] = [reach, column];
    };
    for (let j = 0; j < columns.length; j++) {
      if (weights.has(j) || j === dropped) continue;
      consider((level - remainders[j]) / (1 - rates[j]), j);
      consider((level + remainders[j]) / (1 + rates[j]), j);
    }
    active.forEach((i, k) => consider(-(weights.get(i) ?? 0) / direction[k], i));
    active.forEach((i, k) => weights.set(i, (weights.get(i) ?? 0) + length * direction[k]));
    rates.forEach((rate, j) => (remainders[j] -= length * rate));
    level -= length;

    dropped = weights.delete(next) ? next : -1;
    if (dropped >= 0) continue;
    const values = new EigenvalueDecomposition(new Matrix(gram), { assumeSymmetric: true })
      .realEigenvalues;
    const leftOut =
      ((columns.length - active.length) * Math.min(...values)) / values.reduce((a, b) => a + b);
    if (next < 0 || active.length >= most || 1 / (1 + leftOut) > share) break;
    weights.set(next, 0);
  }
  return weights;
}
