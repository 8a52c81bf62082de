/** The flags that say how to read and prepare data, shared by inspect, fit and map. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { AnyDataset } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { adviceOn } from '../data/prepare/advice';
import { prepare } from '../data/prepare/prepare';
import { readFiles } from './files';
import { numbersParser, parseNumber } from './options';

const parseList = (text: string): string[] => text.split(',').map((item) => item.trim());

function parsePairs(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const pairs = parseList(text).map((pair) => /^([^=]+)=(.*)$/.exec(pair));
  if (pairs.includes(null))
    throw new InvalidArgumentError('It must be NAME=VALUE, or several with commas between.');
  return {
    ...earlier,
    ...Object.fromEntries(pairs.map((pair) => [pair?.[1] ?? '', pair?.[2] ?? ''])),
  };
}

function parseColumns(text: string): DataOptions['columns'] {
  const { time, site, x, y, ...unknown }: Partial<Record<string, string>> = parsePairs(text);
  if (Object.keys(unknown).length > 0)
    throw new InvalidArgumentError('The roles are time, site, x and y.');
  return Object.fromEntries(
    Object.entries({ time: time?.split('+'), site, x, y }).filter(
      ([, value]) => value !== undefined,
    ),
  );
}

const parseBlock = (text: string): DataOptions['blockMaxima'] =>
  text === 'month' || text === 'year' ? text : parseNumber(text);

const optionGroups = (): Record<string, Option[]> => ({
  'Reading:': [
    new Option(
      '--variable <name>',
      'the variable or column to read (default: the first that suits)',
    ),
    new Option('--speed <u,v>', 'read the speed from two components')
      .argParser(parseList)
      .conflicts('variable'),
    new Option('--select <dimension=value>', 'the level, member or version to read').argParser(
      parsePairs,
    ),
    new Option('--box <west,south,east,north>', 'crop before loading').argParser(
      numbersParser(4, 4),
    ),
    new Option('--from <date>', 'the first year, month or day'),
    new Option('--to <date>', 'the last year, month or day'),
    new Option('--months <numbers>', 'keep these months, as in 6,7,8').argParser(
      numbersParser(1, 12),
    ),
    new Option('--missing <values>', 'further values that mean missing').argParser(parseList),
  ],
  'Tables:': [
    new Option(
      '--columns <role=heading>',
      'correct the guess, as in time=year+month,site=id,x=lon,y=lat',
    ).argParser(parseColumns),
    new Option('--date-order <order>', 'for dates such as 01/02/2003').choices(['dmy', 'mdy']),
    new Option('--decimal <mark>', 'for numbers such as 1,234').choices(['point', 'comma']),
    new Option('--layout <kind>', 'whether the sites form a grid').choices(['grid', 'stations']),
    new Option('--sheet <name>', 'the sheet of a workbook'),
    new Option('--encoding <name>', 'for text that is not Unicode, as in windows-1251'),
  ],
  'Preparation, in this order:': [
    new Option('--coarsen <cells>', 'average over squares of this side').argParser(parseNumber),
    new Option('--deseasonalise', 'remove each site’s seasonal mean'),
    new Option('--season-length <steps>', 'remove a cycle of this length instead').argParser(
      parseNumber,
    ),
    new Option('--detrend', 'remove each site’s linear trend'),
    new Option('--lower-tail', 'study low values, by negating the data'),
    new Option(
      '--block-maxima <size>',
      'take maxima over a month, a year or this many steps',
    ).argParser(parseBlock),
    new Option('--thin <steps>', 'keep one field in this many').argParser(parseNumber),
  ],
});

export function withDataOptions(command: Command): Command {
  for (const [heading, options] of Object.entries(optionGroups())) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  return command.addOption(
    new Option('--sites <file>', 'a table of the sites’ ids and positions').helpGroup('Tables:'),
  );
}

export type DataFlags = DataOptions & { sites?: string };

export interface Loaded {
  dataset: AnyDataset;
  /** The options that were given, to be recorded with the result. */
  preparation: DataOptions;
  warnings: string[];
}

export async function loadData(files: string[], flags: DataFlags): Promise<Loaded> {
  const names = Object.values(optionGroups()).flatMap((options) =>
    options.map((option) => option.attributeName()),
  );
  const preparation: DataOptions = Object.fromEntries(
    Object.entries(flags).filter(([name]) => names.includes(name)),
  );
  const dataset = prepare(
    await readFiles(flags.sites ? [...files, flags.sites] : files, preparation),
    preparation,
  );
  return {
    dataset,
    preparation,
    warnings: [...dataset.notes, ...adviceOn(dataset, preparation).map(({ message }) => message)],
  };
}
