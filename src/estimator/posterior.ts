/**
 * What φ's outputs mean. Each of the prior's p coordinates is low + (high − low)·Φ(z), and φ gives
 * a normal posterior for z. Its centre is trained under absolute error on the coordinates, so the
 * estimate approximates the posterior median and cannot leave the prior.
 *
 * Outputs, in order: p centres μ; p log precisions s; the p(p − 1)/2 entries T_ij, j > i, by rows.
 * With d = z − μ, the residuals exp(s_i)·(d_i + Σ_j T_ij d_j) are independent standard normals.
 */
import { normalCdf } from '../math/normal';
import { tabulate } from '../math/interpolate';
import type { Dependence } from '../processes/dependence';
import { coordinatesOf, dependenceAt, type Prior } from '../processes/prior';

export const outputCount = (dimension: number): number => (dimension * (dimension + 3)) / 2;

const quickCdf = tabulate(normalCdf, -5, 5, 2048);

export class Posterior {
  readonly centre: Float64Array;
  /** Upper triangular, by rows: z = centre + root · (independent standard normals). */
  private readonly root: Float64Array;

  /** `calibration` multiplies the standard deviation of each z. */
  constructor(outputs: Float32Array, calibration: readonly number[]) {
    const p = calibration.length;
    const root = new Float64Array(p * p);
    for (let i = p - 1, entry = outputs.length; i >= 0; i--) {
      root[i * p + i] = Math.exp(-outputs[p + i]);
      for (let j = p - 1; j > i; j--) {
        const coupling = outputs[--entry];
        for (let k = j; k < p; k++) root[i * p + k] -= coupling * root[j * p + k];
      }
    }
    this.root = root.map((value, at) => value * calibration[Math.floor(at / p)]);
    this.centre = Float64Array.from(outputs.subarray(0, p));
  }

  standardDeviation(coordinate: number): number {
    const p = this.centre.length;
    return Math.hypot(...this.root.subarray(coordinate * p, (coordinate + 1) * p));
  }

  /** Writes to `out` the z that `noise` selects, with the spread multiplied by `widening`. */
  draw(noise: Float64Array, widening: number, out: Float64Array): void {
    const { centre, root } = this;
    const p = centre.length;
    for (let i = 0; i < p; i++) {
      let sum = 0;
      for (let k = i; k < p; k++) sum += root[i * p + k] * noise[k];
      out[i] = centre[i] + widening * sum;
    }
  }
}

/** The map from z to parameters in cells. */
export function decoderFor(prior: Prior): (z: Float64Array) => Dependence {
  const coordinates = coordinatesOf(prior);
  const values = new Float64Array(coordinates.length);
  return (z) => {
    for (let i = 0; i < values.length; i++) {
      const { low, high } = coordinates[i];
      values[i] = low + (high - low) * quickCdf(z[i]);
    }
    return dependenceAt(prior, values);
  };
}
