/** `tailmap predict`, and `tailmap score`, which says which of its methods to believe. */
import { Command, Option } from 'commander';
import { open, predict, score } from '../library/node';
import { PREDICTORS } from '../methods';
import { DEFAULT_QUANTILE } from '../results/prediction';
import { DEFAULT_SEED } from '../results/settings';
import { partFlags, withDataOptions } from './data-options';
import { parseList } from './lists';
import { methodFlags } from './method-flags';
import { parseNumber, stepsOption, threadsOption } from './options';
import { printResult } from './terminal';

const IDS = PREDICTORS.map(({ id }) => id);

function withPredictorOptions(command: Command, wanted?: (name: string) => boolean): Command {
  command
    .argument('<file...>')
    .option(
      '--quantile <level>',
      `the quantile to predict (default: ${DEFAULT_QUANTILE})`,
      parseNumber,
    )
    .addOption(stepsOption())
    .option('--seed <number>', 'the seed of the chains and simulations', parseNumber, DEFAULT_SEED)
    .addOption(threadsOption());
  for (const flag of methodFlags(PREDICTORS, wanted)) command.addOption(flag);
  return command;
}

const running =
  (work: typeof predict | typeof score) =>
  async (files: string[], _: unknown, command: Command): Promise<void> => {
    const [reading, settings] = partFlags(command);
    printResult(await work(await open(files, reading), settings));
  };

export const predictCommand = withDataOptions(
  withPredictorOptions(new Command('predict'))
    .description('a quantile, a chance or one day’s field where there is no gauge')
    .addOption(new Option('--method <name>', 'the model to fit').choices(IDS).default(IDS[0]))
    .option('--period <years>', 'or the level with this return period', parseNumber)
    .option('--value <number>', 'or the chance of passing this value in one step', parseNumber)
    .option('--day <date>', 'or the field at this date or step, given its gauges')
    .option('--realisations <count>', 'with --day, also so many draws of that field', parseNumber)
    .option(
      '--places <table>',
      'where to predict, with any covariates (default: a grid over the stations)',
    )
    .option(
      '--resolution <cells>',
      'the cells along that grid’s longer side (default: 48)',
      parseNumber,
    )
    .option(
      '--raster <file>',
      'a grid of a covariate, given once for each in order',
      (file: string, files: string[] = []) => [...files, file],
    )
    .option(
      '--area <file>',
      'also how often this area passes the level at once: GeoJSON or a shapefile',
    )
    .option('--feature <name>', 'one of that file’s features, by name or number')
    .option(
      '--share <share>',
      'how much of the area, or without one of all the places (default: a third)',
      parseNumber,
    )
    .requiredOption(
      '--out <file>',
      'where to write the values, as .csv or .nc, or .tif for a grid and .geojson for places',
    )
    .addHelpText(
      'after',
      `\n${PREDICTORS.map(({ id, question }) => `${id}: ${question}`).join('\n')}`,
    ),
).action(running(predict));

export const scoreCommand = withDataOptions(
  withPredictorOptions(new Command('score'), (name) => name !== 'model')
    .description(
      'leave stations out, and score each method of prediction there beside inverse-distance weighting',
    )
    .option('--methods <ids>', `only these of ${IDS.join(', ')}`, parseList)
    .option(
      '--folds <count>',
      'how many fifths of the stations to leave out in turn (default: 1)',
      parseNumber,
    ),
).action(running(score));
