/** A variable's grid or stations, cropped to a box. */
import type { Layout } from '../dataset';
import { wrapIndex } from '../fields';
import type { Grid, Projection } from '../grid';
import { Refusal } from '../refusal';
import { arrangeAxis, arrangeLongitudes } from './arrange';
import {
  asTyped,
  type Axes,
  type Dimension,
  isLatitude,
  isLongitude,
  positionsOf,
  valuesOf,
  variablesAlong,
} from './axes';
import { type Container, gridMappingOf, textAttribute, type Variable } from './container';
import { axesFromLonLat, type LonLat, lonLatOf } from './lon-lat';

export interface Space {
  layout: Layout;
  /** For each spatial dimension, what each of its indices adds to a site's number, or −1. */
  offsets: Map<Dimension, Int32Array>;
  notes: string[];
}

interface Bounds {
  hasX: (x: number) => boolean;
  hasY: (y: number) => boolean;
}

function boundsOf(box: number[] | undefined, geographic: boolean): Bounds {
  if (!box) return { hasX: () => true, hasY: () => true };
  const [west, south, east, north] = box;
  const span = east < west ? east - west + 360 : east - west;
  return {
    hasX: (x) =>
      geographic ? wrapIndex(x - west + 1e-9, 360) <= span + 2e-9 : x >= west && x <= east,
    hasY: (y) => y >= south && y <= north,
  };
}

function nothingInside(coordinates: number[][] | undefined): Refusal {
  const spans = coordinates?.map((values) => {
    const known = Float64Array.from(values).filter(Number.isFinite).sort();
    return known.length > 0 ? `${known[0]} to ${known[known.length - 1]}` : 'unknown';
  });
  return new Refusal(
    `nothing in it lies inside the box${spans ? `, since its x is ${spans[0]} and its y ${spans[1]}` : ''}`,
  );
}

/** The columns and rows that reach into the box. */
function linesInside(
  lonLat: LonLat,
  width: number,
  height: number,
  { hasX, hasY }: Bounds,
): Set<number>[] {
  const [columns, rows] = [new Set<number>(), new Set<number>()];
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const [lon, lat] = lonLat(column, row);
      if (!hasX(lon) || !hasY(lat)) continue;
      columns.add(column);
      rows.add(row);
    }
  }
  return [columns, rows];
}

function projectionOf(container: Container, variable: Variable): Projection | undefined {
  const mapping = gridMappingOf(container, variable);
  if (!mapping) return container.projection;
  // GDAL's GeoTransform describes the file's own rows and columns, and would misplace a crop.
  const kept = [...mapping.attributes].filter(([name]) => /^[a-z]\w*$/.test(name));
  return {
    cf: Object.fromEntries(
      kept.map(([name, value]) => [name, typeof value === 'string' ? value : [...value]]),
    ),
  };
}

