/** φ: a dense network on the features of a window. */
import { clamp } from '../math/summary';
import { averageSums, SYMMETRIES, transformSums } from './channels';
import { FEATURES, writeFeatures } from './features';
import { type Layer, networkOf } from './network';

export interface Head {
  /** Whether directions are pooled first, as they can be under an isotropic prior. */
  isotropic: boolean;
  /**
   * The span of each feature in training. Inputs are held inside it, so a record longer than any
   * in training is treated as the longest, and the network never extrapolates along a feature.
   */
  low: Float32Array;
  high: Float32Array;
  /** Subtracted in double precision. The rest of the whitening is part of the first layer. */
  centre: Float32Array;
  layers: Layer[];
}

export interface Summary {
  sums: Float64Array;
  tau: number;
}

export function featuresOf({ sums, tau }: Summary, isotropic: boolean, out: Float64Array): void {
  const pooled = isotropic ? averageSums(SYMMETRIES.map((s) => transformSums(sums, s))) : sums;
  writeFeatures(pooled, tau, out);
}

/** The network's outputs for each summary. */
export async function runHead(head: Head, summaries: readonly Summary[]): Promise<Float32Array[]> {
  const { low, high, centre } = head;
  const inputs = new Float32Array(summaries.length * FEATURES);
  const features = new Float64Array(FEATURES);
  summaries.forEach((summary, row) => {
    featuresOf(summary, head.isotropic, features);
    for (let k = 0; k < FEATURES; k++) {
      inputs[row * FEATURES + k] = clamp(features[k], low[k], high[k]) - centre[k];
    }
  });
  const { outputs, run } = networkOf(head.layers);
  const all = await run(inputs, summaries.length);
  return summaries.map((_, row) => all.subarray(row * outputs, (row + 1) * outputs));
}
