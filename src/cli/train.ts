import { join } from 'node:path';
import { Command } from 'commander';
import { requireWhole } from '../data/refusal';
import {
  DEFAULT_ESTIMATOR,
  type EstimatorId,
  nameOf,
  requireInCatalogue,
} from '../estimator/catalogue';
import type { Diagnostics } from '../estimator/diagnostics';
import {
  STATION_DIAGNOSTICS_NAME,
  stationModelOf,
  stationNameOf,
  type StationEstimator,
} from '../estimator/stations/estimator';
import { writeWeights } from '../estimator/weights';
import { DIAGNOSTICS_NAME } from '../neural/loading';
import { fileStore } from '../node/file-store';
import { requireWritable, writeWhole } from '../node/files';
import { MODELS_FOLDER, nodeWeights } from '../node/weights';
import { MAX_SEED } from '../results/settings';
import { accuracyOf, squareShape } from '../studies/estimators';
import { TEST_SEED } from '../training/assessment';
import { DIAGNOSTICS_RECIPE, recipeFor, scaledRecipe } from '../training/recipes';
import { scaledStationRecipe, paperStationRecipe } from '../training/stations/recipe';
import type { TrainingContext } from '../training/store';
import type { Kept } from '../training/train-estimator';
import { idFrom, parseNumber, withEstimatorOptions } from './options';
import { printResult, showProgress, watch } from './terminal';

interface TrainFlags extends EstimatorId {
  diagnostics: boolean;
  stations: boolean;
  keepPsi: boolean;
  seed?: number;
  scale: number;
  testSets: number;
  cache: string;
  out?: string;
}

interface Outcome {
  text: string;
  validation: object;
  test: object | null;
}

async function shippedSummary(id: EstimatorId): Promise<Kept> {
  const { estimator, diagnostics } = await nodeWeights.grid(
    id.margins === 'ranks' ? DEFAULT_ESTIMATOR : id,
  );
  return { psi: estimator.psi, classifier: diagnostics };
}

async function estimatorFile(context: TrainingContext, flags: TrainFlags): Promise<Outcome> {
  const base = scaledRecipe(recipeFor(idFrom(flags)), flags.scale);
  const recipe = { ...base, seed: flags.seed ?? base.seed };
  const { trainEstimator } = await import('../training/train-estimator');
  const { estimator, validationError: validation } = await trainEstimator(
    context,
    recipe,
    flags.keepPsi ? await shippedSummary(recipe.id) : undefined,
  );
  const options = { seed: TEST_SEED, sets: flags.testSets, checkpoint: watch };
  const line =
    flags.testSets > 0 ? await accuracyOf(estimator, squareShape(16, 200), 0.9, options) : null;
  // Without the timing, the same recipe writes the same file.
  const test = line && { ...line, millisecondsPerFit: undefined };
  return {
    text: writeWeights('estimator', estimator, { seed: recipe.seed, recipe, validation, test }),
    validation,
    test,
  };
}

async function diagnosticsFile(context: TrainingContext, flags: TrainFlags): Promise<Outcome> {
  const recipe = { ...DIAGNOSTICS_RECIPE, seed: flags.seed ?? DIAGNOSTICS_RECIPE.seed };
  const { trainDiagnostics } = await import('../training/train-diagnostics');
  const { diagnostics, validationLoss } = await trainDiagnostics(context, recipe);
  const scores = { validation: { crossEntropy: validationLoss }, test: null };
  return {
    text: writeWeights('diagnostics', diagnostics, { seed: recipe.seed, recipe, ...scores }),
    ...scores,
  };
}

/** Their tests are the study of stations, which takes too long to record here. */
async function stationFile(context: TrainingContext, flags: TrainFlags): Promise<Outcome> {
  const { trainNarrowEstimator, trainStationDiagnostics, trainStationEstimator } =
    await import('../training/stations/train');
  const { scale, seed, diagnostics, prior } = flags;
  const written = (
    recipe: { seed: number },
    { content, validation }: { content: StationEstimator | Diagnostics; validation: object },
  ): Outcome => {
    const scores = { validation, test: null };
    const kind = diagnostics ? 'station-diagnostics' : 'station-estimator';
    return {
      text: writeWeights(kind, content, { seed: recipe.seed, recipe, ...scores }),
      ...scores,
    };
  };
  const wide = scaledStationRecipe(scale, seed);
  if (diagnostics) return written(wide, await trainStationDiagnostics(context, wide));
  const model = stationModelOf(flags);
  const { diagnostics: classifier } = await nodeWeights.stations(DEFAULT_ESTIMATOR);
  if (prior !== 'paper')
    return written(wide, await trainStationEstimator(context, wide, model, classifier));
  const narrow = paperStationRecipe(model, scale, seed);
  return written(narrow, await trainNarrowEstimator(context, narrow, classifier));
}

function fileNameFor(flags: TrainFlags): string {
  if (flags.stations) return flags.diagnostics ? STATION_DIAGNOSTICS_NAME : stationNameOf(flags);
  requireInCatalogue(flags);
  return flags.diagnostics ? DIAGNOSTICS_NAME : nameOf(flags);
}

async function train(flags: TrainFlags): Promise<void> {
  const name = fileNameFor(flags);
  requireWhole('The seed', flags.seed ?? 0, 0, MAX_SEED);
  requireWhole('The number of test sets', flags.testSets, 0, 1e6);
  const out = flags.out ?? join(MODELS_FOLDER, `${name}.json`);
  await requireWritable(out);
  // Training alone needs TensorFlow.js, which is slow to load.
  await (await import('../estimator/tensors')).activateWasm();
  const context = { store: await fileStore(flags.cache), report: showProgress };
  const make = flags.stations ? stationFile : flags.diagnostics ? diagnosticsFile : estimatorFile;
  const { text, ...scores } = await make(context, flags);
  await writeWhole(out, text);
  printResult({ out, ...scores });
}

export const trainCommand = withEstimatorOptions(new Command('train'))
  .description('train an estimator from its recipe; run it again to resume')
  .option('--diagnostics', 'train the model classifier and misfit check instead', false)
  .option('--stations', 'train for scattered sites instead of grids', false)
  .option('--keep-psi', 'use the shipped neighbourhood network, and train only the head', false)
  .option('--seed <number>', 'another seed than the recipe’s', parseNumber)
  .option(
    '--scale <factor>',
    'multiply an estimator’s simulations and steps, as for a quick trial',
    parseNumber,
    1,
  )
  .option(
    '--test-sets <count>',
    'test sets for the recorded error; use 0 while tuning',
    parseNumber,
    1000,
  )
  .option('--cache <folder>', 'where simulations and checkpoints are kept', '.training/cache')
  .option('--out <file.json>', 'where to write the weights (default: their place in models/)')
  .action(train);