async function gridSpace(
  container: Container,
  variable: Variable,
  axes: { x: Dimension; y: Dimension },
  box?: number[],
): Promise<Space> {
  const notes: string[] = [];
  let [xs, ys] = [await positionsOf(axes.x), await positionsOf(axes.y)];
  let geographic = isLongitude(axes.x.coordinate) && isLatitude(axes.y.coordinate);
  let unit = textAttribute(axes.x.coordinate, 'units') || 'units';
  let lonLat = geographic ? undefined : await lonLatOf(container, variable, axes, [xs, ys]);
  const unplaced = !axes.x.coordinate || !axes.y.coordinate || ['units', '1'].includes(unit);
  const derived = lonLat && unplaced ? axesFromLonLat(lonLat, xs.length, ys.length) : undefined;
  if (derived && [...derived.xs, ...derived.ys].every(Number.isFinite)) {
    [xs, ys, geographic, unit] = [
      derived.xs.map(asTyped),
      derived.ys.map(asTyped),
      derived.geographic,
      'km',
    ];
    if (geographic) lonLat = undefined;
    else
      notes.push(
        'The grid is curved, so it is drawn in its own plane, with the spacing of its middle row and column and angles measured from its rows.',
      );
  } else if (!axes.x.coordinate || !axes.y.coordinate) {
    unit = 'cells';
    notes.push('The rows and columns have no coordinates of their own, so distances are in cells.');
  }
  if (geographic && ys.some((latitude) => Math.abs(latitude) > 90.001)) {
    throw new Refusal(`the latitudes in "${axes.y.name}" go beyond the poles`);
  }

  const bounds = boundsOf(box, geographic || Boolean(lonLat));
  const [columns, rows] =
    (box && lonLat && linesInside(lonLat, xs.length, ys.length, bounds)) ?? [];
  const keepColumn = (i: number): boolean => columns?.has(i) ?? bounds.hasX(xs[i]);
  const x = (geographic ? arrangeLongitudes : arrangeAxis)(axes.x.name, xs, keepColumn);
  const y = arrangeAxis(axes.y.name, ys, (i) => rows?.has(i) ?? bounds.hasY(ys[i]));
  const width = x.centres.length;
  if (width * y.centres.length === 0) throw nothingInside(lonLat ? undefined : [xs, ys]);
  if (width < xs.filter((_, i) => keepColumn(i)).length)
    notes.push('A meridian that the file gives twice is used once.');

  const grid: Grid = {
    x: x.centres,
    y: y.centres,
    geographic,
    unit: geographic ? 'km' : unit,
    wraps: x.wraps,
  };
  const projection =
    geographic || derived || unit === 'cells' ? undefined : projectionOf(container, variable);
  if (projection) grid.projection = projection;
  if (lonLat) {
    const [lon, lat] = [0, 1].map(() => new Float32Array(width * y.centres.length));
    for (const [row, j] of y.places.entries()) {
      for (const [column, i] of x.places.entries())
        if (i >= 0 && j >= 0) [lon[j * width + i], lat[j * width + i]] = lonLat(column, row);
    }
    grid.lonLat = { lon, lat };
  }
  return {
    layout: { grid },
    offsets: new Map([
      [axes.x, x.places],
      [axes.y, y.places.map((row) => row * width)],
    ]),
    notes,
  };
}

async function stationSpace(container: Container, site: Dimension, box?: number[]): Promise<Space> {
  const along = variablesAlong(container, site.name);
  const named = (pattern: RegExp): Variable | undefined =>
    along.find(({ name }) => pattern.test(name));
  const geographic = along.some(isLongitude) && along.some(isLatitude);
  const coordinates = geographic
    ? [along.find(isLongitude), along.find(isLatitude)]
    : [named(/^(x|easting)$/i), named(/^(y|northing)$/i)];
  const [xs, ys] = await Promise.all(
    coordinates.map(async (coordinate) =>
      coordinate
        ? (await valuesOf(coordinate)).map(asTyped)
        : new Array<number>(site.length).fill(NaN),
    ),
  );
  const numbered = named(/^(station|site|gauge)?_?(id|number)?$/i);
  const ids =
    container.labels?.(site.name) ??
    (numbered ? await valuesOf(numbered) : xs.map((_, i) => i + 1)).map(String);

  const { hasX, hasY } = boundsOf(box, geographic);
  const kept = [...xs.keys()].filter((i) => hasX(xs[i]) && hasY(ys[i]));
  if (kept.length === 0) throw nothingInside([xs, ys]);
  const places = new Int32Array(site.length).fill(-1);
  kept.forEach((from, to) => (places[from] = to));
  const stations = {
    ids: kept.map((i) => ids[i]),
    x: Float64Array.from(kept, (i) =>
      geographic && xs[i] > 180 ? Number((xs[i] - 360).toFixed(9)) : xs[i],
    ),
    y: Float64Array.from(kept, (i) => ys[i]),
    geographic,
    unit: geographic ? 'km' : textAttribute(coordinates[0], 'units') || 'units',
  };
  return { layout: { stations }, offsets: new Map([[site, places]]), notes: [] };
}

export function spaceOf(
  container: Container,
  variable: Variable,
  { space }: Axes,
  box?: number[],
): Promise<Space> {
  return 'site' in space
    ? stationSpace(container, space.site, box)
    : gridSpace(container, variable, space, box);
}
