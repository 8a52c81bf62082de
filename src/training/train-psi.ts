/**
 * Trains the neighbourhood network end to end, on several models at once. A throwaway head sees
 * its mean output beside the stencils' leading components, so it learns what they leave out.
 */
import * as tf from '@tensorflow/tfjs-core';
import type { Margins } from '../data/censor';
import type { Exceedances } from '../data/exceedances';
import { pack } from '../data/packed';
import { FEATURES, featureTable } from '../estimator/features';
import { inputsOf, type Layer } from '../estimator/network';
import { neighbourhoodsIn, type Psi } from '../estimator/summary';
import { totalSums } from '../estimator/window-sums';
import { LEARNED_OUTPUTS, NEIGHBOURHOOD_INPUTS, NEIGHBOURHOOD_ROW } from '../kernels/layout';
import type { Random } from '../math/random';
import { coordinatesOf, coordinateValue } from '../processes/prior';
import { forwardPass, layersIn, stackShapes } from './backprop';
import { optimise, type Schedule } from './loop';
import { EXAMPLE_LENGTH, packExample, simulatedRows, unpackExample } from './sets';
import type { Source } from './source';
import { cached, keyFor, type TrainingContext } from './store';
import { type Design, drawViews } from './views';
import { fitWhitening, whiten } from './whitening';

export interface PsiRecipe {
  seed: number;
  margins: Margins;
  sources: { source: Source; simulations: number }[];
  design: Design;
  /** Neighbourhoods kept from each simulation. */
  sample: number;
  hidden: number;
  schedule: Schedule;
}

const STENCIL_COMPONENTS = 24;
/** The range, κ, δ and the nugget, at most: the network cannot see direction. */
const TARGETS = 4;

interface PsiExample {
  source: number;
  features: Float32Array;
  neighbourhoods: Float32Array;
  /** Each on (−1, 1) across its prior. */
  targets: number[];
}

/** Evenly spaced rows, repeated if there are too few. */
function sampleNeighbourhoods(data: Exceedances, recipe: PsiRecipe, out: Float32Array): void {
  for (const inputs of neighbourhoodsIn(pack(data), recipe.margins)) {
    const rows = inputs.length / NEIGHBOURHOOD_ROW;
    for (let i = 0; rows > 0 && i < recipe.sample; i++) {
      const at = Math.floor((i * rows) / recipe.sample) * NEIGHBOURHOOD_ROW;
      out.set(inputs.subarray(at, at + NEIGHBOURHOOD_INPUTS), i * NEIGHBOURHOOD_INPUTS);
    }
  }
}

async function simulatePsiExamples(
  context: TrainingContext,
  recipe: PsiRecipe,
): Promise<PsiExample[]> {
  const { seed, design, margins } = recipe;
  const rowLength = EXAMPLE_LENGTH + recipe.sample * NEIGHBOURHOOD_INPUTS;
  const examples: PsiExample[] = [];
  for (const [index, { source, simulations }] of recipe.sources.entries()) {
    const request = { source, design, seed, split: 'training' } as const;
    const job = { request, simulations, rowLength, alsoDependsOn: margins };
    const rows = await simulatedRows(context, job, async (random) => {
      const [{ truth, data }] = drawViews(source, design, margins, random);
      const sums = await totalSums(pack(data), { margins, layers: [] });
      const row = packExample({ truth, tau: data.tau, sums }, rowLength);
      sampleNeighbourhoods(data, recipe, row.subarray(EXAMPLE_LENGTH));
      return [row];
    });
    const coordinates = coordinatesOf(source.prior).filter((c) => !c.name.startsWith('anisotropy'));
    for (const row of rows) {
      const { truth, tau, sums } = unpackExample(row);
      const features = featureTable([{ sums, tau }], false);
      const targets = coordinates.map(
        ({ name, low, high }) => (2 * (coordinateValue(truth, name) - low)) / (high - low) - 1,
      );
      examples.push({
        source: index,
        features,
        neighbourhoods: row.subarray(EXAMPLE_LENGTH),
        targets,
      });
    }
  }
  return examples;
}

