import { Command } from 'commander';
import { compare } from '../library/node';
import { DEFAULT_FDR, TESTED } from '../risk/change';
import { withDataOptions } from './data-options';
import { withFigureOptions } from './figure-options';
import { numbersParser, parseNumber, withMapOptions, withWindowOptions } from './options';
import { openFor, periodOption, withTailOptions } from './risk-options';
import { printResult } from './terminal';

export const compareCommand = withDataOptions(
  withTailOptions(withWindowOptions(withMapOptions(new Command('compare')))),
)
  .description('where χ, reach and the return level differ between two periods by more than noise')
  .argument('<file...>')
  .option(
    '--first <first,last>',
    'the steps of one period (default: the first half)',
    numbersParser(2, 2),
  )
  .option(
    '--second <first,last>',
    'those of the other (default: the second half)',
    numbersParser(2, 2),
  )
  .addOption(periodOption())
  .option('--fdr <rate>', 'the false discovery rate over the map', parseNumber, DEFAULT_FDR)
  .option(
    '--out <file>',
    'where to write the differences, as .csv, .nc, .tif or .geojson; or a figure as .png, .svg or .pdf',
  )
  .action(async (files: string[], _: unknown, command: Command) =>
    printResult(await compare(...(await openFor(files, command)))),
  );
withFigureOptions(compareCommand, TESTED);
