/** Round distances that suit a grid, measured by the longer side of its middle cell. */
import type { Layout } from '../../data/dataset';
import { cellSizeIn, type Grid } from '../../data/grid';
import { DEFAULT_SETTINGS } from '../../results/settings';

function sideOf(grid: Grid): number {
  const whole = { x: 0, y: 0, width: grid.x.length, height: grid.y.length };
  const { east, north } = cellSizeIn(grid, whole);
  return Math.max(east, north);
}

export const distanceAcross = (grid: Grid, cells: number): number =>
  Number((cells * sideOf(grid)).toPrecision(2));

export const cellsAcross = (grid: Grid, distance: number): number =>
  Math.max(1, Math.round(distance / sideOf(grid)));

/** Cells of longitude narrow towards the poles, so on a geographic grid χ starts at a distance in km. */
export const usualDistance = (layout: Layout): number | undefined =>
  ('grid' in layout &&
    layout.grid.geographic &&
    distanceAcross(layout.grid, DEFAULT_SETTINGS.lag)) ||
  undefined;
