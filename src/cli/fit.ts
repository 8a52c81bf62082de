import { Command, Option, InvalidArgumentError } from 'commander';
import { requireOptionNames } from '../api/settings';
import { isSidecar } from '../data/formats/companions';
import { Refusal } from '../data/refusal';
import { fit, open } from '../library/node';
import { stemOf } from '../library/parts';
import type { FitSettings } from '../library/types';
import { DEFAULT_METHOD, METHOD_IDS, methodNamed, METHODS, takersOf } from '../methods';
import { SETTING_NAMES } from '../methods/joint-options';
import type { OptionValues } from '../methods/options';
import { MODEL_IDS } from '../processes';
import { partFlags, withDataOptions } from './data-options';
import { parseList } from './lists';
import { methodFlags } from './method-flags';
import { numbersParser, withAnalysisOptions, parseNumber } from './options';
import { printMessage, printResult } from './terminal';

const isOwn = (name: string): boolean => !SETTING_NAMES.some((setting) => setting === name);

/** What is wrong for every file is said once, before any is read. */
function requireFlags(files: string[], { method, parts, ...flags }: FitSettings): void {
  const options = Object.entries(flags).filter(
    ([name]) => isOwn(name) && takersOf(name).length > 0,
  );
  requireOptionNames(
    methodNamed(method ?? DEFAULT_METHOD.id),
    Object.fromEntries(options) as OptionValues,
  );
  if (
    parts !== undefined &&
    new Set(files.map((file) => stemOf(file.replace(/[\\/]+$/, '')))).size < files.length
  )
    throw new Refusal(
      'Two of the files have one name, so their parts would overwrite each other (--parts).',
    );
}

async function fitFiles(
  given: string[],
  { threads }: FitSettings,
  command: Command,
): Promise<void> {
  // A wildcard also catches sidecars, which are found again beside their files.
  const files = given.every(isSidecar) ? given : given.filter((file) => !isSidecar(file));
  const [reading, settings] = partFlags(command);
  requireFlags(files, settings);
  for (const file of files) {
    try {
      printResult({ ...(await fit(await open(file, { ...reading, threads }), settings)), file });
    } catch (error) {
      // One bad file does not cost a batch its other results.
      if (!(error instanceof Refusal)) throw error;
      printMessage(error.message.startsWith(file) ? error.message : `${file}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

function parsePlaces(text: string): number[][] {
  const numbers = text.split(',').map(parseNumber);
  if (numbers.length % 2 === 1)
    throw new InvalidArgumentError('It must be an x and a y for each place, separated by commas.');
  return numbers.flatMap((x, k) => (k % 2 === 0 ? [[x, numbers[k + 1]]] : []));
}

const FITTED_MODELS = MODEL_IDS.filter((id) => METHODS.some(({ models }) => models.includes(id)));

export const fitCommand = withDataOptions(withAnalysisOptions(new Command('fit'), FITTED_MODELS))
  .description('fit one set of parameters to each file, archive or folder')
  .argument('<file...>')
  .optionsGroup('Methods:')
  .addOption(
    new Option('--method <name>', 'how to estimate').choices(METHOD_IDS).default(DEFAULT_METHOD.id),
  )
  .option(
    '--at <x,y>',
    'for a method on one series: the site nearest this longitude and latitude',
    numbersParser(2, 2),
  )
  .addOption(new Option('--site <id>', 'or the station with this id').conflicts('at'))
  .option(
    '--stations <ids>',
    'for a method on a few sites: these stations or columns (default: all)',
    parseList,
  )
  .addOption(
    new Option('--cells <x,y,x,y,…>', 'or the sites nearest these places')
      .argParser(parsePlaces)
      .conflicts('stations'),
  )
  .option(
    '--parts <folder>',
    'also write the estimates, and whatever else the method finds, as CSV files',
  )
  .addHelpText('after', `\n${METHODS.map(({ id, question }) => `${id}: ${question}`).join('\n')}`)
  .action(fitFiles);

for (const flag of methodFlags(METHODS, isOwn)) fitCommand.addOption(flag);

// Methods on a few sites have more models and kinds of margins than a map.
for (const flag of fitCommand.options.filter(({ argChoices }) => argChoices)) {
  const specs = takersOf(flag.attributeName()).map(({ options }) => options[flag.attributeName()]);
  const more = specs.flatMap((spec) => (spec.type === 'choice' ? Object.keys(spec.choices) : []));
  flag.choices([...new Set([...(flag.argChoices ?? []), ...more])]);
}
