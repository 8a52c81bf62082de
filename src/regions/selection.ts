/** The part of a grid that the user is looking at. */
import { type Layout, siteCount } from '../data/dataset';
import { type Box, wholeGrid, wrapIndex } from '../data/fields';
import { type CellSize, cellSizeIn, type Grid, sizeOf } from '../data/grid';
import { windowAround } from './windows';

/** A pixel, counted from the south-west corner eastward; a station; or a rectangle of cells. */
export type Selection = { pixel: number } | { box: Box };

/** A pixel stands for its window, and no selection for the whole grid. */
export function boxOf(grid: Grid, selection: Selection | undefined, window: number): Box {
  if (!selection) return wholeGrid(sizeOf(grid));
  if ('box' in selection) return selection.box;
  const { pixel } = selection;
  return windowAround(grid, pixel % grid.x.length, Math.floor(pixel / grid.x.length), window);
}

/** The selected pixel, or the one in the middle. */
export function pixelOf(grid: Grid, selection: Selection | undefined): number {
  if (selection && 'pixel' in selection) return selection.pixel;
  const { x, y, width, height } = selection?.box ?? wholeGrid(sizeOf(grid));
  return (y + (height >> 1)) * grid.x.length + wrapIndex(x + (width >> 1), grid.x.length);
}

/** Stations have no cells, and so no shape to keep. */
export const cellOf = (
  layout: Layout,
  selection: Selection | undefined,
  window: number,
): CellSize =>
  'grid' in layout
    ? cellSizeIn(layout.grid, boxOf(layout.grid, selection, window))
    : { east: 1, north: 1 };

export const stationOf = (selection: Selection | undefined): number | undefined =>
  selection && 'pixel' in selection ? selection.pixel : undefined;

export function liesOn(layout: Layout, selection: Selection): boolean {
  if ('pixel' in selection) return selection.pixel < siteCount(layout);
  const { x, y, width, height } = selection.box;
  return (
    'grid' in layout && x + width <= layout.grid.x.length && y + height <= layout.grid.y.length
  );
}
