/** φ: a dense network on the features of a window. */
import { inKernel } from '../kernels/kernel';
import { type Address, type Machine, putLasting } from '../kernels/machine';
import { applyStack, CHUNK_ROWS, type Layer, paddedInputs, putStack, reserveRows } from './network';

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

/** Kept, so that a GPU uploads them once. */
const spansOf = new WeakMap<Float32Array, Float32Array>();

export interface PlacedHead {
  /** The length of a row of outputs, with its padding. */
  stride: number;
  /** From the address of some rows of features to that of their outputs. */
  apply: (features: Address, rows: number) => Address;
}

export function putHead(machine: Machine, { low, high, centre, layers }: Head): PlacedHead {
  const stack = putStack(machine, layers);
  const [width] = stack.widths;
  const spans = spansOf.get(centre) ?? new Float32Array(3 * width);
  [low, high, centre].forEach((span, i) => spans.set(span, i * width));
  spansOf.set(centre, spans);
  const limits = putLasting(machine, spans);
  return {
    stride: stack.widths[layers.length],
    apply(features, rows): Address {
      const centred = reserveRows(machine, rows, width);
      machine.dispatch('centreInputs', rows, features, width, limits, centred);
      return applyStack(machine, stack, centred, rows);
    },
  };
}

/** For each row of `features`. A row of outputs may end in padding. */
export const runHead = (head: Head, features: Float32Array): Outputs =>
  inKernel((kernel) => {
    const [{ stride, apply }, width] = [putHead(kernel, head), paddedInputs(head.centre.length)];
    const rows = features.length / width;
    const values = new Float32Array(rows * stride);
    for (let first = 0; first < rows; first += CHUNK_ROWS) {
      const count = Math.min(CHUNK_ROWS, rows - first);
      kernel.scope(() => {
        const outputs = apply(
          kernel.put(features.subarray(first * width, (first + count) * width)),
          count,
        );
        values.set(kernel.floats(outputs, count * stride), first * stride);
      });
    }
    return { values, stride };
  });
