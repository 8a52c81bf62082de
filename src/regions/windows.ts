/** Where each pixel's window lies, whether it can be served, and how a map is cut into tiles. */
import { type Box, cellCount, type GridSize } from '../data/fields';
import { evenlySpaced, type Grid, sizeOf } from '../data/grid';
import { type Limits, MIN_OBSERVED_SHARE, MIN_WINDOW } from '../estimator/limits';
import { clamp } from '../math/summary';
import type { Status } from '../results/status';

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

/** `box` placed relative to `region`. */
export const within = (region: Box, box: Box): Box => ({
  ...box,
  x: box.x - region.x,
  y: box.y - region.y,
});

/** The window of each pixel of `tile`, row by row. */
export const windowsOf = (grid: Grid, tile: Box, side: number): Box[] =>
  Array.from({ length: cellCount(tile) }, (_, i) =>
    windowAround(grid, tile.x + (i % tile.width), tile.y + Math.floor(i / tile.width), side),
  );

/** The cells that the windows of `tile` cover. */
export function regionUnder(grid: Grid, tile: Box, side: number): Box {
  const first = windowAround(grid, tile.x, tile.y, side);
  const last = windowAround(grid, tile.x + tile.width - 1, tile.y + tile.height - 1, side);
  return {
    x: first.x,
    y: first.y,
    width: last.x + last.width - first.x,
    height: last.y + last.height - first.y,
  };
}

/** `box` with a margin, as far as the grid goes. */
export function grown(grid: Grid, box: Box, margin: number): Box {
  const size = sizeOf(grid);
  const beyond = grid.wraps ? margin : 0;
  const [x, y] = [Math.max(-beyond, box.x - margin), Math.max(0, box.y - margin)];
  return {
    ...{ x, y },
    width: Math.min(size.width + beyond, box.x + box.width + margin) - x,
    height: Math.min(size.height, box.y + box.height + margin) - y,
  };
}
