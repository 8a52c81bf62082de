/**
 * Dense layers in one flat parameter vector, and their gradients. Written out because the automatic
 * gradient of TensorFlow.js uses transposed products, which are nine times slower on WASM.
 */
import * as tf from '@tensorflow/tfjs-core';
import { type Activation, inputsOf, type Layer } from '../estimator/network';
import { fusedPart, toTensors } from '../estimator/tensors';
import type { Random } from '../math/random';

export interface LayerShape {
  inputs: number;
  outputs: number;
  activation: Activation;
}

/** Layers through `sizes`, with `hidden` after each but the last. */
export function stackShapes(sizes: number[], hidden: Activation, last: Activation): LayerShape[] {
  return sizes.slice(1).map((outputs, i) => ({
    inputs: sizes[i],
    outputs,
    activation: i === sizes.length - 2 ? last : hidden,
  }));
}

/** Views into `flat`: each layer's weights, then its bias. */
export function layersIn(flat: Float32Array, shapes: readonly LayerShape[]): Layer[] {
  let next = 0;
  const take = (length: number): Float32Array => flat.subarray(next, (next += length));
  return shapes.map(({ inputs, outputs, activation }) => ({
    activation,
    weights: take(inputs * outputs),
    bias: take(outputs),
  }));
}

export function initialParameters(shapes: readonly LayerShape[], random: Random): Float32Array {
  const flat = new Float32Array(shapes.reduce((sum, s) => sum + (s.inputs + 1) * s.outputs, 0));
  for (const layer of layersIn(flat, shapes)) {
    const gain = { relu: 1.2, silu: 0.7, none: 0.1 }[layer.activation];
    const spread = gain / Math.sqrt(inputsOf(layer));
    for (let i = 0; i < layer.weights.length; i++) layer.weights[i] = spread * random.normal();
  }
  return flat;
}

export interface Pass {
  output: tf.Tensor;
  /**
   * Writes the gradients into `gradients`, given the one at the output. Returns the gradient at
   * the first layer's pre-activation.
   */
  backward: (atOutput: tf.Tensor, gradients: Layer[]) => tf.Tensor;
}

/** Call inside `tf.tidy`. */
export function forwardPass(layers: readonly Layer[], input: tf.Tensor): Pass {
  let output = input;
  const steps = layers.map(toTensors).map((layer) => {
    const incoming = output;
    output = fusedPart(incoming, layer);
    let slope: tf.Tensor | undefined;
    if (layer.activation === 'relu') slope = tf.step(output);
    if (layer.activation === 'silu') {
      const gate = tf.sigmoid(output);
      output = tf.mul(output, gate);
      slope = tf.add(gate, tf.sub(output, tf.mul(output, gate)));
    }
    return { input: incoming, weights: layer.weights, slope };
  });

  function backward(atOutput: tf.Tensor, gradients: Layer[]): tf.Tensor {
    const ones = tf.ones([1, input.shape[0]]);
    let flow = atOutput;
    for (let i = steps.length - 1; i >= 0; i--) {
      const step = steps[i];
      if (step.slope) flow = tf.mul(flow, step.slope);
      gradients[i].weights.set(tf.matMul(tf.transpose(step.input), flow).dataSync());
      gradients[i].bias.set(tf.matMul(ones, flow).dataSync());
      if (i > 0) flow = tf.matMul(flow, tf.transpose(step.weights));
    }
    return flow;
  }
  return { output, backward };
}
