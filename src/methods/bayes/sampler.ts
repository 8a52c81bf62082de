/**
 * Bayesian inference from an adjusted pairwise likelihood (Ribatet, Cooley and Davison 2012,
 * algorithm 1).
 *
 * Parameters are those of likelihood/pairwise.ts, under a uniform prior on its bounds with the axis ratio
 * capped. Magnitude: kℓ(θ), with k = p / tr(H⁻¹J). Curvature: ℓ(θ̂ + C(θ − θ̂)), with
 * C = H^(−½)(HJ⁻¹H)^½ from symmetric roots.
 */
import { EigenvalueDecomposition, Matrix, pseudoInverse } from 'ml-matrix';
import { type Checkpoint, type Pause, pauseIn } from '../../jobs/checkpoint';
import type { PairData } from '../../likelihood/pairs';
import { logLikelihoodAt, onLogScale, type PairwiseFit } from '../../likelihood/pairwise';
import { Random } from '../../math/random';
import { coordinatesOf, type Prior } from '../../processes/prior';
import type { BayesOptions } from './index';

export type Adjustment = BayesOptions['adjustment'];

const eigenOf = (matrix: Matrix): EigenvalueDecomposition =>
  new EigenvalueDecomposition(matrix, { assumeSymmetric: true });

function power(matrix: Matrix, exponent: number): Matrix {
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = eigenOf(matrix);
  const floor = 1e-10 * Math.max(1, ...values);
  return vectors
    .mmul(Matrix.diag(values.map((value) => Math.max(value, floor) ** exponent)))
    .mmul(vectors.transpose());
}

const times = (matrix: Matrix, vector: number[]): number[] =>
  matrix.mmul(Matrix.columnVector(vector)).to1DArray();

/** The adjusted log likelihood is `weight` · ℓ(θ̂ + `adjustmentMatrix`(θ − θ̂)), and has this `curvature`. */
export function adjust(
  fit: PairwiseFit,
  adjustment: Adjustment,
): { weight: number; adjustmentMatrix: Matrix; curvature: Matrix } {
  // On a bound, the observed curvature need not be positive.
  const positive = eigenOf(fit.sensitivity).realEigenvalues.every((value) => value > 0);
  const [H, J] = [positive ? fit.sensitivity : fit.information, fit.variability];
  if (adjustment === 'curvature') {
    const curvature = H.mmul(pseudoInverse(J)).mmul(H);
    return { weight: 1, adjustmentMatrix: power(H, -0.5).mmul(power(curvature, 0.5)), curvature };
  }
  const weight = adjustment === 'none' ? 1 : H.rows / pseudoInverse(H).mmul(J).trace();
  return { weight, adjustmentMatrix: Matrix.eye(H.rows), curvature: Matrix.mul(H, weight) };
}

const CHAINS = 4;
/** As a share of the draws that are kept. */
const WARM_UP = 0.2;
/** Proposals around the mode are this much wider than the normal approximation. */
const WIDENING = 1.3;

export interface Sampling {
  adjustment: Adjustment;
  /** Over all chains. */
  draws: number;
  seed: number;
  checkpoint: Checkpoint;
}

/** Metropolis–Hastings, with random-walk steps and independent ones in turn. Draws are by chain, then parameter. */
export async function sampleComposite(
  data: PairData,
  fit: PairwiseFit,
  prior: Prior,
  { adjustment, draws, seed, checkpoint }: Sampling,
): Promise<{ chains: Float64Array[][]; acceptance: number }> {
  const bounds = coordinatesOf(onLogScale(prior));
  const { weight, adjustmentMatrix, curvature } = adjust(fit, adjustment);
  // The prior's own precision keeps proposals sensible along a direction that the data leave open.
  const precision = Matrix.add(
    curvature,
    Matrix.diag(bounds.map(({ low, high }) => 12 / (high - low) ** 2)),
  );
  const root = power(precision, -0.5);
  const shifted = (offset: number[]): number[] => offset.map((value, k) => fit.theta[k] + value);
  const pointAt = (noise: number[]): number[] => shifted(times(root, noise));

  async function logTarget(noise: number[], pause: Pause): Promise<number> {
    await pause();
    const point = pointAt(noise);
    const allowed =
      point.every((value, k) => value >= bounds[k].low && value <= bounds[k].high) &&
      Math.hypot(...point.slice(2)) <= (prior.anisotropy ?? 0);
    const mapped = shifted(times(adjustmentMatrix, times(root, noise)));
    const value =
      allowed && mapped[1] > 0 ? weight * (await logLikelihoodAt({ ...data, pause }, mapped)) : NaN;
    return Number.isNaN(value) ? -Infinity : value;
  }
  const logProposal = (noise: number[]): number => -((Math.hypot(...noise) / WIDENING) ** 2) / 2;

  const length = Math.ceil(draws / CHAINS);
  const warmUp = Math.ceil(WARM_UP * length);
  const chains: Float64Array[][] = [];
  let accepted = 0;
  for (let chain = 0; chain < CHAINS; chain++) {
    const random = new Random(seed, 'composite', chain);
    const normals = (spread: number): number[] => bounds.map(() => spread * random.normal());
    const kept = bounds.map(() => new Float64Array(length));
    const pauseAt = (step: number): Pause =>
      pauseIn(
        checkpoint,
        'Sampling',
        chain * (warmUp + length) + warmUp + step,
        CHAINS * (warmUp + length),
      );
    let position = normals(WIDENING);
    let currentLogTarget = await logTarget(position, pauseAt(-warmUp));
    for (let step = -warmUp; step < length; step++) {
      // A chain that starts outside the prior jumps until it is inside.
      const jumps = step % 2 === 0 || currentLogTarget === -Infinity;
      const next = jumps
        ? normals(WIDENING)
        : normals(2 / Math.sqrt(bounds.length)).map((move, k) => position[k] + move);
      const nextLogTarget = await logTarget(next, pauseAt(step));
      const correction = jumps ? logProposal(position) - logProposal(next) : 0;
      if (Math.log(random.uniform()) <= nextLogTarget - currentLogTarget + correction) {
        [position, currentLogTarget] = [next, nextLogTarget];
        accepted += Number(step >= 0);
      }
      if (step >= 0)
        (currentLogTarget > -Infinity ? pointAt(position) : fit.theta).forEach(
          (value, k) => (kept[k][step] = value),
        );
    }
    chains.push(kept);
  }
  return { chains, acceptance: accepted / (CHAINS * length) };
}
