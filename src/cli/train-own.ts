import { Command } from 'commander';
import { onlyFor } from '../methods/options';
import { requireWritable, writeWhole } from '../node/files';
import { nodeWeights } from '../node/weights';
import { type CustomPlan, DEFAULT_PLAN, STATION_MAX_NUGGET } from '../training/custom-plan';
import { NO_STORE } from '../training/store';
import { modelOption, numbersParser, parseNumber } from './options';
import { printResult, showProgress, watch } from './terminal';

async function train(
  { out, ...plan }: CustomPlan & { out: string },
  command: Command,
): Promise<void> {
  const isGiven = (name: string): boolean => command.getOptionValueSource(name) !== 'default';
  if (plan.stations !== undefined) {
    if (isGiven('window')) throw onlyFor('window', 'grid');
    if (!isGiven('maxNugget')) plan.maxNugget = STATION_MAX_NUGGET;
  }
  await requireWritable(out);
  const { trainCustom } = await import('../studies/custom-estimator');
  const { text, test, wide } = await trainCustom(
    plan,
    nodeWeights,
    { store: NO_STORE, report: showProgress },
    watch,
  );
  await writeWhole(out, text);
  printResult({ out, test, wide });
}

const span = numbersParser(2, 2);

export const trainOwnCommand = new Command('train-own')
  .description('train an estimator for a prior of your own in a few minutes, as the page does')
  .addOption(modelOption())
  .option(
    '--range <low,high>',
    'the range in cells or spacings, log-uniform',
    span,
    DEFAULT_PLAN.range,
  )
  .option('--kappa <low,high>', 'the smoothness', span, DEFAULT_PLAN.kappa)
  .option('--delta <low,high>', 'for huser-wadsworth', span, DEFAULT_PLAN.delta)
  .option(
    '--axis-ratio <largest>',
    'of the range ellipse; 1 is isotropic',
    parseNumber,
    DEFAULT_PLAN.axisRatio,
  )
  .option(
    '--max-nugget <share>',
    `for huser-wadsworth and gaussian; ${STATION_MAX_NUGGET} with --stations`,
    parseNumber,
    DEFAULT_PLAN.maxNugget,
  )
  .option('--window <cells>', 'the largest window that it is for', parseNumber, DEFAULT_PLAN.window)
  .option(
    '--stations <count>',
    'train for stations instead, in networks of up to so many',
    parseNumber,
  )
  .option(
    '--fields <count>',
    'the length of the records that it is for',
    parseNumber,
    DEFAULT_PLAN.fields,
  )
  .option('--scale <factor>', 'multiply the simulations and steps', parseNumber, DEFAULT_PLAN.scale)
  .option('--seed <number>', 'the seed', parseNumber, DEFAULT_PLAN.seed)
  .requiredOption('--out <file.json>', 'where to write the estimator')
  .action(train);
