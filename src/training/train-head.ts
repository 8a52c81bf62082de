/** Trains φ on cached summaries, under any loss. */
import * as tf from '@tensorflow/tfjs-core';
import { digestOf } from '../data/digest';
import { SYMMETRIES, type Symmetry, transformSums } from '../estimator/channels';
import { FEATURES, featureTable, type Summary } from '../estimator/features';
import type { Head } from '../estimator/head';
import type { Layer } from '../estimator/network';
import type { Random } from '../math/random';
import { forwardPass, stackShapes } from './backprop';
import { optimise, type Schedule } from './loop';
import { quickProduct } from './product';
import { keyFor, type TrainingContext } from './store';
import { fitWhitening, whiten, type WhiteningRecipe } from './whitening';

export interface HeadRecipe {
  hidden: number[];
  whitening: WhiteningRecipe;
  schedule: Schedule;
}

/** The features of `count` summaries. */
export interface HeadInputs {
  width: number;
  count: number;
  isotropic: boolean;
  /** A row for each symmetry. */
  rowsOf: (summary: number, symmetries: readonly Symmetry[]) => Float32Array;
}

export interface HeadTask {
  key: string;
  seed: number;
  inputs: HeadInputs;
  outputs: number;
  /** Picks the next summary of a batch. */
  draw: (random: Random) => number;
  /** The loss of one row of outputs, for a summary seen through `symmetry`. Writes its gradient. */
  loss: (
    outputs: Float32Array,
    summary: number,
    symmetry: Symmetry,
    slopes: Float32Array,
  ) => number;
}

export const gridInputs = (summaries: readonly Summary[], isotropic: boolean): HeadInputs => ({
  width: FEATURES,
  count: summaries.length,
  isotropic,
  rowsOf: (i, symmetries) =>
    featureTable(
      symmetries.map((symmetry) => ({
        ...summaries[i],
        sums: transformSums(summaries[i].sums, symmetry),
      })),
      isotropic,
    ),
});

export async function trainHead(
  context: TrainingContext,
  recipe: HeadRecipe,
  task: HeadTask,
): Promise<Head> {
  const { outputs } = task;
  const { width, count, isotropic, rowsOf } = task.inputs;
  const { batch } = recipe.schedule;
  const symmetries = isotropic ? SYMMETRIES.slice(0, 1) : SYMMETRIES;
  const features = new Float32Array(count * symmetries.length * width);
  for (let i = 0; i < count; i++)
    features.set(rowsOf(i, symmetries), i * symmetries.length * width);
  const whitening = fitWhitening(features, width, recipe.whitening, width);
  const { low, high, centre, components } = whitening;
  const whitened = whiten(features, whitening);

  const step = (layers: Layer[], gradients: Layer[], random: Random): number => {
    const inputs = new Float32Array(batch * components);
    const chosen = Array.from({ length: batch }, (_, row) => {
      const [summary, turn] = [task.draw(random), random.index(symmetries.length)];
      const at = (summary * symmetries.length + turn) * components;
      inputs.set(whitened.subarray(at, at + components), row * components);
      return { summary, symmetry: symmetries[turn] };
    });
    const pass = forwardPass(layers, tf.tensor2d(inputs, [batch, components]));
    const values = pass.output.dataSync<'float32'>();
    const slopes = new Float32Array(batch * outputs);
    const total = chosen.reduce((sum, { summary, symmetry }, row) => {
      const rowOf = (all: Float32Array): Float32Array =>
        all.subarray(row * outputs, (row + 1) * outputs);
      return sum + task.loss(rowOf(values), summary, symmetry, rowOf(slopes));
    }, 0);
    pass.backward(tf.div(tf.tensor2d(slopes, [batch, outputs]), batch), gradients);
    return total / batch;
  };

  const [first, ...rest] = await optimise(context, {
    phase: 'Training the head',
    // A change in the last digit of the features can flip an axis, and weights fit only their own.
    key: keyFor(task.key, digestOf(new Uint8Array(whitening.matrix.buffer))),
    seed: task.seed,
    shapes: stackShapes([components, ...recipe.hidden, outputs], 'silu', 'none'),
    schedule: recipe.schedule,
    step,
  });
  const weights = quickProduct(whitening.matrix, first.weights, components);
  return { isotropic, low, high, centre, layers: [{ ...first, weights }, ...rest] };
}
