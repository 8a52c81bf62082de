/**
 * The convolutional estimator of Richards et al. (2024) for 16 × 16 windows, with random weights,
 * which take as long as trained ones. It reads each field's values and censoring indicators.
 */
import * as tf from '@tensorflow/tfjs-core';
import { activateWasm } from '../../estimator/tensors';
import { Random } from '../../math/random';

const SIDE = 16;
/** The side of each kernel, and its outputs. No padding, stride 1, ReLU. */
const CONVOLUTIONS = [
  [10, 64],
  [5, 128],
  [3, 256],
];
const DENSE = [500, 5];

/** On the page's own device, where TensorFlow.js would ask for another. */
async function activateWebGpu(device: GPUDevice): Promise<void> {
  const { WebGPUBackend } = await import('@tensorflow/tfjs-backend-webgpu');
  if (tf.getBackend() === 'webgpu') return;
  // Otherwise small tensors are quietly sent to the CPU.
  tf.env().set('WEBGPU_CPU_FORWARD', false);
  tf.removeBackend('webgpu');
  tf.registerBackend('webgpu', () => new WebGPUBackend(device));
  await tf.setBackend('webgpu');
}

/** The milliseconds that each window takes, after one to warm up. Ranking and cropping are not charged. */
export async function timeReference(
  { fields, windows }: { fields: number; windows: number },
  device?: GPUDevice,
): Promise<number[]> {
  await (device ? activateWebGpu(device) : activateWasm());
  const random = new Random(1, 'reference');
  const noise = (shape: number[]): Float32Array =>
    new Float32Array(shape.reduce((a, b) => a * b)).map(() => 0.05 * random.normal());
  let channels = 2;
  const layer = (kernel: number[], outputs: number): { weights: tf.Tensor; bias: tf.Tensor } => {
    const shape = [...kernel, channels, (channels = outputs)];
    return { weights: tf.tensor(noise(shape), shape), bias: tf.tensor(noise([outputs])) };
  };
  const convolutions = CONVOLUTIONS.map(([side, outputs]) => layer([side, side], outputs));
  const dense = DENSE.map((outputs) => layer([], outputs));
  const input = noise([fields, SIDE, SIDE, 2]);

  const times: number[] = [];
  for (let i = 0; i <= windows; i++) {
    const start = performance.now();
    const output = tf.tidy(() => {
      const summaries = convolutions.reduce(
        (x, { weights, bias }) =>
          tf.fused.conv2d({
            x,
            filter: weights as tf.Tensor4D,
            bias,
            strides: 1,
            pad: 'valid',
            activation: 'relu',
          }),
        tf.tensor4d(input, [fields, SIDE, SIDE, 2]),
      );
      const mean: tf.Tensor = tf.reshape(tf.mean(summaries, 0), [1, -1]);
      return dense.reduce(
        (a, { weights, bias }, k) =>
          tf.fused.matMul({ a, b: weights, bias, activation: k === 0 ? 'relu' : 'linear' }),
        mean,
      );
    });
    await output.data();
    output.dispose();
    times.push(performance.now() - start);
  }
  tf.dispose([...convolutions, ...dense]);
  return times.slice(1);
}
