import { Command } from 'commander';
import { bootstrapMap } from '../analysis/bootstrap';
import { csvLines } from '../analysis/csv';
import { mapDataset } from '../analysis/map';
import { overviewOf } from '../analysis/overview';
import { INTERVAL_METHODS } from '../analysis/results';
import { DEFAULT_SETTINGS } from '../analysis/settings';
import { requireGrid } from '../data/dataset';
import { Refusal } from '../data/refusal';
import { type DataFlags, loadData, withDataOptions } from './data-options';
import { requireWritable, writeWhole } from './files';
import { loadToolkit } from './models';
import { type AnalysisFlags, idFrom, parseNumber, withAnalysisOptions } from './options';
import { printResult, watch } from './terminal';

async function mapFiles(
  files: string[],
  flags: AnalysisFlags & DataFlags & { window: number; out: string },
): Promise<void> {
  const { tau, window, lag, out, bootstrap: resamples, seed } = flags;
  if (!/\.csv$/i.test(out))
    throw new Refusal(`Maps are written as CSV, so --out must end in .csv, unlike ${out}.`);
  await requireWritable(out);
  const settings = { ...idFrom(flags), tau, window, lag };
  const toolkit = await loadToolkit(settings);
  const { preparation, warnings, ...loaded } = await loadData(files, flags);
  const dataset = requireGrid(loaded.dataset);
  let map = await mapDataset(dataset, settings, toolkit, { checkpoint: watch });
  const { estimator } = toolkit;
  if (resamples !== undefined) {
    map = await bootstrapMap(dataset, map, {
      settings,
      estimator,
      resamples,
      seed,
      checkpoint: watch,
    });
  }
  await writeWhole(out, csvLines(map, dataset, estimator.prior, preparation));
  printResult({
    files,
    out,
    variable: dataset.variable.name,
    unit: dataset.grid.unit,
    preparation,
    ...settings,
    intervals: INTERVAL_METHODS[map.intervals],
    ...(resamples !== undefined && { resamples, seed, blockLength: map.blockLength }),
    ...overviewOf(map),
    warnings,
  });
}

export const mapCommand = withDataOptions(withAnalysisOptions(new Command('map')))
  .description('estimate at every pixel of the files, joined along time')
  .argument('<file...>')
  .option(
    '--window <cells>',
    'the side of the window around each pixel, 4 to 32',
    parseNumber,
    DEFAULT_SETTINGS.window,
  )
  .requiredOption('--out <file.csv>', 'where to write the map')
  .action(mapFiles);
