/** The part of a grid that the user is looking at. */
import type { Box } from '../data/fields';
import { wholeGrid, wrapIndex } from '../data/fields';
import { type Grid, sizeOf } from '../data/grid';
import { windowAround } from './windows';

/** A pixel, counted from the south-west corner eastward, or a rectangle of cells. */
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

export function liesOn(grid: Grid, selection: Selection): boolean {
  const { width, height } = sizeOf(grid);
  if ('pixel' in selection) return selection.pixel < width * height;
  const { box } = selection;
  return box.x + box.width <= width && box.y + box.height <= height;
}
