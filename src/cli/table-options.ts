/** The flags that say how to read a table. */
import { InvalidArgumentError, Option } from 'commander';
import type { DataOptions } from '../data/options';
import { parsePairs } from './lists';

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

export const tableOptions = (): Option[] => [
  new Option(
    '--columns <role=heading>',
    'correct the guess, as in time=year+month,site=id,x=lon,y=lat',
  ).argParser(parseColumns),
  new Option('--date-order <order>', 'for dates such as 01/02/2003').choices(['dmy', 'mdy']),
  new Option('--decimal <mark>', 'for numbers such as 1,234').choices(['point', 'comma']),
  new Option('--layout <kind>', 'whether the sites form a grid').choices(['grid', 'stations']),
  new Option('--sheet <name>', 'the sheet of a workbook'),
  new Option('--encoding <name>', 'for text that is not Unicode, as in windows-1251'),
];
