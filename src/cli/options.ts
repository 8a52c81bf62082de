/** Flags that several commands share. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { MARGINS } from '../data/censor';
import { type EstimatorId, PRIOR_NAMES } from '../estimator/catalogue';
import { MODEL_IDS } from '../processes/process';
import { DEFAULT_SETTINGS } from '../results/settings';
import { threadsOption } from './threads';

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

export const modelOption = (): Option =>
  new Option('--model <id>', 'the model of dependence')
    .choices(MODEL_IDS)
    .default(DEFAULT_SETTINGS.model);

export function withEstimatorOptions(command: Command): Command {
  return command
    .addOption(modelOption())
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

export interface EstimatorFlags extends EstimatorId {
  estimator?: string;
}

export const customEstimatorOption = (): Option =>
  new Option('--estimator <file.json>', 'use an estimator of your own').conflicts([
    'model',
    'prior',
    'margins',
    'nugget',
  ]);

export interface AnalysisFlags extends EstimatorFlags {
  tau: number;
  lag: number;
  bootstrap?: number;
  seed: number;
  threads: number;
  steps?: [number, number];
}

export function withAnalysisOptions(command: Command): Command {
  return withEstimatorOptions(command)
    .addOption(customEstimatorOption())
    .addOption(tauOption())
    .option(
      '--steps <first,last>',
      'use only these fields, counted from 1 after any preparation',
      numbersParser(2, 2),
    )
    .option('--lag <cells>', 'the distance at which to report χ', parseNumber, DEFAULT_SETTINGS.lag)
    .option('--distance <distance>', 'the same for stations, in km or their own unit', parseNumber)
    .addOption(
      new Option('--bootstrap [resamples]', 'give bootstrap intervals instead')
        .preset('1000')
        .argParser(parseNumber),
    )
    .option('--seed <number>', 'the seed of resamples and simulations', parseNumber, 1)
    .addOption(threadsOption());
}
