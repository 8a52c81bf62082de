import { Command } from 'commander';
import { events } from '../library/node';
import { DEFAULT_EVENTS } from '../results/risk';
import { withDataOptions } from './data-options';
import { numbersParser, parseNumber } from './options';
import { openFor, withAreaOptions, withTailOptions } from './risk-options';
import { printResult } from './terminal';

export const eventsCommand = withDataOptions(
  withTailOptions(withAreaOptions(new Command('events'))),
)
  .description('simulate extreme events over an area, in the data’s units')
  .argument('<file...>')
  .option('--count <events>', 'how many', parseNumber, DEFAULT_EVENTS)
  .option('--given <x,y>', 'a place at which every event has --value', numbersParser(2, 2))
  .option('--value <number>', 'that value', parseNumber)
  .requiredOption('--out <file>', 'where to write them, as .csv or .nc')
  .action(async (files: string[], _: unknown, command: Command) =>
    printResult(await events(...(await openFor(files, command)))),
  );
