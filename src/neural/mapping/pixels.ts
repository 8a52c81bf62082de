/** Which pixels of a tile can be estimated, and what is known of their windows before any pair is counted. */
import { SITE_COUNTS, type SiteCounts, siteCountsFrom } from '../../counts/traits';
import type { Box } from '../../data/fields';
import { type CellSize, cellSizeIn, type Grid } from '../../data/grid';
import { PROBLEMS } from '../../data/packed';
import type { Limits } from '../../estimator/limits';
import { Known } from '../../kernels/layout';
import { BoxSums } from '../../math/box-sums';
import {
  coverageStatus,
  geometryStatus,
  regionUnder,
  windowAround,
  within,
} from '../../regions/windows';
import { lagsIn, type Settings } from '../../results/settings';
import { type Status, STATUSES } from '../../results/status';
import { shortfallOf } from '../interpreter';

/** A tile, and what is known of each site in the `regionUnder` it. */
export interface TileSites {
  grid: Grid;
  settings: Settings;
  tile: Box;
  fields: number;
  problems: Uint8Array;
  /** From `countEachSite`. It is used up. */
  siteCounts: Float64Array;
}

export interface Pixel {
  /** In the tile. */
  index: number;
  /** In the region. */
  window: Box;
  cell: CellSize;
  tau: number;
  counts: SiteCounts;
}

/** Column by column, which suits the sums of their windows. It writes each pixel's status to `statuses`. */
export function servedPixels(
  { grid, settings, tile, fields, problems, siteCounts }: TileSites,
  serves: Limits,
  statuses: Uint8Array,
): Pixel[] {
  const region = regionUnder(grid, tile, settings.window);
  const [table, sums] = [
    new BoxSums(siteCounts, region.width, SITE_COUNTS),
    new Float64Array(SITE_COUNTS),
  ];
  const pixels: Pixel[] = [];
  function serve(x: number, y: number, index: number): Status {
    const box = windowAround(grid, x, y, settings.window);
    const placed =
      PROBLEMS[problems[(y - region.y) * region.width + x - region.x]] ?? geometryStatus(grid, box);
    if (placed !== 'ok') return placed;
    const window = within(region, box);
    table.read(window.x, window.x + window.width, window.y, window.y + window.height, sums);
    const counts = siteCountsFrom(sums, fields);
    const covered = coverageStatus(
      window,
      { cells: counts.usableSites, values: counts.observations },
      fields,
      serves,
    );
    if (covered === 'ok')
      pixels.push({ index, window, cell: cellSizeIn(grid, box), tau: settings.tau, counts });
    return covered;
  }
  for (let column = 0; column < tile.width; column++) {
    for (let row = 0, index = column; row < tile.height; row++, index += tile.width)
      statuses[index] = STATUSES.indexOf(serve(tile.x + column, tile.y + row, index));
  }
  return pixels;
}

/** The kernels' `Known`, written out since there are so many. */
export function knownOfPixels(
  pixels: readonly Pixel[],
  { settings, fields }: TileSites,
  serves: Limits,
): Float32Array {
  const known = new Float32Array(Known.Size * pixels.length);
  pixels.forEach(({ window, cell, tau, counts }, i) => {
    const [at, lags] = [Known.Size * i, lagsIn(settings, cell)];
    known[at + Known.X] = window.x;
    known[at + Known.Y] = window.y;
    known[at + Known.Width] = window.width;
    known[at + Known.Height] = window.height;
    known[at + Known.CellEast] = cell.east;
    known[at + Known.CellNorth] = cell.north;
    known[at + Known.LagEast] = lags.east;
    known[at + Known.LagNorth] = lags.north;
    known[at + Known.Tau] = tau;
    known[at + Known.ObservationsPerSite] = counts.observationsPerSite;
    known[at + Known.Inflation] = counts.inflation;
    known[at + Known.TieChance] = counts.tieChance;
    known[at + Known.Widening] = shortfallOf(serves, fields);
  });
  return known;
}
