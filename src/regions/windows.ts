/** Where each pixel's window lies, whether it can be served, and how a map is cut into tiles. */
import type { Dataset } from '../data/dataset';
import type { Coverage } from '../data/exceedances';
import { type Box, cellCount, fieldAt, type GridSize, wholeGrid } from '../data/fields';
import { cellSizeIn, evenlySpaced, type Grid, sizeOf } from '../data/grid';
import { isThickEnough, type Limits, MIN_OBSERVED_SHARE, MIN_WINDOW } from '../estimator/limits';
import { RADIANS } from '../math/angles';
import { clamp, evenlyTaken } from '../math/summary';
import { DEFAULT_SETTINGS } from '../results/settings';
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
  const widthAt = (latitude: number): number => Math.cos(latitude * RADIANS);
  const narrowest = Math.min(widthAt(south), widthAt(north));
  return widthAt(clamp(0, south, north)) > MAX_NARROWING * narrowest ? 'near-pole' : 'ok';
}

export function coverageStatus(
  window: GridSize,
  { cells, values }: Coverage,
  fields: number,
  serves: Limits,
): Status {
  if (serves.realRecords) return isThickEnough(cells, values, fields) ? 'ok' : 'sparse-window';
  const observedShare = values / (cellCount(window) * fields);
  if (serves.gaps) return observedShare >= MIN_OBSERVED_SHARE - 1e-9 ? 'ok' : 'sparse-window';
  const whole =
    Math.min(window.width, window.height) >= serves.window[0] && observedShare > 1 - 1e-9;
  return whole ? 'ok' : 'incomplete-window';
}

/** A wider window spans several climates. */
const WIDEST_KM = 2500;

/** The side that suits a grid: the usual one, unless that would cover much of the data or of the globe. */
export function suitableWindow({ grid, fields }: Dataset): number {
  const some = evenlyTaken([...Array(fields.count).keys()], 12).map((t) => fieldAt(fields, t));
  let cells = 0;
  for (let cell = 0; cell < cellCount(fields); cell++)
    cells += +some.some((field) => !Number.isNaN(field[cell]));
  const { east, north } = cellSizeIn(grid, wholeGrid(fields));
  const fits = (side: number): boolean =>
    grid.unit !== 'km' || side * Math.sqrt(east * north) <= WIDEST_KM;
  const { window } = DEFAULT_SETTINGS;
  if (fits(window) && cells >= 3 * window * window) return window;
  return fits(window / 2) && cells > (window / 2) ** 2 ? window / 2 : MIN_WINDOW;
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
