/**
 * Stacks of dense layers. On the processor they run in our own kernel, which for layers this small
 * is over twice as fast as the WASM backend of TensorFlow.js and needs none of its start-up.
 */
import type { Kernel } from '../kernels/kernel';

/** In the kernel's order. */
export const ACTIVATIONS = ['relu', 'silu', 'none'] as const;
export type Activation = (typeof ACTIVATIONS)[number];

export interface Layer {
  activation: Activation;
  /** inputs × outputs, by rows. */
  weights: Float32Array;
  bias: Float32Array;
}

export const inputsOf = (layer: Layer): number => layer.weights.length / layer.bias.length;

const roundUp = (count: number, multiple: number): number => Math.ceil(count / multiple) * multiple;

/** The length of a row of inputs, with its padding. */
export const paddedInputs = (count: number): number => roundUp(count, 4);

/** Runs `layers` elsewhere, on rows with padding, and gives rows without. */
export type Accelerator = (layers: readonly Layer[], input: Float32Array) => Promise<Float32Array>;

/** Set by backend.ts while a GPU is in use. */
export const device: { accelerator?: Accelerator } = {};

interface PackedLayer {
  inputs: number;
  outputs: number;
  activation: number;
  parameters: Float32Array;
}

/** As kernels/assembly/dense.ts wants it. */
function packLayer(layer: Layer, inputs: number): PackedLayer {
  const { weights, bias } = layer;
  const outputs = roundUp(bias.length, 8);
  const parameters = new Float32Array((inputs + 1) * outputs);
  for (let j = 0; j < bias.length; j++) {
    const first = (j - (j % 8)) * (inputs + 1) + (j % 8);
    parameters[first] = bias[j];
    for (let i = 0, from = j; from < weights.length; i++, from += bias.length)
      parameters[first + 8 * (i + 1)] = weights[from];
  }
  return { inputs, outputs, activation: ACTIVATIONS.indexOf(layer.activation), parameters };
}

const packedStacks = new WeakMap<readonly Layer[], PackedLayer[]>();

/** Rows at a time: few enough that they stay in the processor's cache from layer to layer. */
export const CHUNK_ROWS = 96;

export interface LoadedStack {
  /** The length of a row of outputs, with its padding. */
  stride: number;
  /** From the address of at most `CHUNK_ROWS` rows to that of their outputs, which the next call overwrites. */
  apply: (input: number, rows: number) => number;
}

/** For the length of the kernel's current scope. `layers` must never change afterwards. */
export function loadStack(kernel: Kernel, layers: readonly Layer[]): LoadedStack {
  const packed =
    packedStacks.get(layers) ??
    layers.map((layer, i) =>
      packLayer(layer, i === 0 ? paddedInputs(inputsOf(layer)) : roundUp(inputsOf(layer), 8)),
    );
  packedStacks.set(layers, packed);
  const placed = packed.map(({ parameters, outputs }) => [
    kernel.put(parameters),
    kernel.reserve(4 * CHUNK_ROWS * outputs),
  ]);
  return {
    stride: packed[packed.length - 1].outputs,
    apply: (input, rows) =>
      packed.reduce((from, { inputs, outputs, activation }, i) => {
        kernel.run.dense(from, rows, inputs, placed[i][0], outputs, activation, placed[i][1]);
        return placed[i][1];
      }, input),
  };
}
