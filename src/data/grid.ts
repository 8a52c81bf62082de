/** Where the cells are, and how large. */
import { RADIANS } from '../math/angles';
import { countBelow } from '../math/summary';
import { type Box, type GridSize, wrapIndex, cropFields } from './fields';
import { EARTH_RADIUS_KM, nearestPoint } from './stations';

export interface Grid {
  /** Cell centres, both ascending. Longitudes may pass 180 on a grid across the date line. */
  x: Float64Array;
  y: Float64Array;
  /** Whether x and y are longitude and latitude in degrees. */
  geographic: boolean;
  /** The unit of distances: km on a geographic grid, and that of the coordinates otherwise. */
  unit: string;
  /** Whether the grid circles the globe, so that its last column borders its first. */
  wraps: boolean;
  /** Where each cell is on the globe, if that is known and x and y are something else. */
  lonLat?: { lon: Float32Array; lat: Float32Array };
  /** What the file says of the projection behind x and y, kept for exports. */
  projection?: Projection;
}

/** Names and values, in the vocabulary of the file's own format. */
export type Properties = Record<string, string | number[]>;

export interface Projection {
  /** The attributes of a CF grid mapping. */
  cf?: Properties;
  /** GeoTIFF keys, by number. */
  geoKeys?: Properties;
}

export interface CellSize {
  east: number;
  north: number;
}

export const KM_PER_DEGREE = (EARTH_RADIUS_KM * Math.PI) / 180;

export const sizeOf = (grid: Grid): GridSize => ({ width: grid.x.length, height: grid.y.length });

export function plainGrid({ width, height }: GridSize, spacing: number, unit: string): Grid {
  const axis = (length: number): Float64Array =>
    Float64Array.from({ length }, (_, i) => i * spacing);
  return { x: axis(width), y: axis(height), geographic: false, unit, wraps: false };
}

function spacingAt(axis: Float64Array, index: number): number {
  const before = Math.max(0, index - 1);
  const after = Math.min(axis.length - 1, index + 1);
  return after > before ? (axis[after] - axis[before]) / (after - before) : 1;
}

/** The size, in the grid's unit, of the cell in the middle of `box`. */
export function cellSizeIn(grid: Grid, box: Box): CellSize {
  const row = box.y + (box.height >> 1);
  const east = spacingAt(grid.x, wrapIndex(box.x + (box.width >> 1), grid.x.length));
  const north = spacingAt(grid.y, row);
  if (!grid.geographic) return { east, north };
  const shrink = Math.cos(grid.y[row] * RADIANS);
  return { east: east * shrink * KM_PER_DEGREE, north: north * KM_PER_DEGREE };
}

/** Whether no step between the rows or columns of `box` is over 1.5 times another. */
export function evenlySpaced(grid: Grid, box: Box): boolean {
  const even = (axis: Float64Array, first: number, length: number): boolean => {
    let [least, most] = [Infinity, 0];
    for (let i = first + 1; i < first + length; i++) {
      least = Math.min(least, axis[i] - axis[i - 1]);
      most = Math.max(most, axis[i] - axis[i - 1]);
    }
    return most <= 1.5 * least;
  };
  return even(grid.y, box.y, box.height) && (grid.wraps || even(grid.x, box.x, box.width));
}

export function nearestIndex(axis: Float64Array, value: number): number {
  const above = Math.min(axis.length - 1, countBelow(axis, value));
  return above > 0 && value - axis[above - 1] <= axis[above] - value ? above - 1 : above;
}

/** x and y are longitude and latitude whenever those are known. */
export function nearestCell(grid: Grid, x: number, y: number): number {
  if (grid.lonLat) return nearestPoint(grid.lonLat.lon, grid.lonLat.lat, true, x, y);
  const middle = (grid.x[0] + grid.x[grid.x.length - 1]) / 2;
  const wrapped = grid.geographic ? x - 360 * Math.round((x - middle) / 360) : x;
  return nearestIndex(grid.y, y) * grid.x.length + nearestIndex(grid.x, wrapped);
}

/** The lower and upper edge of a cell. Cells beside a jump in the axis do not stretch across it. */
export function cellEdges(axis: Float64Array, index: number): [number, number] {
  if (axis.length === 1) return [axis[0] - 0.5, axis[0] + 0.5];
  const below = index > 0 ? axis[index] - axis[index - 1] : axis[1] - axis[0];
  const above = index < axis.length - 1 ? axis[index + 1] - axis[index] : below;
  return [
    axis[index] - Math.min(below, 2 * above) / 2,
    axis[index] + Math.min(above, 2 * below) / 2,
  ];
}

export const extentOf = (axis: Float64Array): [number, number] => [
  cellEdges(axis, 0)[0],
  cellEdges(axis, axis.length - 1)[1],
];

/** The index of the cell that covers `value`, or −1. */
export function indexAt(axis: Float64Array, value: number): number {
  const index = nearestIndex(axis, value);
  const [low, high] = cellEdges(axis, index);
  return value >= low && value <= high ? index : -1;
}

/** The cell under each evenly spaced pixel of an image. An uneven axis gets `finer` times as many. */
export function samplesAlong(axis: Float64Array, finer: number, most: number = Infinity): number[] {
  const [low, high] = extentOf(axis);
  const step = (high - low) / axis.length;
  const even = axis.every((centre, i) => Math.abs(centre - low - (i + 0.5) * step) < 0.05 * step);
  const length = Math.min(most, axis.length * (even ? 1 : finer));
  return Array.from({ length }, (_, i) => indexAt(axis, low + ((i + 0.5) * (high - low)) / length));
}

/** The least box that holds the cells. On a grid round the globe it may run past the east edge. */
export function boxAround({ x, wraps }: Grid, sites: readonly number[]): Box {
  const columns = [...new Set(sites.map((site) => site % x.length))].sort((a, b) => a - b);
  const gaps = columns.map((column, i) =>
    i === 0 ? column + x.length - columns[columns.length - 1] : wraps ? column - columns[i - 1] : 0,
  );
  const first = gaps.indexOf(Math.max(...gaps));
  const [south, north] = [Math.min, Math.max].map((end) =>
    Math.floor(sites.reduce((a, b) => end(a, b)) / x.length),
  );
  return {
    x: columns[first],
    y: south,
    width: x.length - gaps[first] + 1,
    height: north - south + 1,
  };
}

/** The part of a grid in a box. Longitudes go on rising past its east edge. */
export function gridIn(grid: Grid, box: Box): Grid {
  const [{ x, y, lonLat }, size] = [grid, sizeOf(grid)];
  const cut = (values: Float32Array): Float32Array =>
    cropFields({ ...size, count: 1, values }, box).values;
  return {
    ...grid,
    x: new Float64Array(box.width).map(
      (_, i) => x[(box.x + i) % x.length] + 360 * Math.floor((box.x + i) / x.length),
    ),
    y: y.slice(box.y, box.y + box.height),
    wraps: grid.wraps && box.width === x.length,
    ...(lonLat && { lonLat: { lon: cut(lonLat.lon), lat: cut(lonLat.lat) } }),
  };
}
