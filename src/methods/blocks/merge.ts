/**
 * The closed-form merge of block estimates by Hector and Reich. With C the covariance of all blocks'
 * scores, W_k diagonal block k of C⁻¹ and B_k = I_kᵀW_kI_k, the estimate is (ΣB_k)⁻¹ΣB_kθ̂_k.
 */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { sandwich, variabilityOf } from '../../likelihood/scoring';
import { pivotedCholesky, solve } from '../../math/cholesky';
import type { BlockScores } from './likelihood';

export interface BlockResult extends BlockScores {
  theta: number[];
  /** Where each of its parameters stands among those of all blocks. */
  slots: number[];
}

export function mergeBlocks(
  blocks: readonly BlockResult[],
  blockLength: number,
): { theta: number[]; covariance: Matrix } {
  const p = blocks[0].theta.length;
  const size = 1 + Math.max(...blocks.flatMap(({ slots }) => slots));
  const C = variabilityOf(
    blocks.flatMap(({ scores }) => scores),
    blockLength,
  );
  const factor = pivotedCholesky(C.rows, (i, j) => C.get(i, j));
  const [H, target, weights] = [
    Matrix.zeros(size, size),
    Matrix.zeros(size, 1),
    Matrix.zeros(size, C.rows),
  ];
  blocks.forEach(({ theta, slots, sensitivity }, k) => {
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
  });
  return {
    theta: pseudoInverse(H).mmul(target).to1DArray(),
    covariance: sandwich(H, weights.mmul(C).mmul(weights.transpose())),
  };
}
