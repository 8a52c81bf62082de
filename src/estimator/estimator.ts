/** A trained estimator: θ̂ = φ(mean ψ(censored fields), τ), as in Richards et al. (2024). */
import type { Prior } from '../processes/prior';
import type { EstimatorId } from './catalogue';
import { type Head, runHead, type Summary } from './head';
import type { Limits } from './limits';
import { type Posterior, posteriorFrom } from './posterior';
import type { Psi } from './summary';

export interface Estimator {
  id: EstimatorId;
  prior: Prior;
  serves: Limits;
  psi: Psi;
  head: Head;
  /** Scales each posterior spread so that 95% intervals hold on validation sets. */
  calibration: number[];
}

export async function estimatePosteriors(
  { head, calibration }: Estimator,
  summaries: readonly Summary[],
): Promise<Posterior[]> {
  return (await runHead(head, summaries)).map((outputs) => posteriorFrom(outputs, calibration));
}
