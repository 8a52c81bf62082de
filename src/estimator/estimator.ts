/** A trained estimator: θ̂ = φ(mean ψ(censored fields), τ), as in Richards et al. (2024). */
import type { Prior } from '../processes/prior';
import type { EstimatorId } from './catalogue';
import { type Head, runHead, type Summary } from './head';
import type { Limits } from './limits';
import { Posterior } from './posterior';
import type { Psi } from './summary';

export interface Estimator {
  id: EstimatorId;
  prior: Prior;
  serves: Limits;
  psi: Psi;
  head: Head;
  /** Scales each coordinate's posterior spread so that 95% intervals hold on validation sets. */
  calibration: number[];
}

export async function estimatePosteriors(
  { head, calibration }: Estimator,
  summaries: readonly Summary[],
): Promise<Posterior[]> {
  return (await runHead(head, summaries)).map((outputs) => new Posterior(outputs, calibration));
}
