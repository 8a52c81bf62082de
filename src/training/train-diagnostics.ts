/** Trains the classifier behind estimator/diagnostics.ts, and calibrates it on validation sets. */
import { CLASSES, type DataClass, MAPPABLE_MODELS, MODEL_CLASSES } from '../estimator/classes';
import {
  amountOfData,
  DATA_AMOUNTS,
  type Diagnostics,
  logSumExp,
  misfitScorer,
  softmax,
} from '../estimator/diagnostics';
import { type Described, describeSummaries } from '../estimator/features';
import { outputsAt, runHead } from '../estimator/head';
import { mean, quantile } from '../math/summary';
import { type Example, type SetRequest, simulateExamples } from './sets';
import type { Source } from './source';
import { keyFor, type TrainingContext } from './store';
import { gridInputs, type HeadInputs, type HeadRecipe, trainHead } from './train-head';
import { type PsiRecipe, trainPsi } from './train-psi';
import type { Design } from './views';

export interface DiagnosticsRecipe {
  seed: number;
  psi: PsiRecipe;
  /** The same for every class, or the amount of data would give the class away. */
  design: Design;
  classes: Record<DataClass, { source: Source; simulations: number }[]>;
  validationSimulations: number;
  head: HeadRecipe;
}

const NULL_QUANTILES = 199;

export async function trainDiagnostics(
  context: TrainingContext,
  recipe: DiagnosticsRecipe,
): Promise<{ diagnostics: Diagnostics; validationLoss: number }> {
  const { seed, design } = recipe;
  const psi = await trainPsi(context, recipe.psi);
  const simulate = async (
    names: readonly DataClass[],
    split: SetRequest['split'],
  ): Promise<Example[][]> => {
    const byClass: Example[][] = [];
    for (const name of names) {
      const parts: Example[][] = [];
      for (const { source, simulations } of recipe.classes[name]) {
        const count = split === 'training' ? simulations : recipe.validationSimulations;
        parts.push(await simulateExamples(context, { source, design, seed, split }, count, psi));
      }
      byClass.push(parts.flat());
    }
    return byClass;
  };
  const training = await simulate(CLASSES, 'training');
  const validation = await simulate(MODEL_CLASSES, 'validation');
  return trainClassifier(context, recipe, {
    key: keyFor('diagnostics-checkpoint', recipe),
    inputs: gridInputs(training.flat(), false),
    labels: training.flatMap((examples, label) => examples.map(() => label)),
    validation: validation.map((examples) => describeSummaries(examples)(false)),
  });
}

export interface ClassifierTask {
  key: string;
  inputs: HeadInputs;
  /** Indices into `CLASSES`, ascending. Those that occur are drawn equally often. */
  labels: number[];
  /** For the first of `MODEL_CLASSES`, which include the mappable models. */
  validation: Described[];
}

export async function trainClassifier(
  context: TrainingContext,
  recipe: { seed: number; head: HeadRecipe },
  { key, inputs, labels, validation: described }: ClassifierTask,
): Promise<{ diagnostics: Diagnostics; validationLoss: number }> {
  const spans = [...new Set(labels)].map((label) => [
    labels.indexOf(label),
    labels.lastIndexOf(label),
  ]);
  const head = await trainHead(context, recipe.head, {
    key,
    seed: recipe.seed,
    inputs,
    outputs: CLASSES.length,
    draw(random) {
      const [first, last] = random.pick(spans);
      return first + random.index(last - first + 1);
    },
    loss(outputs, index, _, slopes) {
      const probabilities = softmax([...outputs]);
      slopes.set(probabilities);
      slopes[labels[index]] -= 1;
      return logSumExp([...outputs]) - outputs[labels[index]];
    },
  });

  const outputs: Float32Array[][] = [];
  for (const { features, amounts } of described) {
    const all = await runHead(head, features);
    outputs.push(amounts.map((_, i) => outputsAt(all, i)));
  }
  const lossAt = (temperature: number): number =>
    mean(
      MAPPABLE_MODELS.map((_, label) =>
        mean(
          outputs[label].map((row) => {
            const scaled = MAPPABLE_MODELS.map((_, k) => row[k] / temperature);
            return logSumExp(scaled) - scaled[label];
          }),
        ),
      ),
    );
  const [{ temperature, validationLoss }] = Array.from({ length: 41 }, (_, i) => 0.6 + i / 20)
    .map((value) => ({ temperature: value, validationLoss: lossAt(value) }))
    .sort((a, b) => a.validationLoss - b.validationLoss);

  const nullScores = MODEL_CLASSES.slice(0, described.length).map((fitted, label) =>
    Array.from({ length: DATA_AMOUNTS }, (_, amount) => {
      const alike = outputs[label].filter(
        (_, i) => amountOfData(described[label].amounts[i]) === amount,
      );
      const scores = Float64Array.from(
        alike.length > 0 ? alike : outputs[label],
        misfitScorer(fitted),
      );
      return Float32Array.from({ length: NULL_QUANTILES }, (_, i) =>
        quantile(scores, (i + 1) / (NULL_QUANTILES + 1)),
      );
    }),
  );
  return { diagnostics: { head, temperature, nullScores }, validationLoss };
}
