/** A trained estimator: θ̂ = φ(mean ψ(censored fields), τ), as in Richards et al. (2024). */
import type { Prior } from '../processes/prior';
import { calibrate, type Calibration } from './calibration';
import type { EstimatorId } from './catalogue';
import type { Described } from './features';
import { type Head, outputsAt, runHead } from './head';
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
  /** For the misfit check, where the classifier has none for this model. See `Diagnostics`. */
  nullScores?: Float32Array[];
}

/** The result gives the posterior of each window. */
export async function estimatePosteriors(
  { head, calibration }: Pick<Estimator, 'head' | 'calibration'>,
  { features, amounts }: Described,
): Promise<(index: number) => Posterior> {
  const dimension = calibration.length - CHI_LAGS.length;
  const outputs = await runHead(head, features);
  return (i) => calibrate(posteriorFrom(outputsAt(outputs, i), dimension), amounts[i], calibration);
}
