/** φ: a dense network on the features of a window. */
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

/** `FEATURES` values for each summary. Heads that agree on `isotropic` can share them. */
export function featureRows(summaries: readonly Summary[], isotropic: boolean): Float64Array {
  const rows = new Float64Array(summaries.length * FEATURES);
  summaries.forEach((summary, i) =>
    featuresOf(summary, isotropic, rows.subarray(i * FEATURES, (i + 1) * FEATURES)),
  );
  return rows;
}

function inputsFrom(features: Float64Array, { low, high, centre }: Head): Float32Array {
  const inputs = new Float32Array(features.length);
  for (let at = 0; at < features.length; at += FEATURES) {
    for (let k = 0; k < FEATURES; k++) {
      const value = features[at + k];
      inputs[at + k] = (value < low[k] ? low[k] : value > high[k] ? high[k] : value) - centre[k];
    }
  }
  return inputs;
}

/** The network's outputs for each summary. */
export async function runHead(
  head: Head,
  summaries: readonly Summary[],
  features: Float64Array = featureRows(summaries, head.isotropic),
): Promise<Float32Array[]> {
  const { outputs, run } = networkOf(head.layers);
  const all = await run(inputsFrom(features, head), summaries.length);
  return summaries.map((_, row) => all.subarray(row * outputs, (row + 1) * outputs));
}
