import { Command, Option } from 'commander';
import { requireSeed } from '../api/settings';
import { type Dataset, requireGrid } from '../data/dataset';
import { Refusal, requireWhole } from '../data/refusal';
import { CUSTOM, MAPPABLE_MODELS, PAPER_MODELS } from '../estimator/catalogue';
import { CLASSIFIED_MODELS } from '../estimator/classes';
import { estimatorFileOf, layoutServedBy } from '../estimator/file';
import { MIN_FIELDS, WINDOW_CHOICES } from '../estimator/limits';
import { stationModelOf } from '../estimator/stations/estimator';
import { inlineJob } from '../jobs/executor';
import { contentsOf } from '../library/handles';
import { open } from '../library/node';
import { methodNamed } from '../methods';
import { withPosterior } from '../neural/loading';
import { sourceAt } from '../node/files';
import { nodeWeights } from '../node/weights';
import { cancelStudy } from '../studies/cancel';
import { diagnosticsStudy } from '../studies/diagnostics';
import {
  accuracyOf,
  bootstrapStudy,
  coverageStudy,
  levelStudy,
  paperStudy,
  serialStudy,
  squareShape,
} from '../studies/estimators';
import { METHOD_STUDIES } from '../studies/methods';
import { realStudy } from '../studies/real';
import { recordStudy } from '../studies/records';
import { seasonStudy } from '../studies/seasons';
import { stationBootstrapStudy, stationPriorStudy } from '../studies/station-priors';
import { stationStudy } from '../studies/stations';
import { TEST_SEED } from '../training/assessment';
import { parseList } from './lists';
import {
  customEstimatorOption,
  type EstimatorFlags,
  idFrom,
  numbersParser,
  parseNumber,
  tauOption,
  withEstimatorOptions,
} from './options';
import { printResult, watch } from './terminal';

const STUDIES = [
  'accuracy',
  'paper',
  'coverage',
  'level',
  'serial',
  'records',
  'real',
  'bootstrap',
  'diagnostics',
  'stations',
  'station-paper',
  'station-bootstrap',
  'seasons',
  'levels',
  'risk',
  'change',
  'halves',
  'cancel',
] as const;

interface AssessFlags extends EstimatorFlags {
  study: string;
  sites?: string;
  methods?: string[];
  window?: number[];
  fields: number;
  tau: number;
  sets: number;
  seed: number;
}

