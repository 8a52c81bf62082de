import { readFileSync } from 'node:fs';
import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect, test } from 'vitest';
import { CATALOGUE, DEFAULT_ESTIMATOR, nameOf } from '../estimator/catalogue';
import { outputCount } from '../estimator/posterior';
import { activateWasm } from '../estimator/tensors';
import { Random } from '../math/random';
import { forwardPass, initialParameters, layersIn, stackShapes } from './backprop';
import { posteriorLoss } from './posterior-loss';
import { DIAGNOSTICS_RECIPE, recipeFor, scaledRecipe } from './recipes';
import { trainEstimator } from './train-estimator';

beforeAll(() => activateWasm());

/** Central differences of `loss` in each entry of `values`, which is restored. */
function differences(values, loss, step) {
  return Array.from(values, (value, i) => {
    const at = (nudged) => {
      values[i] = nudged;
      return loss();
    };
    const slope = (at(value + step) - at(value - step)) / (2 * step);
    values[i] = value;
    return slope;
  });
}

test.each(['silu', 'relu'])(
  'backpropagation through %s layers matches differences to 5e-3',
  (activation) => {
    const random = new Random(2);
    const shapes = stackShapes([3, 4, 4, 2], activation, 'none');
    const parameters = initialParameters(shapes, random).map(() => 0.7 * random.normal());
    const input = tf.tensor2d(
      new Float32Array(15).map(() => random.normal()),
      [5, 3],
    );
    const pass = () => forwardPass(layersIn(parameters, shapes), input);
    const gradient = new Float32Array(parameters.length);
    const { output, backward } = pass();
    backward(output, layersIn(gradient, shapes));
    const loss = () =>
      pass()
        .output.dataSync()
        .reduce((sum, y) => sum + (y * y) / 2, 0);
    differences(parameters, loss, 1e-3).forEach((slope, i) =>
      expect(gradient[i]).toBeCloseTo(slope, 2),
    );
  },
);

test('the gradient of the posterior loss matches differences to 5e-6', () => {
  const random = new Random(1);
  const outputs = new Float64Array(outputCount(3)).map(() => 0.5 * random.normal());
  const loss = (slopes = outputs.slice()) =>
    posteriorLoss(outputs, [0.3, -1, 2], [2, 1, 0, -1, -2], 0.3, slopes);
  const slopes = new Float64Array(outputs.length);
  loss(slopes);
  differences(outputs, loss, 1e-5).forEach((slope, i) => expect(slopes[i]).toBeCloseTo(slope, 5));
});

test('a small run learns, and an interrupted one resumes to the same weights', async () => {
  const small = scaledRecipe(recipeFor({ ...DEFAULT_ESTIMATOR, model: 'gaussian' }), 0.002);
  const recipe = {
    ...small,
    sets: [
      {
        design: {
          ...small.sets[0].design,
          sides: [{ cells: 6, weight: 1 }],
          fields: [{ span: [100, 100], weight: 1 }],
        },
        training: 500,
        validation: 100,
      },
    ],
    head: {
      ...small.head,
      hidden: [24],
      schedule: { ...small.head.schedule, steps: 400, batch: 32, learningRate: 0.01 },
    },
  };
  const saved = new Map();
  const store = {
    read: async (key) => saved.get(key)?.slice(),
    write: async (key, values) => void saved.set(key, values.slice()),
  };
  const whole = await trainEstimator({ store, report: () => undefined }, recipe);
  // Guessing the prior's median gives 1.37.
  expect(whole.validationError.logRange.mean).toBeLessThan(1);

  saved.clear();
  const interruptAt = (phase) => (progress) => {
    if (progress.phase.startsWith(phase) && progress.done === 250) throw new Error('interrupted');
  };
  for (const phase of ['Simulating gaussian', 'Training the head']) {
    await expect(trainEstimator({ store, report: interruptAt(phase) }, recipe)).rejects.toThrow(
      'interrupted',
    );
  }
  const steps = [];
  const resumed = await trainEstimator(
    { store, report: ({ done, loss }) => loss !== undefined && steps.push(done) },
    recipe,
  );
  expect([steps[0], steps.at(-1)]).toEqual([275, 400]);
  expect(resumed.estimator).toEqual(whole.estimator);
});

const shipped = (name) => JSON.parse(readFileSync(`models/${name}.json`, 'utf8'));

test.each(CATALOGUE.map((id) => [nameOf(id), id]))(
  '%s was made by today’s recipe, and tested',
  (name, id) => {
    const { recipe, test: measured, psi } = shipped(name);
    // A file of version 1 has one design.
    const { design, simulations, ...rest } = recipe;
    expect({ sets: [{ design, ...simulations }], ...rest }).toEqual(recipeFor(id));
    expect(measured.sets).toBe(1000);
    // The classifier reads the same summary as every estimator on ranks.
    if (id.margins === 'ranks') expect(psi).toEqual(shipped(nameOf(DEFAULT_ESTIMATOR)).psi);
  },
);

test('the classifier was made by today’s recipe', () => {
  expect(shipped('diagnostics').recipe).toEqual(DIAGNOSTICS_RECIPE);
});