export async function trainPsi(context: TrainingContext, recipe: PsiRecipe): Promise<Psi> {
  const { sample, schedule, sources } = recipe;
  const { batch } = schedule;
  const psiShapes = stackShapes(
    [NEIGHBOURHOOD_INPUTS, recipe.hidden, LEARNED_OUTPUTS],
    'relu',
    'relu',
  );

  const trained = await cached(context.store, keyFor('psi', recipe), async () => {
    const examples = await simulatePsiExamples(context, recipe);
    const features = new Float32Array(examples.length * FEATURES);
    examples.forEach((example, i) => features.set(example.features, i * FEATURES));
    const whitening = fitWhitening(
      features,
      FEATURES,
      { floor: 1e-3, smallest: 1e-5 },
      STENCIL_COMPONENTS,
    );
    const { components } = whitening;
    const stencils = whiten(features, whitening);
    const contextSize = components + sources.length;

    const step = (layers: Layer[], gradients: Layer[], random: Random): number => {
      const inputs = new Float32Array(batch * sample * NEIGHBOURHOOD_INPUTS);
      const context = new Float32Array(batch * contextSize);
      const chosen = Array.from({ length: batch }, (_, row) => {
        const i = random.index(examples.length);
        inputs.set(examples[i].neighbourhoods, row * sample * NEIGHBOURHOOD_INPUTS);
        context.set(stencils.subarray(i * components, (i + 1) * components), row * contextSize);
        context[row * contextSize + components + examples[i].source] = 2;
        return examples[i];
      });
      const pass = forwardPass(
        layers.slice(0, 2),
        tf.tensor2d(inputs, [batch * sample, inputsOf(layers[0])]),
      );
      // The means vary little between data sets; this gain lets the head use them early.
      const pooling = tf.fill([batch, 1, sample], 4 / sample);
      const pooled = tf.matMul(pooling, tf.reshape(pass.output, [batch, sample, LEARNED_OUTPUTS]));
      const joined = tf.concat(
        [tf.reshape(pooled, [batch, -1]), tf.tensor2d(context, [batch, contextSize])],
        1,
      );
      const head = forwardPass(layers.slice(2), joined);

      const outputs = head.output.dataSync();
      const slopes = new Float32Array(batch * TARGETS);
      let loss = 0;
      chosen.forEach(({ targets }, row) => {
        targets.forEach((target, k) => {
          const error = outputs[row * TARGETS + k] - target;
          loss += Math.abs(error) / batch;
          slopes[row * TARGETS + k] = Math.sign(error) / batch;
        });
      });
      const flow = head.backward(tf.tensor2d(slopes, [batch, TARGETS]), gradients.slice(2));
      const width = layers[2].bias.length;
      const reading = tf.tensor2d(layers[2].weights.slice(0, LEARNED_OUTPUTS * width), [
        LEARNED_OUTPUTS,
        width,
      ]);
      const atPooled = tf.reshape(tf.matMul(flow, tf.transpose(reading)), [batch, 1, -1]);
      const spread = tf.matMul(tf.reshape(pooling, [batch, sample, 1]), atPooled);
      pass.backward(tf.reshape(spread, [batch * sample, -1]), gradients);
      return loss;
    };

    const headShapes = stackShapes(
      [LEARNED_OUTPUTS + contextSize, 96, 96, TARGETS],
      'silu',
      'none',
    );
    const layers = await optimise(context, {
      phase: 'Training the neighbourhood network',
      key: keyFor('psi-checkpoint', recipe),
      seed: recipe.seed,
      shapes: [...psiShapes, ...headShapes],
      schedule,
      step,
    });
    return Float32Array.from(
      layers.slice(0, 2).flatMap(({ weights, bias }) => [...weights, ...bias]),
    );
  });
  return { margins: recipe.margins, layers: layersIn(trained, psiShapes) };
}
