/** φ: a dense network on the features of a window. */
import { inKernel } from '../kernels/kernel';
import { CHUNK_ROWS, device, type Layer, loadStack, paddedInputs } from './network';

export interface Head {
  /** Whether directions are pooled first, as they can be under an isotropic prior. */
  isotropic: boolean;
  /**
   * The span of each feature in training. Inputs are held inside it, so a record longer than any
   * in training is treated as the longest, and the network never extrapolates along a feature.
   */
  low: Float32Array;
  high: Float32Array;
  /** The rest of the whitening is part of the first layer. */
  centre: Float32Array;
  layers: Layer[];
}

export interface Outputs {
  values: Float32Array;
  /** Window i's begin at i times this. */
  stride: number;
}

export const outputsAt = ({ values, stride }: Outputs, index: number): Float32Array =>
  values.subarray(index * stride, (index + 1) * stride);

/** For each row of `features`. A row of outputs may end in padding. */
export async function runHead(
  { low, high, centre, layers }: Head,
  features: Float32Array,
): Promise<Outputs> {
  const row = paddedInputs(centre.length);
  const rows = features.length / row;
  const spans = new Float32Array(3 * row);
  [low, high, centre].forEach((span, i) => spans.set(span, i * row));
  if (device.accelerator) {
    const inputs = inKernel((kernel) => {
      const at = kernel.put(features);
      kernel.run.centreInputs(at, rows, row, kernel.put(spans));
      return kernel.floats(at, features.length).slice();
    });
    return {
      values: await device.accelerator(layers, inputs),
      stride: layers[layers.length - 1].bias.length,
    };
  }
  return inKernel((kernel) => {
    const { stride, apply } = loadStack(kernel, layers);
    const [limits, chunk] = [kernel.put(spans), kernel.reserve(4 * CHUNK_ROWS * row)];
    const values = new Float32Array(rows * stride);
    for (let first = 0; first < rows; first += CHUNK_ROWS) {
      const count = Math.min(CHUNK_ROWS, rows - first);
      kernel.floats(chunk, count * row).set(features.subarray(first * row, (first + count) * row));
      kernel.run.centreInputs(chunk, count, row, limits);
      values.set(kernel.floats(apply(chunk, count), count * stride), first * stride);
    }
    return { values, stride };
  });
}
