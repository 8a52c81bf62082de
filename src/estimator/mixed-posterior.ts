/**
 * The spread of an estimate that correction.ts has moved. To first order its error is a mix of the
 * network's and the counts'. Matrices are stored by rows, with a row for each coordinate of z.
 */
import type { ChiCounts } from '../counts/chi-counts';
import { type LeastSquares, slopesOf } from '../math/least-squares';
import { crossProducts, solveFactorised, transposed, upperRoot } from '../math/small-matrix';
import { dot } from '../math/summary';
import type { Posterior } from './posterior';

/** The noise and the weights both come from only two dozen blocks, which adds this factor to the variance. */
const FEW_BLOCKS = 1.3;

/** Covariances of z: the network's own, and what each source of error leaves in the estimate. */
export type Errors = Record<'covariance' | 'ofNetwork' | 'ofMisfit' | 'ofCounts', Float64Array>;

/** `scales` turn the counts into the residuals of `solution`. */
export function errorsOf(
  { estimate, slopes, curvature }: LeastSquares,
  stiffness: Float64Array,
  { covariance, forMisfit }: Record<'covariance' | 'forMisfit', Float64Array>,
  { noise, blocks }: ChiCounts,
  scales: Float64Array,
): Errors {
  const p = estimate.length;
  const solved = (vectors: Float64Array): Float64Array =>
    transposed(solveFactorised(curvature, p, vectors), p);
  const byBlock = transposed(
    noise.map((shift, i) => shift * scales[Math.floor(i / blocks)]),
    blocks,
  );
  // How much of an error in the network's centre stays, and how far each block of time moves the estimate.
  const [kept, moves] = [
    solved(stiffness.slice()),
    solved(crossProducts(byBlock, slopes, scales.length)),
  ];
  const left = (matrix: Float64Array): Float64Array =>
    crossProducts(crossProducts(kept, matrix, p), kept, p);
  return {
    covariance,
    ofNetwork: left(covariance),
    ofMisfit: left(forMisfit),
    ofCounts: crossProducts(moves, moves, blocks).map((entry) => FEW_BLOCKS * entry),
  };
}

/** `correlation` is between the errors of the network and the counts. `logitsAt` gives χ_τ at each of `CHI_LAGS`. */
export function mixedPosterior(
  network: Posterior,
  estimate: Float64Array,
  {
    covariance,
    ofNetwork,
    ofMisfit,
    ofCounts,
    correlation,
    trust,
  }: Errors & { correlation: number; trust: number },
  logitsAt: (z: Float64Array) => Float64Array,
): Posterior {
  const p = estimate.length;
  const together = (first: number, second: number): number =>
    first + second + 2 * correlation * Math.sqrt(first * second);
  const sum = ofNetwork.map((entry, i) => entry + ofCounts[i]);
  const widening = estimate.map((_, j) => {
    const at = j * (p + 1);
    return Math.sqrt(together(ofNetwork[at], ofCounts[at]) / sum[at]);
  });
  const total = sum.map(
    (entry, i) => entry * widening[i % p] * widening[Math.floor(i / p)] + ofMisfit[i],
  );

  const [before, after] = [logitsAt(Float64Array.from(network.centre)), logitsAt(estimate)];
  const gradients = transposed(slopesOf(logitsAt, estimate, after), after.length);
  const chi = network.chi.map(({ centre, spread }, k) => {
    const gradient = gradients.subarray(k * p, (k + 1) * p);
    const along = (matrix: Float64Array): number =>
      Math.max(0, dot(gradient, crossProducts(matrix, gradient, p)));
    // χ_τ keeps as much of the network's own posterior for it as the parameters keep of theirs.
    const share = Math.min(1, (along(ofNetwork) + 1e-12) / (along(covariance) + 1e-12));
    const variance = together(share * spread ** 2, along(ofCounts)) + along(ofMisfit);
    return {
      centre: after[k] + Math.sqrt(share) * (centre - before[k]),
      // Counts that are not trusted may move an interval, but not narrow it.
      spread: Math.max((1 - trust) * spread, Math.sqrt(variance)),
    };
  });
  return { centre: [...estimate], root: upperRoot(total, p), chi };
}
