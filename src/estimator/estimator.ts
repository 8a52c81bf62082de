/** A trained estimator: θ̂ = φ(mean ψ(censored fields), τ), as in Richards et al. (2024). */
import type { Prior } from '../processes/prior';
import { calibrated, type Calibration } from './calibration';
import type { EstimatorId } from './catalogue';
import { type Head, runHead, type Summary } from './head';
import type { Limits } from './limits';
import { CHI_LAGS, type Posterior, posteriorFrom } from './posterior';
import type { Psi } from './summary';

export interface Estimator {
  id: EstimatorId;
  prior: Prior;
  serves: Limits;
  psi: Psi;
  head: Head;
  calibration: Calibration;
}

export async function estimatePosteriors(
  { head, calibration }: Estimator,
  summaries: readonly Summary[],
  features?: Float64Array,
): Promise<Posterior[]> {
  const dimension = calibration.length - CHI_LAGS.length;
  return (await runHead(head, summaries, features)).map((outputs, i) =>
    calibrated(posteriorFrom(outputs, dimension), summaries[i], calibration),
  );
}
