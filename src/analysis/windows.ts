/** Where each pixel's window lies, whether it can be served, and how a map is cut into tiles. */
import { type Box, cellCount, type GridSize } from '../data/fields';
import { evenlySpaced, type Grid, sizeOf } from '../data/grid';
import { type Limits, MIN_OBSERVED_SHARE, MIN_WINDOW } from '../estimator/limits';
import { clamp } from '../math/summary';
import type { Status } from './results';

/** From side/2 cells before the pixel, cut off at the grid's edges but never below the minimum. */
export function windowAround(grid: Grid, x: number, y: number, side: number): Box {
  const span = (centre: number, length: number, wraps: boolean): [number, number] => {
    const first = centre - (side >> 1);
    if (wraps && side <= length) return [first, side];
    const start = clamp(first, 0, length - MIN_WINDOW);
    return [start, clamp(first + side, MIN_WINDOW, length) - start];
  };
  const [left, width] = span(x, grid.x.length, grid.wraps);
  const [bottom, height] = span(y, grid.y.length, false);
  return { x: left, y: bottom, width, height };
}

/** A window's cells may differ in width by this factor before one cell size stops describing them. */
const MAX_NARROWING = 4;

export function geometryStatus(grid: Grid, window: Box): Status {
  if (!evenlySpaced(grid, window)) return 'uneven-grid';
  if (!grid.geographic) return 'ok';
  const [south, north] = [grid.y[window.y], grid.y[window.y + window.height - 1]];
  const widthAt = (latitude: number): number => Math.cos((latitude * Math.PI) / 180);
  const narrowest = Math.min(widthAt(south), widthAt(north));
  return widthAt(clamp(0, south, north)) > MAX_NARROWING * narrowest ? 'near-pole' : 'ok';
}

export function coverageStatus(window: GridSize, observedShare: number, serves: Limits): Status {
  if (serves.gaps) return observedShare >= MIN_OBSERVED_SHARE - 1e-9 ? 'ok' : 'sparse-window';
  const whole =
    Math.min(window.width, window.height) >= serves.window[0] && observedShare > 1 - 1e-9;
  return whole ? 'ok' : 'incomplete-window';
}

export interface Tile {
  /** The cells that its windows cover. */
  region: Box;
  pixels: { index: number; window: Box }[];
}

/** `box` placed relative to `region`. */
export const within = (region: Box, box: Box): Box => ({
  ...box,
  x: box.x - region.x,
  y: box.y - region.y,
});

/** Values in a tile's region: enough to share work between windows, few enough to cancel soon. */
const TILE_VALUES = 2e6;

export function tilesOf(grid: Grid, side: number, fields: number): Tile[] {
  const size = sizeOf(grid);
  const wanted = Math.min(48, Math.max(side, 8, Math.sqrt(TILE_VALUES / fields) - side));
  const [across, up] = [size.width, size.height].map((length) =>
    Math.ceil(length / Math.ceil(length / wanted)),
  );
  const tiles: Tile[] = [];
  for (let y = 0; y < size.height; y += up) {
    for (let x = 0; x < size.width; x += across) {
      const tile = {
        width: Math.min(across, size.width - x),
        height: Math.min(up, size.height - y),
      };
      const pixels = Array.from({ length: cellCount(tile) }, (_, i) => {
        const [column, row] = [x + (i % tile.width), y + Math.floor(i / tile.width)];
        return { index: row * size.width + column, window: windowAround(grid, column, row, side) };
      });
      const [first, last] = [pixels[0].window, pixels[pixels.length - 1].window];
      const [width, height] = [last.x + last.width - first.x, last.y + last.height - first.y];
      tiles.push({ region: { x: first.x, y: first.y, width, height }, pixels });
    }
  }
  return tiles;
}
