/** Flags that several commands share. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { MARGINS } from '../data/censor';
import { flagOf } from '../data/refusal';
import { type EstimatorId, PRIOR_NAMES, TRAINED_MODELS } from '../estimator/catalogue';
import type { OptionSpec } from '../methods/options';
import { DEFAULT_THREADS } from '../node/pool';
import type { ModelId } from '../processes';
import { AUTO, DEFAULT_SEED, DEFAULT_SETTINGS } from '../results/settings';
import { MAX_THREADS } from '../workers/pool';

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

/** A parser for between `least` and `most` numbers, separated by commas. */
export function numbersParser(least: number, most: number): (text: string) => number[] {
  return (text) => {
    const values = text.split(',').map(parseNumber);
    if (values.length >= least && values.length <= most) return values;
    const count = least === most ? least : `${least} to ${most}`;
    throw new InvalidArgumentError(`It must be ${count} numbers, separated by commas.`);
  };
}

export const modelOption = (models: readonly string[] = TRAINED_MODELS): Option =>
  new Option(
    '--model <id>',
    `the model of dependence${models.includes(AUTO) ? '; auto takes the one that best follows the counts' : ''}`,
  )
    .choices(models)
    .default(DEFAULT_SETTINGS.model);

export function withEstimatorOptions(command: Command, models?: readonly string[]): Command {
  return command
    .addOption(modelOption(models))
    .addOption(
      new Option('--prior <name>', 'the prior')
        .choices(PRIOR_NAMES)
        .default(DEFAULT_SETTINGS.prior),
    )
    .addOption(
      new Option('--margins <kind>', 'rank each site, or take the values as they are')
        .choices(MARGINS)
        .default(DEFAULT_SETTINGS.margins),
    )
    .option('--nugget', 'allow for noise that is independent between cells', false);
}

export const idFrom = ({ model, prior, margins, nugget }: EstimatorId): EstimatorId => ({
  model,
  prior,
  margins,
  nugget,
});

export const tauOption = (): Option =>
  new Option('--tau <level>', 'the censoring level; for stations, 0 censors nothing')
    .argParser(parseNumber)
    .default(DEFAULT_SETTINGS.tau);

export const stepsOption = (): Option =>
  new Option(
    '--steps <first,last>',
    'use only these fields, counted from 1 after any preparation',
  ).argParser(numbersParser(2, 2));

export const withWindowOptions = (command: Command): Command =>
  command
    .option(
      '--window <cells>',
      'the side of the window around each pixel, 4 to 32 (default: 16)',
      parseNumber,
    )
    .option(
      '--neighbours <count>',
      'the same for stations: how many make each local fit, 10 or more',
      parseNumber,
    );

export interface EstimatorFlags extends EstimatorId {
  estimator?: string;
}

export const customEstimatorOption = (): Option =>
  new Option(
    '--estimator <file>',
    'use an estimator of your own: from train-own, or a CNN as safetensors',
  ).conflicts(['model', 'prior', 'margins', 'nugget']);

/** Without those left at their defaults, which are in the help only: the data may call for others. */
export const givenFlags = (command: Command): object =>
  Object.fromEntries(
    Object.entries(command.opts()).filter(([name]) => command.getOptionValueSource(name) === 'cli'),
  );

export const threadsOption = (): Option =>
  new Option('--threads <count>', 'the most cores to use')
    .argParser(parseThreads)
    .default(DEFAULT_THREADS);

function parseThreads(text: string): number {
  const threads = Number(text);
  if (Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS) return threads;
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_THREADS}.`);
}

/** The flag for one of a method's options. Its range is checked later, with the data. */
export function flagFor(name: string, spec: OptionSpec, help: string = helpFor(spec)): Option {
  if (spec.type === 'choice')
    return new Option(`${flagOf(name)} <${spec.placeholder}>`, help).choices(
      Object.keys(spec.choices),
    );
  if (spec.type === 'names') return new Option(`${flagOf(name)} <${spec.placeholder}>`, help);
  if (spec.bare === undefined)
    return new Option(`${flagOf(name)} <${spec.placeholder}>`, help).argParser(parseNumber);
  return new Option(`${flagOf(name)} [${spec.placeholder}]`, help)
    .preset(String(spec.bare))
    .argParser(parseNumber);
}

export function helpFor(spec: OptionSpec): string {
  const range = 'range' in spec && Array.isArray(spec.range) ? `${spec.range.join(' to ')}; ` : '';
  return `${spec.help} (${range}default: ${spec.default ?? spec.otherwise})`;
}

/** Those that settle a map of any one period. */
export function withMapOptions(
  command: Command,
  models: readonly ModelId[] = TRAINED_MODELS,
): Command {
  return withEstimatorOptions(command, [AUTO, ...models])
    .addOption(customEstimatorOption())
    .addOption(tauOption())
    .option(
      '--lag <cells>',
      'the distance at which to report χ on a grid',
      parseNumber,
      DEFAULT_SETTINGS.lag,
    )
    .option('--distance <distance>', 'the same in km, or the coordinates’ own unit', parseNumber)
    .option('--level <q>', 'the level at which to report χ, from τ up (default: τ)', parseNumber)
    .addOption(threadsOption());
}

export const withAnalysisOptions = (command: Command, models?: readonly ModelId[]): Command =>
  withMapOptions(command, models)
    .addOption(stepsOption())
    .option('--seed <number>', 'the seed of resamples and simulations', parseNumber, DEFAULT_SEED);
