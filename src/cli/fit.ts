import { Command, Option } from 'commander';
import { type Loaders, runMethod } from '../api/run-method';
import { type AnyDataset, unitOf } from '../data/dataset';
import { sitesIn, wholeGrid } from '../data/fields';
import type { DataOptions } from '../data/options';
import { Refusal } from '../data/refusal';
import { chiLevel } from '../estimator/limits';
import {
  METHOD_DEFAULTS,
  METHOD_IDS,
  type MethodId,
  type MethodOptions,
  METHODS,
  nearestModel,
  TRENDS,
} from '../methods';
import { ADJUSTMENTS } from '../methods/bayes/sampler';
import type { Place } from '../methods/method';
import { DEFAULT_MAX_DISTANCE } from '../methods/pairwise/run';
import { bootstrapFit } from '../neural/bootstrap';
import { regionOf } from '../neural/fit';
import { selectedStations } from '../neural/stations';
import { forStations } from '../results/results';
import { DEFAULT_SETTINGS, periodOf, type Settings } from '../results/settings';
import { warningsFor } from '../results/warnings';
import { type DataFlags, loadData, withDataOptions } from './data-options';
import { describeFit } from './fit-output';
import { chosenEstimator, loadStationNetworks } from './models';
import { type AnalysisFlags, idFrom, parseNumber, withAnalysisOptions } from './options';
import { isGiven, requireFlagsFor, settingsForStations } from './stations';
import { printMessage, printResult, watch } from './terminal';
import { pool } from './threads';

interface FitFlags extends AnalysisFlags, DataFlags, MethodOptions {
  method: MethodId;
}

function requireFlagsOf(flags: FitFlags): void {
  const { method } = flags;
  if (method !== 'neural' && (flags.bootstrap !== undefined || flags.estimator))
    throw new Refusal('--bootstrap and --estimator go with the neural method only.');
  for (const name of METHOD_IDS.flatMap((id) => METHODS[id].options)) {
    if (flags[name] === undefined || METHODS[method].options.includes(name)) continue;
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const takers = METHOD_IDS.filter((id) => METHODS[id].options.includes(name));
    throw new Refusal(`--${flag} goes with --method ${takers.join(' or ')} only.`);
  }
}

function placeIn(
  dataset: AnyDataset,
  preparation: DataOptions,
  settings: Settings,
  command: Command,
): { place: Place; settings: Settings } {
  requireFlagsFor(dataset, command);
  if ('grid' in dataset)
    return {
      place: { grid: regionOf(dataset), cells: sitesIn(wholeGrid(dataset.fields), dataset.fields) },
      settings,
    };
  const forStations = settingsForStations(dataset, preparation, settings, command);
  return { place: { stations: selectedStations(dataset, forStations) }, settings: forStations };
}

async function fitFile(
  file: string,
  flags: FitFlags,
  wanted: Settings,
  command: Command,
): Promise<object> {
  const { method, seed, bootstrap: resamples } = flags;
  const { preparation, ...loaded } = await loadData([file], flags);
  const dataset = periodOf(loaded.dataset, wanted);
  const { place, settings } = placeIn(dataset, preparation, wanted, command);
  const { model, tau, lag, distance, steps } = settings;
  const executor = (): typeof pool => pool.grow(flags.threads);
  const load: Loaders = {
    grid: async () => (await chosenEstimator(flags)).networks,
    stations: () => loadStationNetworks(settings),
  };
  const { weights, ...plain } = await runMethod(
    method,
    { place, settings, options: flags, seed, checkpoint: watch, executor },
    load,
  );
  const fit =
    resamples !== undefined && 'grid' in place
      ? await bootstrapFit(place.grid, plain, {
          settings,
          estimator: (await load.grid()).estimator,
          resamples,
          seed,
          checkpoint: watch,
          executor: executor(),
        })
      : plain;
  const warnings = warningsFor(fit, fit.intervals).map((text) =>
    'grid' in place ? text : forStations(text),
  );
  return {
    file,
    model: plain.abc?.likeliest ?? model,
    method,
    weights,
    variable: dataset.variable.name,
    preparation,
    tau,
    steps,
    stations: 'stations' in place ? place.stations.sites.length : undefined,
    unit: unitOf(dataset),
    ...describeFit(fit, dataset, 'grid' in place ? { lag } : { distance, level: chiLevel(tau) }),
    warnings: [...loaded.warnings, ...fit.notes, ...warnings],
  };
}

async function fitFiles(files: string[], flags: FitFlags, command: Command): Promise<void> {
  const { method, tau, lag, steps } = flags;
  requireFlagsOf(flags);
  const model = isGiven(command, 'model') ? flags.model : nearestModel(method, flags.model);
  const id = flags.estimator ? (await chosenEstimator(flags)).id : { ...idFrom(flags), model };
  for (const file of files) {
    try {
      printResult(
        await fitFile(file, flags, { ...DEFAULT_SETTINGS, ...id, tau, lag, steps }, command),
      );
    } catch (error) {
      // One bad file does not cost a batch its other results.
      if (!(error instanceof Refusal)) throw error;
      printMessage(error.message.startsWith(file) ? error.message : `${file}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

const usually = (name: keyof typeof METHOD_DEFAULTS): string =>
  `(default: ${METHOD_DEFAULTS[name]})`;

export const fitCommand = withDataOptions(withAnalysisOptions(new Command('fit')))
  .description('fit one set of parameters to each file')
  .argument('<file...>')
  .optionsGroup('Methods:')
  .addOption(new Option('--method <name>', 'how to estimate').choices(METHOD_IDS).default('neural'))
  .option(
    '--max-distance <distance>',
    `pairwise, bayes: the farthest pairs, in cells (default: ${DEFAULT_MAX_DISTANCE}) or for stations in their own unit`,
    parseNumber,
  )
  .addOption(
    new Option(
      '--adjustment <kind>',
      `bayes: how to correct the likelihood ${usually('adjustment')}`,
    ).choices(ADJUSTMENTS),
  )
  .option('--draws <count>', `bayes: over four chains ${usually('draws')}`, parseNumber)
  .option(
    '--blocks <count>',
    'blocks: how many (default: one for 25 sites, if the record allows)',
    parseNumber,
  )
  .addOption(
    new Option(
      '--trend <kind>',
      `blocks: how the margins vary over space (default: local, or scaled if no plane fits)`,
    ).choices(TRENDS),
  )
  .option(
    '--return-period <steps>',
    `blocks: of the return levels ${usually('returnPeriod')}`,
    parseNumber,
  )
  .option('--budget <simulations>', `abc: the most to run ${usually('budget')}`, parseNumber)
  .option(
    '--fill <field>',
    'em: the field to fill in, counted from 1 (default: the highest with gaps)',
    parseNumber,
  )
  .addHelpText('after', `\n${METHOD_IDS.map((id) => `${id}: ${METHODS[id].use}`).join('\n')}`)
  .action(fitFiles);
