import { Command } from 'commander';
import { merge } from '../library/node';
import { printResult } from './terminal';

export const mergeCommand = new Command('merge')
  .description('join the parts that "map --part" wrote into the whole map')
  .argument('<part...>')
  .requiredOption('--out <file>', 'where to write the map, as .csv, .nc or .tif')
  .action(async (parts: string[], { out }: { out: string }) =>
    printResult(await merge(parts, { out })),
  );
