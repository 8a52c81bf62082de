/** From the recipe to an estimator for scattered sites, or to their classifier. */
import { type MappableModel, DEFAULT_ESTIMATOR } from '../../estimator/catalogue';
import { CLASSES, CLASSIFIED_MODELS } from '../../estimator/classes';
import type { Diagnostics } from '../../estimator/diagnostics';
import { STATION_LIMITS, type Limits } from '../../estimator/limits';
import { describeStations, type StationEstimator } from '../../estimator/stations/estimator';
import { mirrored, STATION_FEATURES } from '../../estimator/stations/summary';
import { COVARIATES } from '../../kernels/layout';
import { stationPrior } from '../../processes';
import { keyFor, type TrainingContext } from '../store';
import { nullScoresFor, trainClassifier } from '../train-diagnostics';
import type { HeadInputs } from '../train-head';
import { trainPosterior } from '../train-posterior';
import { type StationExample, stationExamples, type StationSource } from './examples';
import { type Simulator, SIMULATORS, type StationRecipe, type NarrowRecipe } from './recipe';

const inputsOf = (examples: StationExample[]): HeadInputs => ({
  width: STATION_FEATURES,
  count: examples.length,
  isotropic: false,
  rowsOf: (i, symmetries) =>
    Float32Array.from(
      symmetries.flatMap((symmetry) => [...mirrored(examples[i].features, symmetry)]),
    ),
});

type Splits = Record<'training' | 'validation', StationExample[]>;

const splitsOf = async (
  context: TrainingContext,
  source: StationSource,
  { seed, validationSimulations }: Pick<StationRecipe, 'seed' | 'validationSimulations'>,
  simulations: number,
): Promise<Splits> => ({
  training: await stationExamples(context, { source, seed, split: 'training' }, simulations),
  validation: await stationExamples(
    context,
    { source, seed, split: 'validation' },
    validationSimulations,
  ),
});

async function simulate(
  context: TrainingContext,
  recipe: StationRecipe,
  models: readonly Simulator[],
): Promise<Splits> {
  const all: Splits[] = [];
  for (const model of models) {
    const source = { model, prior: stationPrior(model), shared: true };
    all.push(await splitsOf(context, source, recipe, recipe.simulations[model]));
  }
  return {
    training: all.flatMap(({ training }) => training),
    validation: all.flatMap(({ validation }) => validation),
  };
}

const ofKind = (examples: StationExample[], wanted: string): StationExample[] =>
  examples.filter(({ kind }) => kind === wanted);

interface Trained {
  content: StationEstimator;
  validation: object;
}

async function trainOn(
  context: TrainingContext,
  recipe: Pick<NarrowRecipe, 'id' | 'seed' | 'prior' | 'head' | 'likelihoodWeight'>,
  { training, validation }: Splits,
  serves: Limits,
  classifier?: Diagnostics,
): Promise<Trained> {
  const { id, prior } = recipe;
  const { validationError, ...trained } = await trainPosterior(context, recipe, {
    key: keyFor('station-checkpoint', recipe),
    inputs: inputsOf(training),
    answers: training,
    validation: { ...describeStations(validation), answers: validation },
    covariates: COVARIATES,
  });
  const plain = validation.filter(({ amount }) => amount.inflation < 1.5);
  const nullScores = nullScoresFor(id, classifier, describeStations(plain));
  return { content: { id, prior, serves, ...trained, nullScores }, validation: validationError };
}

export async function trainStationEstimator(
  context: TrainingContext,
  recipe: StationRecipe,
  model: MappableModel,
  classifier?: Diagnostics,
): Promise<Trained> {
  const all = await simulate(context, recipe, [
    model === 'huser-wadsworth' || model === 'gaussian' ? model : 'brown-resnick',
  ]);
  return trainOn(
    context,
    // The nugget is no choice here, so it does not tell estimators apart.
    { ...recipe, id: { ...DEFAULT_ESTIMATOR, model }, prior: stationPrior(model) },
    { training: ofKind(all.training, model), validation: ofKind(all.validation, model) },
    STATION_LIMITS,
    classifier,
  );
}

export async function trainNarrowEstimator(
  context: TrainingContext,
  recipe: NarrowRecipe,
  classifier?: Diagnostics,
): Promise<Trained> {
  const { id, prior, size, simulations } = recipe;
  const source = { model: id.model, prior, size, shared: false };
  const { window, fields } = STATION_LIMITS;
  return trainOn(
    context,
    recipe,
    await splitsOf(context, source, recipe, simulations),
    size
      ? { ...STATION_LIMITS, window: [window[0], size.stations], fields: [fields[0], size.fields] }
      : STATION_LIMITS,
    classifier,
  );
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
