import { Command } from 'commander';
import { map, open } from '../library/node';
import { RESAMPLES } from '../methods/neural';
import { requireWritable } from '../node/files';
import { formatOfPath } from '../sharing/exports/formats';
import { partFlags, withDataOptions } from './data-options';
import { flagFor, parseNumber, withAnalysisOptions } from './options';
import { printResult } from './terminal';

async function mapFiles(
  files: string[],
  { out }: { out: string },
  command: Command,
): Promise<void> {
  const [reading, settings] = partFlags(command);
  // Before reading, which can take minutes.
  formatOfPath(out);
  await requireWritable(out, files);
  printResult(await map(await open(files, reading), settings));
}

export const mapCommand = withDataOptions(withAnalysisOptions(new Command('map')))
  .description('estimate at every pixel or station of the files, joined along time')
  .argument('<file...>')
  .option(
    '--window <cells>',
    'the side of the window around each pixel, 4 to 32 (default: 16)',
    parseNumber,
  )
  .option(
    '--neighbours <count>',
    'the same for stations: how many make each local fit, 10 or more',
    parseNumber,
  )
  .addOption(flagFor('bootstrap', RESAMPLES))
  .requiredOption('--out <file>', 'where to write the map, as .csv, .nc or .tif')
  .action(mapFiles);
