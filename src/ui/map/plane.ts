/**
 * The plane that a grid is drawn in. Longitude and latitude are drawn straight, squeezed so that
 * shapes are true at the middle latitude. The grid's longer side is 100 units.
 */
import { cellEdges, type Grid, nearestIndex } from '../../data/grid';
import type { Picture } from './picture';

export type Point = [x: number, y: number];

export interface Plane {
  grid: Grid;
  width: number;
  height: number;
  project: (x: number, y: number) => Point;
  unproject: (point: Point) => Point;
}

const extentOf = (axis: Float64Array): Point => [
  cellEdges(axis, 0)[0],
  cellEdges(axis, axis.length - 1)[1],
];

export function planeOf(grid: Grid): Plane {
  const [[west, east], [south, north]] = [extentOf(grid.x), extentOf(grid.y)];
  const squeeze = grid.geographic ? Math.max(0.3, Math.cos(((south + north) * Math.PI) / 360)) : 1;
  const yScale = 100 / Math.max((east - west) * squeeze, north - south);
  const xScale = yScale * squeeze;
  return {
    grid,
    width: (east - west) * xScale,
    height: (north - south) * yScale,
    project: (x, y) => [(x - west) * xScale, (y - south) * yScale],
    unproject: ([x, y]) => [west + x / xScale, south + y / yScale],
  };
}

/** The index of the cell that covers `value`, or −1. */
function indexAt(axis: Float64Array, value: number): number {
  const index = nearestIndex(axis, value);
  const [low, high] = cellEdges(axis, index);
  return value >= low && value <= high ? index : -1;
}

export function pixelAt({ grid, unproject }: Plane, point: Point): number | undefined {
  const [x, y] = unproject(point);
  const [column, row] = [indexAt(grid.x, x), indexAt(grid.y, y)];
  return column < 0 || row < 0 ? undefined : row * grid.x.length + column;
}

export const centreOf = ({ grid, project }: Plane, pixel: number): Point =>
  project(grid.x[pixel % grid.x.length], grid.y[Math.floor(pixel / grid.x.length)]);

/** The cell under each evenly spaced image pixel. An uneven axis is sampled more finely. */
function samplesAlong(axis: Float64Array): number[] {
  const [low, high] = extentOf(axis);
  const step = (high - low) / axis.length;
  const even = axis.every((centre, i) => Math.abs(centre - low - (i + 0.5) * step) < 0.05 * step);
  const length = Math.min(even ? 8192 : 4096, axis.length * (even ? 1 : 12));
  return Array.from({ length }, (_, i) => indexAt(axis, low + ((i + 0.5) * (high - low)) / length));
}

/** North is in the first row. */
export function imageOf(grid: Grid, picture: Picture): ImageData {
  const [columns, rows] = [samplesAlong(grid.x), samplesAlong(grid.y).reverse()];
  const image = new ImageData(columns.length, rows.length);
  rows.forEach((row, j) => {
    columns.forEach((column, i) => {
      if (row < 0 || column < 0) return;
      const at = 4 * (j * columns.length + i);
      [image.data[at], image.data[at + 1], image.data[at + 2]] = picture.colourAt(
        row * grid.x.length + column,
      );
      image.data[at + 3] = 255;
    });
  });
  return image;
}
