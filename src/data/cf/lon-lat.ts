/** Longitude and latitude of each cell, for grids whose own axes are something else. */
import { RADIANS } from '../../math/angles';
import { KM_PER_DEGREE } from '../grid';
import { Refusal } from '../refusal';
import { type Dimension, isLatitude, isLongitude, valuesOf } from './axes';
import { type Container, coordinatesFirst, gridMappingOf, type Variable } from './container';
import { requireReadWhole } from './limits';

/** By the file's own column and row. */
export type LonLat = (column: number, row: number) => [lon: number, lat: number];

async function fromArrays(
  container: Container,
  variable: Variable,
  x: Dimension,
  y: Dimension,
): Promise<LonLat | undefined> {
  const onGrid = coordinatesFirst(container, variable).filter(({ dimensions }) =>
    [x, y].every(({ name }) => dimensions.slice(-2).includes(name)),
  );
  const [lon, lat] = [onGrid.find(isLongitude), onGrid.find(isLatitude)];
  if (!lon || !lat) return undefined;
  requireReadWhole(lon.name, x.length * y.length);
  const [lons, lats] = [await valuesOf(lon, 2), await valuesOf(lat, 2)];
  for (const [coordinate, first] of [
    [lon, lons],
    [lat, lats],
  ] as const) {
    if (
      coordinate.shape.length > 2 &&
      (await valuesOf(coordinate, 2, true)).some((last, i) => Math.abs(last - first[i]) > 1e-3)
    )
      throw new Refusal(
        `its grid moves, since "${coordinate.name}" changes along "${coordinate.dimensions[0]}", so put it on a fixed grid first`,
      );
  }
  const at = (coordinate: Variable, column: number, row: number): number =>
    coordinate.dimensions.at(-1) === x.name ? row * x.length + column : column * y.length + row;
  return (column, row) => [lons[at(lon, column, row)], lats[at(lat, column, row)]];
}

/** CF's rotated_latitude_longitude. */
function fromRotatedPole(
  mapping: Variable | undefined,
  xs: number[],
  ys: number[],
): LonLat | undefined {
  const [poleLon, poleLat] = ['longitude', 'latitude'].map(
    (name) => Number(mapping?.attributes.get(`grid_north_pole_${name}`)) * RADIANS,
  );
  if (Number.isNaN(poleLon + poleLat)) return undefined;
  const turn = Number(mapping?.attributes.get('north_pole_grid_longitude') ?? 0);
  return (column, row) => {
    const [lon, lat] = [(xs[column] - turn) * RADIANS, ys[row] * RADIANS];
    const [forward, east, up] = [
      Math.cos(lat) * Math.cos(lon),
      Math.cos(lat) * Math.sin(lon),
      Math.sin(lat),
    ];
    const turned =
      (Math.atan2(east, Math.sin(poleLat) * forward - Math.cos(poleLat) * up) + poleLon + Math.PI) /
      RADIANS;
    return [
      turned - 360 * Math.round(turned / 360),
      Math.asin(Math.cos(poleLat) * forward + Math.sin(poleLat) * up) / RADIANS,
    ];
  };
}

export async function lonLatOf(
  container: Container,
  variable: Variable,
  { x, y }: { x: Dimension; y: Dimension },
  [xs, ys]: number[][],
): Promise<LonLat | undefined> {
  const mapping = gridMappingOf(container, variable);
  return (await fromArrays(container, variable, x, y)) ?? fromRotatedPole(mapping, xs, ys);
}

/**
 * Axes for a grid that has none: longitude and latitude if its rows and columns follow them, and
 * otherwise kilometres along its middle row and column, signed so that the map is not mirrored.
 */
export function axesFromLonLat(
  lonLat: LonLat,
  width: number,
  height: number,
): { xs: number[]; ys: number[]; geographic: boolean } {
  const row = Array.from({ length: width }, (_, column) => lonLat(column, height >> 1));
  const column = Array.from({ length: height }, (_, rowIndex) => lonLat(width >> 1, rowIndex));
  const straight = [0, height - 1].every((j) =>
    [0, width - 1].every(
      (i) =>
        Math.abs(lonLat(i, j)[0] - row[i][0]) + Math.abs(lonLat(i, j)[1] - column[j][1]) < 1e-4,
    ),
  );
  if (straight)
    return { xs: row.map(([lon]) => lon), ys: column.map(([, lat]) => lat), geographic: true };

  const stepsAlong = (line: [number, number][]): [number, number][] =>
    line.slice(1).map(([lon, lat], i) => {
      const east = lon - line[i][0] - 360 * Math.round((lon - line[i][0]) / 360);
      return [east * Math.cos(lat * RADIANS) * KM_PER_DEGREE, (lat - line[i][1]) * KM_PER_DEGREE];
    });
  const [across, up] = [stepsAlong(row), stepsAlong(column)];
  const [[ax, ay], [ux, uy]] = [
    across.at(across.length >> 1) ?? [1, 0],
    up.at(up.length >> 1) ?? [0, 1],
  ];
  const xSign = ax < 0 ? -1 : 1;
  const distances = (steps: [number, number][], sign: number): number[] => {
    let total = 0;
    return [0, ...steps.map((step) => Number((total += sign * Math.hypot(...step)).toFixed(3)))];
  };
  return {
    xs: distances(across, xSign),
    ys: distances(up, ax * uy - ay * ux < 0 ? -xSign : xSign),
    geographic: false,
  };
}
