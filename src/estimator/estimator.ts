/** A trained estimator: θ̂ = φ(mean ψ(censored fields), τ), as in Richards et al. (2024). */
import type { Prior } from '../processes/prior';
import type { Calibration } from './calibration';
import type { EstimatorId } from './catalogue';
import type { Head } from './head';
import type { Limits } from './limits';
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
