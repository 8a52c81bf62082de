/** Stacks of dense layers, run on the active TensorFlow.js backend. */
import * as tf from '@tensorflow/tfjs-core';

export const ACTIVATIONS = ['relu', 'silu', 'none'] as const;
export type Activation = (typeof ACTIVATIONS)[number];

export interface Layer {
  activation: Activation;
  /** inputs × outputs, by rows. */
  weights: Float32Array;
  bias: Float32Array;
}

export const inputsOf = (layer: Layer): number => layer.weights.length / layer.bias.length;

export interface LayerTensors {
  activation: Activation;
  weights: tf.Tensor2D;
  bias: tf.Tensor1D;
}

export function toTensors(layer: Layer): LayerTensors {
  return {
    activation: layer.activation,
    weights: tf.tensor2d(layer.weights, [inputsOf(layer), layer.bias.length]),
    bias: tf.tensor1d(layer.bias),
  };
}

/** The layer's output, except that SiLU is still to be applied: no backend fuses it. */
export function fusedPart(input: tf.Tensor, layer: LayerTensors): tf.Tensor {
  const activation = layer.activation === 'relu' ? 'relu' : 'linear';
  return tf.fused.matMul({ a: input, b: layer.weights, bias: layer.bias, activation });
}

function forward(input: tf.Tensor, layer: LayerTensors): tf.Tensor {
  const output = fusedPart(input, layer);
  return layer.activation === 'silu' ? tf.mul(output, tf.sigmoid(output)) : output;
}

/**
 * The most values in any tensor of a batch: 4 MiB, far below WebGPU's smallest buffer limit, past
 * which results come back as zeros.
 */
const MAX_BATCH_VALUES = 2 ** 20;

export interface Network {
  outputs: number;
  /** The largest batch; `run` splits anything larger. */
  batchRows: number;
  /** Applies the layers to the first `rows` rows of `input`. */
  run: (input: Float32Array, rows: number) => Promise<Float32Array>;
}

/** The few stacks in use stay on their backend, which also keeps their packed form. */
const resident = new Map<readonly Layer[], { backend: string; tensors: LayerTensors[] }>();
const MAX_RESIDENT = 8;

/** A change of backend uploads them afresh, since the old device may be lost. */
function tensorsOf(layers: readonly Layer[]): LayerTensors[] {
  const [known, backend] = [resident.get(layers), tf.getBackend()];
  if (known?.backend === backend) return known.tensors;
  const stale = known ? layers : resident.size >= MAX_RESIDENT && resident.keys().next().value;
  if (stale) {
    for (const { weights, bias } of resident.get(stale)?.tensors ?? []) tf.dispose([weights, bias]);
    resident.delete(stale);
  }
  const tensors = layers.map(toTensors);
  resident.set(layers, { backend, tensors });
  return tensors;
}

/** `layers` must not change afterwards. */
export function networkOf(layers: readonly Layer[]): Network {
  const inputs = inputsOf(layers[0]);
  const outputs = layers[layers.length - 1].bias.length;
  const widest = Math.max(inputs, ...layers.map((layer) => layer.bias.length));
  const batchRows = 2 ** Math.floor(Math.log2(MAX_BATCH_VALUES / widest));

  async function runBatch(input: Float32Array, rows: number): Promise<Float32Array> {
    // WebGPU pools buffers by exact size and never frees them, so keep to a few shapes.
    const padded = tf.getBackend() === 'webgpu' ? 2 ** Math.ceil(Math.log2(rows)) : rows;
    const batch = padded === rows ? input : new Float32Array(padded * inputs);
    if (padded > rows) batch.set(input);
    const tensors = tensorsOf(layers);
    const output = tf.tidy(() => tensors.reduce(forward, tf.tensor2d(batch, [padded, inputs])));
    try {
      return (await output.data<'float32'>()).subarray(0, rows * outputs);
    } finally {
      output.dispose();
    }
  }

  async function run(input: Float32Array, rows: number): Promise<Float32Array> {
    if (rows > 0 && rows <= batchRows) return runBatch(input.subarray(0, rows * inputs), rows);
    const result = new Float32Array(rows * outputs);
    for (let first = 0; first < rows; first += batchRows) {
      const last = Math.min(rows, first + batchRows);
      const batch = await runBatch(input.subarray(first * inputs, last * inputs), last - first);
      result.set(batch, first * outputs);
    }
    return result;
  }

  return { outputs, batchRows, run };
}
