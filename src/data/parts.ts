/** One of several bands of rows into which a map is cut, so that each can be made on another machine. */
import { digestOf } from './digest';
import type { Box, GridSize } from './fields';
import { type Grid, sizeOf, gridIn } from './grid';
import { Refusal, requireWhole } from './refusal';

export interface PartOrder {
  /** From 1, northward. */
  index: number;
  count: number;
  /** The widest that the map may use. */
  window: number;
}

/** From "2/8". */
export function partOrderOf(text: unknown, window: number): PartOrder {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(String(text))?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count))
    throw new Refusal(
      `A part is its number from 1 and the number of parts, as in 2/8, unlike ${String(text)} (--part).`,
    );
  return { index, count, window };
}

export interface Part extends PartOrder {
  /** Its own cells, among those that were read. */
  area: Box;
  /** Of the whole grid, once it is coarsened. */
  whole: GridSize;
  /** A digest of the whole grid and its times. */
  layout: string;
}

/** The part, and the cells that must be read for it before any coarsening. */
export function planPart(
  order: PartOrder,
  grid: Grid,
  times: string[],
  coarsen: number = 1,
): [Part, Box] {
  const [{ index, count, window }, size] = [order, sizeOf(grid)];
  requireWhole('The coarsening factor', coarsen, 1, Math.min(size.width, size.height));
  const [width, height] = [Math.floor(size.width / coarsen), Math.floor(size.height / coarsen)];
  if (count > height)
    throw new Refusal(
      `The map has ${height} rows, so it cannot be cut into ${count} parts (--part).`,
    );
  const [south, north] = [index - 1, index].map((edge) => Math.floor((edge * height) / count));
  // A window at the edge of the grid is never under four cells, and so may reach three rows from its pixel.
  const margin = Math.max(3, window >> 1);
  const [first, end] = [Math.max(0, south - margin), Math.min(height, north + margin)];
  const layout = digestOf([grid.x, grid.y, grid.unit, times].join(';'));
  return [
    {
      index,
      count,
      window,
      area: { x: 0, y: south - first, width, height: north - south },
      whole: { width, height },
      layout,
    },
    { x: 0, y: first * coarsen, width: size.width, height: (end - first) * coarsen },
  ];
}

export const gridRows = (grid: Grid, first: number, rows: number): Grid =>
  gridIn(grid, { x: 0, y: first, width: grid.x.length, height: rows });
