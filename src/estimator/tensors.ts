/** TensorFlow.js: on WebGPU for running networks, and on WASM for training them. Loaded on demand. */
import { setThreadsCount, setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';
import { type Accelerator, type Activation, inputsOf, type Layer, paddedInputs } from './network';
import { wasmPaths } from './wasm-paths';

let wasmStarted = false;

export async function activateWasm(): Promise<void> {
  if (!wasmStarted) {
    if (Object.keys(wasmPaths).length > 0) setWasmPaths(wasmPaths);
    // Threads need special headers from the host, and break under minification.
    tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
    setThreadsCount(1);
    wasmStarted = true;
  }
  if (!(await tf.setBackend('wasm'))) throw new Error('WebAssembly could not be started.');
}

/** Undefined if it cannot be started. */
export async function activateWebGpu(): Promise<GPUDevice | undefined> {
  const { WebGPUBackend } = await import('@tensorflow/tfjs-backend-webgpu');
  // Otherwise small tensors are quietly sent to the CPU.
  tf.env().set('WEBGPU_CPU_FORWARD', false);
  const backend = (await tf.setBackend('webgpu').catch(() => false)) ? tf.backend() : undefined;
  return backend instanceof WebGPUBackend ? backend.device : undefined;
}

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

/** The few stacks in use stay on the device. */
const resident = new Map<readonly Layer[], LayerTensors[]>();
const MAX_RESIDENT = 8;

function tensorsOf(layers: readonly Layer[]): LayerTensors[] {
  const known = resident.get(layers);
  if (known) return known;
  if (resident.size >= MAX_RESIDENT) {
    for (const { weights, bias } of [...resident.values()].flat()) tf.dispose([weights, bias]);
    resident.clear();
  }
  const [first, ...rest] = layers;
  const weights = new Float32Array(paddedInputs(inputsOf(first)) * first.bias.length);
  weights.set(first.weights);
  const tensors = [{ ...first, weights }, ...rest].map(toTensors);
  resident.set(layers, tensors);
  return tensors;
}

/** The most values in any tensor: 16 MiB, far below WebGPU's smallest buffer limit, past which results come back as zeros. */
const MAX_BATCH_VALUES = 2 ** 22;

/** On the active backend. A batch goes through every layer on the device, and is read back once. */
export const runLayers: Accelerator = async (layers, input) => {
  const inputs = paddedInputs(inputsOf(layers[0]));
  const outputs = layers[layers.length - 1].bias.length;
  const batchRows =
    2 **
    Math.floor(
      Math.log2(MAX_BATCH_VALUES / Math.max(inputs, ...layers.map(({ bias }) => bias.length))),
    );
  const result = new Float32Array((input.length / inputs) * outputs);
  for (let first = 0; first * inputs < input.length; first += batchRows) {
    const rows = Math.min(batchRows, input.length / inputs - first);
    // WebGPU pools buffers by exact size and never frees them, so keep to a few shapes.
    const batch = new Float32Array(2 ** Math.ceil(Math.log2(rows)) * inputs);
    batch.set(input.subarray(first * inputs, (first + rows) * inputs));
    const tensors = tensorsOf(layers);
    const output = tf.tidy(() =>
      tensors.reduce(forward, tf.tensor2d(batch, [batch.length / inputs, inputs])),
    );
    try {
      result.set((await output.data<'float32'>()).subarray(0, rows * outputs), first * outputs);
    } finally {
      output.dispose();
    }
  }
  return result;
};
