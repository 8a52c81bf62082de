/** The estimates for one tile of a map, from the sums of the cells that its windows cover. */
import { windowCounter } from '../../counts/grid-counts';
import { countRegion } from '../../counts/window-counts';
import { type Box, cellCount } from '../../data/fields';
import { cellSizeIn, type Grid } from '../../data/grid';
import { type Packed, PROBLEMS } from '../../data/packed';
import { describeWindows } from '../../estimator/features';
import type { Stopwatch } from '../../jobs/stopwatch';
import type { WindowStatistics } from '../../regions/statistics';
import {
  coverageStatus,
  geometryStatus,
  regionUnder,
  windowsOf,
  within,
} from '../../regions/windows';
import { emptyMap, type MapResult, rowWriter, writeFlags } from '../../results/map';
import { reporterFor } from '../../results/reporter';
import { lagsIn, type Settings } from '../../results/settings';
import { type Status, STATUSES } from '../../results/status';
import { interpret } from '../interpret';
import type { Networks } from '../loading';

export interface TileInput {
  grid: Grid;
  settings: Settings;
  tile: Box;
  /** Both of `regionUnder` the tile. */
  data: Packed;
  sums: Float32Array;
}

export async function estimateTile(
  { grid, settings, tile, data, sums }: TileInput,
  networks: Networks,
  lap: Stopwatch,
): Promise<MapResult> {
  const { model, tau, level, window: side } = settings;
  const { prior, serves } = networks.estimator;
  const region = regionUnder(grid, tile, side);
  const countsIn = countRegion(data, level);
  const map = emptyMap(cellCount(tile));
  const settle = (pixel: number, status: Status): boolean => {
    map.status[pixel] = STATUSES.indexOf(status);
    return status === 'ok';
  };

  const served: (WindowStatistics & { pixel: number; window: Box })[] = [];
  windowsOf(grid, tile, side).forEach((window, pixel) => {
    const [x, y] = [tile.x + (pixel % tile.width), tile.y + Math.floor(pixel / tile.width)];
    const problem = PROBLEMS[data.problems[(y - region.y) * region.width + x - region.x]];
    if (!settle(pixel, problem ?? geometryStatus(grid, window))) return;
    const localWindow = within(region, window);
    const cell = cellSizeIn(grid, window);
    const counts = countsIn([localWindow], lagsIn(settings, cell));
    const coverage = { cells: counts.usableSites, values: counts.observations };
    if (!settle(pixel, coverageStatus(window, coverage, data.count, serves))) return;
    served.push({
      pixel,
      window: localWindow,
      counts,
      tau,
      fields: data.count,
      cell,
    });
  });
  if (served.length === 0) return map;

  const windows = { cells: sums, width: region.width, boxes: served.map(({ window }) => window) };
  const fitOf = await interpret(
    networks,
    reporterFor(model, prior, settings),
    describeWindows(
      windows,
      tau,
      served.map(({ counts }) => counts),
    ),
    lap,
  );
  const chiCountsIn = windowCounter(data, side);
  const store = rowWriter(map.columns, map.status.length);
  served.forEach(({ pixel, ...known }, i) => {
    const statistics = { ...known, chiCounts: chiCountsIn(known.window, known.counts) };
    const fit = fitOf(i, statistics);
    if (!settle(pixel, Number.isFinite(fit.row.lambda) ? 'ok' : 'failed')) return;
    store(pixel, fit.row);
    writeFlags(map, pixel, fit);
  });
  lap('intervals');
  return map;
}
