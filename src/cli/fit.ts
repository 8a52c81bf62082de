import { Command, Option } from 'commander';
import { requireOptionNames } from '../api/settings';
import { isSidecar } from '../data/formats/companions';
import { Refusal } from '../data/refusal';
import { fit, open } from '../library/node';
import { stemOf } from '../library/parts';
import type { FitSettings } from '../library/types';
import { DEFAULT_METHOD, METHOD_IDS, methodNamed, METHODS, takersOf } from '../methods';
import type { Method } from '../methods/method';
import type { OptionValues } from '../methods/options';
import { MODEL_IDS } from '../processes';
import { partFlags, withDataOptions } from './data-options';
import { flagFor, helpFor, numbersParser, withAnalysisOptions } from './options';
import { printMessage, printResult } from './terminal';

/** One flag for each name, with the help of every method that has it. */
function methodFlags(): Option[] {
  const names = new Set(METHODS.flatMap(({ options }) => Object.keys(options)));
  return [...names].map((name) => {
    const takers = takersOf(name);
    const helpOf = ({ options }: Method): string => helpFor(options[name]);
    const help = [...new Set(takers.map(helpOf))].map(
      (text) =>
        `${takers
          .filter((taker) => helpOf(taker) === text)
          .map(({ id }) => id)
          .join(', ')}: ${text}`,
    );
    return flagFor(name, takers[0].options[name], help.join('; '));
  });
}

/** What is wrong for every file is said once, before any is read. */
function requireFlags(files: string[], { method, parts, ...flags }: FitSettings): void {
  const options = Object.entries(flags).filter(([name]) => takersOf(name).length > 0);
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
    '--parts <folder>',
    'also write the estimates, and whatever else the method finds, as CSV files',
  )
  .addHelpText('after', `\n${METHODS.map(({ id, question }) => `${id}: ${question}`).join('\n')}`)
  .action(fitFiles);

for (const flag of methodFlags()) fitCommand.addOption(flag);
