import { extname } from 'node:path';
import { Command } from 'commander';
import { type Dataset, type StationDataset, unitOf } from '../data/dataset';
import { Refusal } from '../data/refusal';
import { threadsFor } from '../jobs/executor';
import { bootstrapMap } from '../neural/bootstrap';
import { mapDataset } from '../neural/mapping/map';
import { analyseStations } from '../neural/stations';
import type { MapAnalysis } from '../results/analysis';
import { overviewOf } from '../results/overview';
import { INTERVAL_METHODS } from '../results/results';
import { DEFAULT_SETTINGS, periodOf, settingsInUse } from '../results/settings';
import { MAP_FORMATS, type MapFormat, writeMap } from '../sharing/exports/files';
import { type DataFlags, loadData, withDataOptions } from './data-options';
import { requireWritable, writeWhole } from './files';
import { chosenEstimator, loadStationNetworks } from './models';
import { type AnalysisFlags, idFrom, parseNumber, withAnalysisOptions } from './options';
import { requireFlagsFor, settingsForStations } from './stations';
import { printResult, watch } from './terminal';
import { pool } from './threads';

function formatOf(path: string): MapFormat {
  const extension = extname(path).slice(1).toLowerCase().replace('tiff', 'tif');
  const format = MAP_FORMATS.find((known) => known === extension);
  if (!format) throw new Refusal(`--out must end in .csv, .nc or .tif, unlike ${path}.`);
  return format;
}

type MapFlags = AnalysisFlags & DataFlags & { window?: number; out: string };

async function mapGrid(dataset: Dataset, flags: MapFlags): Promise<MapAnalysis> {
  const { tau, lag, steps, bootstrap: resamples, seed } = flags;
  const { id, networks } = await chosenEstimator(flags);
  const { estimator, weights } = networks;
  const window = flags.window ?? Math.min(DEFAULT_SETTINGS.window, estimator.serves.window[1]);
  const settings = { ...id, tau, window, lag, steps };
  const executor = pool.grow(
    Math.min(flags.threads, resamples ? Infinity : threadsFor(dataset.fields)),
  );
  let map = await mapDataset(dataset, settings, networks, { checkpoint: watch, executor });
  const bootstrap = resamples === undefined ? undefined : { resamples, seed };
  if (bootstrap)
    map = await bootstrapMap(dataset, map, {
      ...bootstrap,
      settings,
      estimator,
      checkpoint: watch,
      executor,
    });
  return { settings, prior: estimator.prior, weights, bootstrap, map };
}

async function mapFiles(files: string[], flags: MapFlags, command: Command): Promise<void> {
  const { tau, steps, out, seed } = flags;
  const format = formatOf(out);
  await requireWritable(out, files);
  const { preparation, warnings, ...loaded } = await loadData(files, flags);
  const dataset = periodOf(loaded.dataset, flags);
  requireFlagsFor(dataset, command);
  async function mapStations(stations: StationDataset): Promise<MapAnalysis> {
    const settings = settingsForStations(
      stations,
      preparation,
      { ...DEFAULT_SETTINGS, ...idFrom(flags), tau, steps },
      command,
    );
    return analyseStations(stations, settings, await loadStationNetworks(settings), watch);
  }
  const analysis = await ('grid' in dataset ? mapGrid(dataset, flags) : mapStations(dataset));
  const { settings, weights, bootstrap, map } = analysis;
  const { pieces, warning } = writeMap(
    { ...dataset, options: preparation, analysis, seed },
    format,
  );
  await writeWhole(out, pieces);
  printResult({
    files,
    out,
    variable: dataset.variable.name,
    unit: unitOf(dataset),
    preparation,
    ...settingsInUse(settings),
    weights,
    intervals: INTERVAL_METHODS[map.intervals],
    ...(bootstrap && { ...bootstrap, blockLength: map.blockLength }),
    ...overviewOf(map),
    warnings: warning ? [...warnings, warning] : warnings,
  });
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
  .requiredOption('--out <file>', 'where to write the map, as .csv, .nc or .tif')
  .action(mapFiles);
