/** Trains the classifier behind estimator/diagnostics.ts, and calibrates it on validation sets. */
import type { EstimatorId } from '../estimator/catalogue';
import { CLASSES, CLASSIFIED_MODELS, type DataClass, MODEL_CLASSES } from '../estimator/classes';
import {
  amountOfData,
  canDiagnose,
  classOf,
  DATA_AMOUNTS,
  type Diagnostics,
  type FittedClass,
  logSumExp,
  misfitScorer,
  softmax,
} from '../estimator/diagnostics';
import { type Amount, type Described, describeSummaries } from '../estimator/features';
import { type Head, outputsAt, runHead } from '../estimator/head';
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

/** By `amountOfData`, from the classifier's outputs on simulations from the fitted model. */
function quantilesOfScore(
  fitted: FittedClass,
  outputs: Float32Array[],
  amounts: Amount[],
): Float32Array[] {
  return Array.from({ length: DATA_AMOUNTS }, (_, amount) => {
    const alike = outputs.filter((_, i) => amountOfData(amounts[i]) === amount);
    const scores = Float64Array.from(alike.length > 0 ? alike : outputs, misfitScorer(fitted));
    return Float32Array.from({ length: NULL_QUANTILES }, (_, i) =>
      quantile(scores, (i + 1) / (NULL_QUANTILES + 1)),
    );
  });
}

function outputsOn(head: Head, { features, amounts }: Described): Float32Array[] {
  const all = runHead(head, features);
  return amounts.map((_, i) => outputsAt(all, i));
}

/** For the estimator of a model that the classifier has no class for. */
export function nullScoresFor(
  id: EstimatorId,
  classifier: Diagnostics | undefined,
  simulated: Described,
): Float32Array[] | undefined {
  const fitted = classOf(id);
  if (!classifier || !fitted || canDiagnose({ id })) return undefined;
  return quantilesOfScore(fitted, outputsOn(classifier.head, simulated), simulated.amounts);
}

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
  for (const ofClass of described) outputs.push(outputsOn(head, ofClass));
  const lossAt = (temperature: number): number =>
    mean(
      CLASSIFIED_MODELS.map((_, label) =>
        mean(
          outputs[label].map((row) => {
            const scaled = CLASSIFIED_MODELS.map((_, k) => row[k] / temperature);
            return logSumExp(scaled) - scaled[label];
          }),
        ),
      ),
    );
  const [{ temperature, validationLoss }] = Array.from({ length: 41 }, (_, i) => 0.6 + i / 20)
    .map((value) => ({ temperature: value, validationLoss: lossAt(value) }))
    .sort((a, b) => a.validationLoss - b.validationLoss);

  const nullScores = described.map(({ amounts }, label) =>
    quantilesOfScore(MODEL_CLASSES[label], outputs[label], amounts),
  );
  return { diagnostics: { head, temperature, nullScores }, validationLoss };
}
