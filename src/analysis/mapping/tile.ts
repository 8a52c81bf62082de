/** The estimates for one tile of a map, from the sums of the cells that its windows cover. */
import { type Box, cellCount } from '../../data/fields';
import { cellSizeIn, type Grid } from '../../data/grid';
import { type Packed, unpack } from '../../data/packed';
import { CHANNELS } from '../../estimator/channels';
import { CLASSES } from '../../estimator/classes';
import { windowSums } from '../../estimator/summary';
import { type Evidence, interpret } from '../interpret';
import { reporterFor } from '../quantities';
import { emptyMap, FLAGS, type MapResult, type Status, STATUSES, storeRows } from '../results';
import type { Settings } from '../settings';
import type { Stopwatch } from '../stopwatch';
import { tallyRegion } from '../tallies';
import type { Networks } from '../toolkit';
import { coverageStatus, geometryStatus, regionUnder, windowsOf, within } from '../windows';

export interface TileInput {
  grid: Grid;
  settings: Settings;
  tile: Box;
  /** Both of `regionUnder` the tile. */
  data: Packed;
  sums: Float32Array;
}

/** Kept between tiles, since fresh memory of this size costs as much as the sums in it. */
let scratch = new Float64Array(0);

export async function estimateTile(
  { grid, settings, tile, data, sums }: TileInput,
  networks: Networks,
  lap: Stopwatch,
): Promise<MapResult> {
  const { model, tau, lag, window: side } = settings;
  const { prior, serves } = networks.estimator;
  const region = regionUnder(grid, tile, side);
  const censored = unpack(data);
  const talliesOf = tallyRegion(censored, lag);
  const map = emptyMap(cellCount(tile));
  const settle = (pixel: number, status: Status): boolean => {
    map.status[pixel] = STATUSES.indexOf(status);
    return status === 'ok';
  };

  const served: (Omit<Evidence, 'sums'> & { pixel: number; window: Box })[] = [];
  windowsOf(grid, tile, side).forEach((window, pixel) => {
    const [x, y] = [tile.x + (pixel % tile.width), tile.y + Math.floor(pixel / tile.width)];
    const { problem } = censored.sites[(y - region.y) * region.width + x - region.x];
    if (!settle(pixel, problem ?? geometryStatus(grid, window))) return;
    const own = within(region, window);
    const tallies = talliesOf([own]);
    if (
      !settle(
        pixel,
        coverageStatus(window, tallies.observations / (cellCount(window) * data.count), serves),
      )
    )
      return;
    served.push({
      pixel,
      window: own,
      tallies,
      tau,
      fields: data.count,
      cell: cellSizeIn(grid, window),
    });
  });
  if (served.length === 0) return map;

  const needed = sums.length + served.length * CHANNELS;
  if (scratch.length < needed) scratch = new Float64Array(needed);
  scratch.set(sums);
  const sumsOf = windowSums(scratch.subarray(0, sums.length), region.width);
  const evidence = served.map(({ window, tallies, cell }, i): Evidence => {
    const at = sums.length + i * CHANNELS;
    return {
      window,
      tallies,
      cell,
      tau,
      fields: data.count,
      sums: sumsOf(window, scratch.subarray(at, at + CHANNELS)),
    };
  });
  const fits = await interpret(networks, reporterFor(model, prior, tau, lag), evidence, lap);

  const good = fits
    .map((fit, i) => ({ ...fit, pixel: served[i].pixel }))
    .filter(({ pixel, row }) => settle(pixel, Number.isFinite(row.lambda) ? 'ok' : 'failed'));
  storeRows(map.columns, map.status.length, good);
  for (const { pixel, flags, suspect } of good) {
    map.flags[pixel] = flags.reduce((bits, flag) => bits | (1 << FLAGS.indexOf(flag)), 0);
    if (suspect) map.suspects[pixel] = CLASSES.indexOf(suspect);
  }
  lap('handling');
  return map;
}