async function* linesOf(
  files: string[],
  flags: AssessFlags,
  isGiven: (flag: string) => boolean,
): AsyncGenerator<object, void> {
  const [id, { grid: loadEstimator }] = [idFrom(flags), nodeWeights];
  const options = { seed: flags.seed, sets: flags.sets, checkpoint: watch };
  const context = { ...inlineJob(), checkpoint: watch, weights: nodeWeights };
  const ofMethod = METHOD_STUDIES.get(flags.study);
  if (ofMethod) return yield* (await ofMethod())(options, nodeWeights);
  switch (flags.study as (typeof STUDIES)[number]) {
    case 'accuracy': {
      const { estimator: name } = flags;
      const custom =
        name === undefined ? undefined : estimatorFileOf(name, sourceAt(name).read(0, Infinity));
      if (custom && layoutServedBy(custom) === 'stations') {
        const own = await nodeWeights.stations({ ...id, prior: CUSTOM }, custom);
        return yield* stationPriorStudy(own.estimator, nodeWeights.stations, options);
      }
      const { estimator } = withPosterior(
        await loadEstimator(custom ? { ...id, prior: CUSTOM } : id, custom),
        'This study',
      );
      const [least, most] = estimator.serves.window;
      const sides = new Set([
        Math.min(16, most),
        ...WINDOW_CHOICES.filter((side) => side >= least && side <= most),
      ]);
      for (const side of flags.window ?? sides) {
        requireWhole('The window', side, least, most);
        yield await accuracyOf(estimator, squareShape(side, flags.fields), flags.tau, options);
      }
      return;
    }
    case 'paper':
      for (const model of isGiven('model') ? [id.model] : PAPER_MODELS)
        yield* paperStudy(model, loadEstimator, options);
      return;
    case 'coverage':
      return yield* coverageStudy(id, loadEstimator, options);
    case 'level':
      return yield* levelStudy((await loadEstimator(id)).estimator, options);
    case 'serial':
      return yield* serialStudy((await loadEstimator(id)).estimator, options);
    case 'records':
      return yield* recordStudy(id, nodeWeights, options);
    case 'real': {
      const records: Dataset[] = [];
      for (const file of files)
        records.push(requireGrid(contentsOf(await open(file)).data.dataset));
      return yield* realStudy(records, context);
    }
    case 'bootstrap':
      return yield* bootstrapStudy((await loadEstimator(id)).estimator, options);
    case 'diagnostics':
      return yield* diagnosticsStudy(await loadEstimator(id), options);
    case 'stations':
      for (const model of isGiven('model') ? [stationModelOf(id)] : MAPPABLE_MODELS)
        yield* stationStudy(model, nodeWeights.stations, options);
      return;
    case 'station-paper':
      for (const model of isGiven('model') ? [id.model] : CLASSIFIED_MODELS) {
        const paper = await nodeWeights.stations({ ...id, model, prior: 'paper' });
        yield* stationPriorStudy(paper.estimator, nodeWeights.stations, options);
      }
      return;
    case 'station-bootstrap':
      return yield* stationBootstrapStudy(id, nodeWeights.stations, { ...context, ...options });
    case 'seasons':
      return yield* seasonStudy(options, nodeWeights);
    case 'levels':
      return yield* (await import('../studies/levels')).returnLevelStudy(options);
    case 'risk':
      return yield* (await import('../studies/risk')).riskStudy(options, context);
    case 'change':
      return yield* (await import('../studies/risk')).changeStudy(options, context);
    case 'halves': {
      const { data } = contentsOf(await open(files, { sites: flags.sites }));
      return yield* (await import('../studies/halves')).halvesStudy(data, flags.tau, context);
    }
    case 'cancel':
      return yield* cancelStudy(options, nodeWeights, {
        methods: flags.methods?.map(methodNamed),
        fields: isGiven('fields') ? flags.fields : undefined,
      });
  }
}

async function assess(files: string[], flags: AssessFlags, command: Command): Promise<void> {
  if (files.length > 0 !== ['real', 'halves'].includes(flags.study))
    throw new Refusal(
      'The studies called real and halves take some files, and no other does (--study).',
    );
  if (flags.estimator && flags.study !== 'accuracy')
    throw new Refusal('--estimator goes with the accuracy study only.');
  requireWhole('The number of sets', flags.sets, 2, 1e6);
  requireWhole('The number of fields', flags.fields, MIN_FIELDS, 1e5);
  requireSeed(flags.seed);
  for await (const line of linesOf(
    files,
    flags,
    (flag) => command.getOptionValueSource(flag) !== 'default',
  )) {
    printResult({ study: flags.study, ...line });
  }
}

export const assessCommand = withEstimatorOptions(new Command('assess'))
  .description(
    'measure errors, coverage and diagnostics on fresh, exact simulations, or on real records',
  )
  .argument(
    '[file...]',
    'for real: long records, each one window of a grid; for halves: one record',
  )
  .option('--methods <ids>', 'for cancel: only these methods', parseList)
  .option('--sites <file>', 'for halves: a table of the stations’ positions')
  .addOption(
    new Option('--study <name>', 'what to measure')
      .choices([...STUDIES, ...METHOD_STUDIES.keys()])
      .default('accuracy'),
  )
  .option(
    '--window <cells,...>',
    'window sizes of the accuracy study (default: 16, then the others)',
    numbersParser(1, 29),
  )
  .option('--fields <count>', 'fields per set in the accuracy and cancel studies', parseNumber, 200)
  .addOption(customEstimatorOption())
  .addOption(tauOption())
  .option('--sets <count>', 'test sets per line', parseNumber, 1000)
  .option('--seed <number>', 'the seed of the test sets', parseNumber, TEST_SEED)
  .action(assess);
