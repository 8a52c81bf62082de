/**
 * The closed-form merge of block estimates (Hector and Reich 2022, theorem 2 and equation 9). With C
 * the covariance of all blocks' scores, W_k diagonal block k of C⁻¹ and B_k = I_kᵀW_kI_k, the
 * estimate is (ΣB_k)⁻¹ΣB_kθ̂_k. Their equation 7 prints W⁻¹ where it must be W.
 */
import { Matrix } from 'ml-matrix';
import type { Steps } from '../../jobs/steps';
import { variabilityOf } from '../../likelihood/scoring';
import { choleskySteps, solve } from '../../math/cholesky';
import { dot } from '../../math/summary';
import type { IntervalEstimate } from '../../results/row';
import type { BlockScores } from './likelihood';

export interface BlockResult extends BlockScores {
  theta: number[];
  /** Where each of its parameters stands among those of all blocks. */
  slots: number[];
}

/** Row by row, since with many blocks one product takes seconds. */
function* product(left: Matrix, right: Matrix): Steps<Matrix> {
  const columns = right
    .transpose()
    .to2DArray()
    .map((column) => Float64Array.from(column));
  const rows: number[][] = [];
  for (const row of left.to2DArray()) {
    yield;
    const values = Float64Array.from(row);
    rows.push(columns.map((column) => dot(values, column)));
  }
  return new Matrix(rows);
}

export function* mergeBlocks(
  blocks: readonly BlockResult[],
  blockLength: number,
): Steps<{ theta: number[]; covariance: Matrix }> {
  const p = blocks[0].theta.length;
  const size = 1 + Math.max(...blocks.flatMap(({ slots }) => slots));
  const C = yield* variabilityOf(
    blocks.flatMap(({ scores }) => scores),
    blockLength,
  );
  const factor = yield* choleskySteps(C.rows, (i, j) => C.get(i, j));
  const [H, target, weights] = [
    Matrix.zeros(size, size),
    Matrix.zeros(size, 1),
    Matrix.zeros(size, C.rows),
  ];
  for (const [k, { theta, slots, sensitivity }] of blocks.entries()) {
    yield;
    const W = theta.map((_, i) => {
      const column = solve(factor, new Float64Array(C.rows).with(k * p + i, 1));
      return [...column.subarray(k * p, (k + 1) * p)];
    });
    const padded = Matrix.zeros(p, size);
    slots.forEach((slot, j) =>
      padded.setColumn(
        slot,
        sensitivity.map((row) => row[j]),
      ),
    );
    const weight = padded.transpose().mmul(W);
    H.add(weight.mmul(padded));
    target.add(weight.mmul(sensitivity).mmul(Matrix.columnVector(theta)));
    weights.setSubMatrix(weight, 0, k * p);
  }

  // The estimate is linear in the scores, with H⁻¹ times the weights as its coefficients.
  const bread = yield* choleskySteps(size, (i, j) => H.get(i, j));
  const byScore: number[][] = [];
  for (let k = 0; k < C.rows; k++) {
    yield;
    byScore.push([...solve(bread, Float64Array.from(weights.getColumn(k)))]);
  }
  const transposed = new Matrix(byScore);
  return {
    theta: [...solve(bread, Float64Array.from(target.to1DArray()))],
    covariance: yield* product(yield* product(transposed.transpose(), C), transposed),
  };
}

/** `of` the parameters at `slots`, with a 95% interval by the delta method. */
export function deltaMethod(
  { theta, covariance }: { theta: number[]; covariance: Matrix },
  slots: number[],
  of: (theta: number[]) => number,
): IntervalEstimate {
  const local = slots.map((slot) => theta[slot]);
  const slopes = local.map((value, k) => (of(local.with(k, value + 1e-6)) - of(local)) / 1e-6);
  const variance = slots.reduce(
    (sum, a, i) =>
      slots.reduce((more, b, j) => more + slopes[i] * slopes[j] * covariance.get(a, b), sum),
    0,
  );
  const [estimate, reach] = [of(local), 1.96 * Math.sqrt(variance)];
  return { estimate, lower: estimate - reach, upper: estimate + reach };
}
