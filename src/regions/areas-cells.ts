/**
 * How much of each cell some polygons cover. The grid is halved again and again, and the polygons
 * cut down to each half, so only the cells on an outline cost much.
 */
import type { Ring } from '../data/areas/area';
import { extentIn } from '../data/areas/extent';
import {
  type Bounds,
  boundsOf,
  clipped,
  type Point,
  type Polygon,
  ringAround,
  signedArea,
} from '../data/areas/geometry';
import { copiesOver, nearLongitude } from '../data/areas/longitudes';
import { areaOf } from '../data/areas/measure';
import { type Box, wholeGrid } from '../data/fields';
import { cellEdges, type Grid, sizeOf } from '../data/grid';
import { RADIANS } from '../math/angles';
import { clamp } from '../math/summary';
import { cornersOf, type Curved } from './areas-globe';

/** A grid's cells on a plane, or in degrees. */
export interface Mesh {
  degrees: boolean;
  /** Anticlockwise. */
  ringOf: (cell: number) => Ring;
  boundsOf: (box: Box) => Bounds;
}

function straightMesh({ x, y, geographic }: Grid): Mesh {
  const onGlobe = (value: number): number => (geographic ? clamp(value, -90, 90) : value);
  const around = (box: Box): Bounds => [
    cellEdges(x, box.x)[0],
    onGlobe(cellEdges(y, box.y)[0]),
    cellEdges(x, box.x + box.width - 1)[1],
    onGlobe(cellEdges(y, box.y + box.height - 1)[1]),
  ];
  return {
    degrees: geographic,
    boundsOf: around,
    ringOf: (cell) =>
      ringAround(
        around({ x: cell % x.length, y: Math.floor(cell / x.length), width: 1, height: 1 }),
      ),
  };
}

function curvedMesh(grid: Curved): Mesh {
  const [west, , east] = extentIn({ grid }, true);
  const middle = (west + east) / 2;
  const corner = cornersOf(grid, middle);
  return {
    degrees: true,
    boundsOf({ x, y, width, height }): Bounds {
      // Away from the poles, longitude and latitude have their extremes on the border.
      const border: Ring = [];
      for (let i = x; i <= x + width; i++) border.push(corner(i, y), corner(i, y + height));
      for (let j = y; j <= y + height; j++) border.push(corner(x, j), corner(x + width, j));
      const bounds = boundsOf([[border]]);
      return bounds[2] - bounds[0] < 180 && border.every(([lon]) => Number.isFinite(lon))
        ? bounds
        : [middle - 540, -90, middle + 540, 90];
    },
    ringOf(cell): Ring {
      const [i, j] = [cell % grid.x.length, Math.floor(cell / grid.x.length)];
      const corners = ringAround([i, j, i + 1, j + 1]).map(([column, row]) => corner(column, row));
      let ring = corners.map(([lon, lat]): Point => [nearLongitude(lon, corners[0][0]), lat]);
      const [least, south, most, north] = boundsOf([[ring]]);
      if (most - least > 180)
        ring = ringAround(
          south > 0
            ? [least, (south + north) / 2, least + 360, 90]
            : [least, -90, least + 360, (south + north) / 2],
        );
      return signedArea(ring) < 0 ? ring.reverse() : ring;
    },
  };
}

export const meshOf = (grid: Grid, degrees: boolean): Mesh =>
  degrees && grid.lonLat ? curvedMesh({ ...grid, lonLat: grid.lonLat }) : straightMesh(grid);

/** As `areaOf` gives it, but by Green's theorem, which is quicker for one plain ring. */
export function cellArea(mesh: Mesh, cell: number): number {
  const ring = mesh.ringOf(cell);
  if (!mesh.degrees) return signedArea(ring);
  let sum = 0;
  ring.forEach(([x, y], i) => {
    const [nextX, nextY] = ring[(i + 1) % ring.length];
    const half = ((nextY - y) * RADIANS) / 2;
    sum += (x - nextX) * Math.sin(y * RADIANS + half) * (half ? Math.sin(half) / half : 1);
  });
  return sum / RADIANS;
}

const ROUNDING = 1e-9;

/** The covered share of every cell. */
export function coveredShares(grid: Grid, mesh: Mesh, polygons: Polygon[]): Float64Array {
  const columns = grid.x.length;
  const shares = new Float64Array(columns * grid.y.length);
  const visit = (box: Box, around: Polygon[]): void => {
    const { x, y, width, height } = box;
    const single = width * height === 1;
    const window = single ? mesh.ringOf(y * columns + x) : ringAround(mesh.boundsOf(box));
    const inside = clipped(around, window);
    if (inside.length === 0) return;
    const whole = signedArea(window);
    const fills = (polygon: Polygon): boolean =>
      Math.abs(Math.abs(signedArea(polygon[0])) - whole) < ROUNDING * whole &&
      polygon.slice(1).every((hole) => Math.abs(signedArea(hole)) < ROUNDING * whole);
    if (inside.some(fills))
      for (let row = y; row < y + height; row++)
        shares.fill(1, row * columns + x, row * columns + x + width);
    else if (single) {
      const share = areaOf(inside, mesh.degrees) / cellArea(mesh, y * columns + x);
      if (share > ROUNDING) shares[y * columns + x] = Math.min(1, share);
    } else if (width > height) {
      visit({ ...box, width: width >> 1 }, inside);
      visit({ ...box, x: x + (width >> 1), width: width - (width >> 1) }, inside);
    } else {
      visit({ ...box, height: height >> 1 }, inside);
      visit({ ...box, y: y + (height >> 1), height: height - (height >> 1) }, inside);
    }
  };
  const all = wholeGrid(sizeOf(grid));
  visit(all, mesh.degrees ? copiesOver(polygons, mesh.boundsOf(all)) : polygons);
  return shares;
}
