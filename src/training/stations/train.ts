/** From the recipe to an estimator for scattered sites, or to their classifier. */
import type { MappableModel } from '../../estimator/catalogue';
import { CLASSES, CLASSIFIED_MODELS } from '../../estimator/classes';
import type { Diagnostics } from '../../estimator/diagnostics';
import { STATION_LIMITS } from '../../estimator/limits';
import { describeStations, type StationEstimator } from '../../estimator/stations/estimator';
import { mirrored, STATION_FEATURES } from '../../estimator/stations/summary';
import { COVARIATES } from '../../kernels/layout';
import { stationPrior } from '../../processes';
import { keyFor, type TrainingContext } from '../store';
import { nullScoresFor, trainClassifier } from '../train-diagnostics';
import type { HeadInputs } from '../train-head';
import { trainPosterior } from '../train-posterior';
import { type StationExample, stationExamples } from './examples';
import { type Simulator, SIMULATORS, type StationRecipe } from './recipe';

const inputsOf = (examples: StationExample[]): HeadInputs => ({
  width: STATION_FEATURES,
  count: examples.length,
  isotropic: false,
  rowsOf: (i, symmetries) =>
    Float32Array.from(
      symmetries.flatMap((symmetry) => [...mirrored(examples[i].features, symmetry)]),
    ),
});

async function simulate(
  context: TrainingContext,
  { seed, simulations, validationSimulations }: StationRecipe,
  models: readonly Simulator[],
): Promise<{ training: StationExample[]; validation: StationExample[] }> {
  const [training, validation]: StationExample[][][] = [[], []];
  for (const model of models) {
    training.push(
      await stationExamples(context, { model, seed, split: 'training' }, simulations[model]),
    );
    validation.push(
      await stationExamples(context, { model, seed, split: 'validation' }, validationSimulations),
    );
  }
  return { training: training.flat(), validation: validation.flat() };
}

const ofKind = (examples: StationExample[], wanted: string): StationExample[] =>
  examples.filter(({ kind }) => kind === wanted);

export async function trainStationEstimator(
  context: TrainingContext,
  recipe: StationRecipe,
  model: MappableModel,
  classifier?: Diagnostics,
): Promise<{ content: StationEstimator; validation: object }> {
  const all = await simulate(context, recipe, [
    model === 'huser-wadsworth' || model === 'gaussian' ? model : 'brown-resnick',
  ]);
  const [training, validation] = [ofKind(all.training, model), ofKind(all.validation, model)];
  const prior = stationPrior(model);
  const { validationError, ...trained } = await trainPosterior(
    context,
    { ...recipe, prior },
    {
      key: keyFor('station-checkpoint', [recipe, model]),
      inputs: inputsOf(training),
      answers: training,
      validation: { ...describeStations(validation), answers: validation },
      covariates: COVARIATES,
    },
  );
  // The nugget is no choice here, so it does not tell estimators apart.
  const id = { model, prior: 'wide', margins: 'ranks', nugget: false } as const;
  const plain = validation.filter(({ amount }) => amount.inflation < 1.5);
  const nullScores = nullScoresFor(id, classifier, describeStations(plain));
  return {
    content: { id, prior, serves: STATION_LIMITS, ...trained, nullScores },
    validation: validationError,
  };
}

export async function trainStationDiagnostics(
  context: TrainingContext,
  recipe: StationRecipe,
): Promise<{ content: Diagnostics; validation: object }> {
  const all = await simulate(context, recipe, SIMULATORS);
  const training = CLASSES.flatMap((kind) => ofKind(all.training, kind));
  const { diagnostics, validationLoss } = await trainClassifier(context, recipe, {
    key: keyFor('station-diagnostics-checkpoint', recipe),
    inputs: inputsOf(training),
    labels: training.map(({ kind }) => CLASSES.findIndex((name) => name === kind)),
    validation: CLASSIFIED_MODELS.map((model) => describeStations(ofKind(all.validation, model))),
  });
  return { content: diagnostics, validation: { crossEntropy: validationLoss } };
}
