/** Lines and marks drawn over a map, in its plane. */
import { mesh } from 'topojson-client';
import type { GeometryObject, Topology } from 'topojson-specification';
import coarseLandUrl from 'world-atlas/land-110m.json?url';
import fineLandUrl from 'world-atlas/land-50m.json?url';
import type { Box } from '../../data/fields';
import { cellEdges } from '../../data/grid';
import { type MapResult, warningsAt } from '../../results/map';
import { centreOf, type Plane, type Point } from './plane';

/** Natural Earth's land, without the seams that close it along the date line. */
async function loadCoastlines(url: string): Promise<Point[][]> {
  const topology = (await (await fetch(url)).json()) as Topology<{ land: GeometryObject }>;
  return mesh(topology, topology.objects.land).coordinates.flatMap((line) => {
    const parts: Point[][] = [[]];
    line.forEach(([x, y], i) => {
      const before = line[Math.max(0, i - 1)][0];
      const seam =
        Math.abs(x - before) > 180 || Math.min(Math.abs(x), Math.abs(before)) > 179.99 || y < -89;
      if (seam) parts.push([]);
      parts[parts.length - 1].push([x, y]);
    });
    return parts.filter((part) => part.length > 1);
  });
}

/** Only those near the grid, and none if they cannot be downloaded: the map is of use without. */
export async function coastlinesFor({ grid, project, width, height }: Plane): Promise<Point[][]> {
  if (!grid.geographic) return [];
  const continental = grid.x[grid.x.length - 1] - grid.x[0] > 120;
  const lines = await loadCoastlines(continental ? coarseLandUrl : fineLandUrl).catch(() => []);
  const near = ([x, y]: Point): boolean =>
    Math.abs(x - width / 2) < 300 && Math.abs(y - height / 2) < 200;
  return (grid.x[grid.x.length - 1] > 180 ? [0, 360] : [0])
    .flatMap((turn) => lines.map((line) => line.map(([x, y]) => project(x + turn, y))))
    .filter((line) => line.some(near));
}

/** The shape and direction of events on the ground, all at one size, on a coarse lattice. */
export function ellipsesFor(plane: Plane, { alpha, omega }: MapResult['columns']): Point[][] {
  if (!alpha || !omega) return [];
  const [columns, rows] = [plane.grid.x.length, plane.grid.y.length];
  const wanted = Math.sqrt((plane.width * plane.height) / 170);
  const every = [(wanted * columns) / plane.width, (wanted * rows) / plane.height].map((step) =>
    Math.max(1, Math.round(step)),
  );
  const radius =
    0.42 * Math.min((every[0] * plane.width) / columns, (every[1] * plane.height) / rows);
  const ellipses: Point[][] = [];
  const first = (length: number, step: number): number => (step + (length % step)) >> 1;
  for (let y = first(rows, every[1]); y + every[1] / 2 <= rows; y += every[1]) {
    for (let x = first(columns, every[0]); x + every[0] / 2 <= columns; x += every[0]) {
      const pixel = y * columns + x;
      if (Number.isNaN(alpha[pixel])) continue;
      const [east, north] = centreOf(plane, pixel);
      const along = radius / Math.max(1, alpha[pixel]);
      const [cos, sin] = [Math.cos(-omega[pixel]), Math.sin(-omega[pixel])];
      ellipses.push(
        Array.from({ length: 33 }, (_, i): Point => {
          const u = along * Math.cos((i * Math.PI) / 16);
          const v = along * alpha[pixel] * Math.sin((i * Math.PI) / 16);
          return [east + u * cos - v * sin, north + u * sin + v * cos];
        }),
      );
    }
  }
  return ellipses;
}

/** A window across the date line has two parts. */
export function outlinesOf({ grid, project }: Plane, box: Box): Point[][] {
  const columns = grid.x.length;
  const [south, north] = [
    cellEdges(grid.y, box.y)[0],
    cellEdges(grid.y, box.y + box.height - 1)[1],
  ];
  return [-columns, 0, columns].flatMap((shift) => {
    const [first, last] = [
      Math.max(0, box.x + shift),
      Math.min(columns, box.x + shift + box.width) - 1,
    ];
    if (first > last) return [];
    const [west, east] = [cellEdges(grid.x, first)[0], cellEdges(grid.x, last)[1]];
    return [
      [
        project(west, south),
        project(east, south),
        project(east, north),
        project(west, north),
        project(west, south),
      ],
    ];
  });
}

/** A diagonal stroke through each flagged cell. */
export function hatchingFor({ grid, project }: Plane, map: MapResult): Point[][] {
  return [...map.flags.keys()]
    .filter((pixel) => map.flags[pixel] > 0 && warningsAt(map, pixel).length > 0)
    .map((pixel) => {
      const [west, east] = cellEdges(grid.x, pixel % grid.x.length);
      const [south, north] = cellEdges(grid.y, Math.floor(pixel / grid.x.length));
      return [project(west, south), project(east, north)];
    });
}

export const ringAround = ([x, y]: Point): Point[] =>
  Array.from({ length: 25 }, (_, i) => [
    x + 2.4 * Math.cos((i * Math.PI) / 12),
    y + 2.4 * Math.sin((i * Math.PI) / 12),
  ]);
