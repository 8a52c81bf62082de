import { Command, Option } from 'commander';
import { risk } from '../library/node';
import { withDataOptions } from './data-options';
import { numbersParser, parseNumber } from './options';
import { openFor, periodOption, withAreaOptions, withTailOptions } from './risk-options';
import { parseList } from './lists';
import { printResult } from './terminal';

export const riskCommand = withDataOptions(withTailOptions(withAreaOptions(new Command('risk'))))
  .description('how often an area is hit at once, and the return levels of its mean')
  .argument('<file...>')
  .addOption(periodOption())
  .option(
    '--value <number>',
    'ask about this value, in place of each site’s own return level',
    parseNumber,
  )
  .option(
    '--share <share>',
    'how much of an area must pass it at once (default: a third)',
    parseNumber,
  )
  .addOption(
    new Option('--other <file>', 'a second area, to ask how often both are hit').conflicts([
      'otherStations',
      'otherAt',
    ]),
  )
  .option('--other-feature <name>', 'one of that file’s features')
  .addOption(
    new Option('--other-stations <ids>', 'or these stations')
      .argParser(parseList)
      .conflicts('otherAt'),
  )
  .option('--other-at <x,y>', 'or the site nearest to this place', numbersParser(2, 2))
  .action(async (files: string[], _: unknown, command: Command) =>
    printResult(await risk(...(await openFor(files, command)))),
  );
