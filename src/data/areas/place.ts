/** Brings a file's polygons into coordinates that the data have. */
import { type Layout, sitesOf } from '../dataset';
import { metresIn, unitNamed } from '../formats/crs/units';
import { naming, Refusal } from '../refusal';
import { describeBounds, extentIn, hasDegrees, lacksDegrees } from './extent';
import {
  areDegrees,
  type Bounds,
  boundsOf,
  densified,
  moved,
  type Polygon,
  ringAround,
  widthOf,
} from './geometry';
import { copiesOver, nearLongitude, unbroken } from './longitudes';
import { conversion, DEGREES, type Reference, referenceOf, referenceOfLayout } from './systems';

export interface Placed {
  polygons: Polygon[];
  degrees: boolean;
  note?: string;
}

/** An edge as long as the area is wide is projected in this many pieces. */
const PIECES = 64;

/** How much of the polygons' bounding box is within the data's. */
function shareOver({ polygons, degrees }: Placed, layout: Layout): number {
  const extent = extentIn(layout, degrees);
  const box = [[ringAround(boundsOf(polygons))]];
  const along = (bounds: Bounds, axis: number): number => {
    const [low, high] = [bounds[axis], bounds[axis + 2]];
    return (
      Math.max(0, Math.min(high, extent[axis + 2]) - Math.max(low, extent[axis])) / (high - low)
    );
  };
  return (degrees ? copiesOver(box, extent) : box)
    .map((copy) => boundsOf([copy]))
    .reduce((sum, bounds) => sum + (along(bounds, 0) * along(bounds, 1) || 0), 0);
}

/** The first that lies over the data about as well as any does. */
function likeliest(readings: Placed[], layout: Layout): Placed | undefined {
  const shares = readings.map((reading) => shareOver(reading, layout));
  return readings.at(shares.findIndex((share) => share >= Math.max(...shares) / 2));
}

const scaled = (polygons: Polygon[], factor: number, note: string): Placed => ({
  polygons: moved(polygons, ([x, y]) => [x * factor, y * factor]),
  degrees: false,
  note,
});

/** Undefined unless the data are in degrees or in a known projection, and the file's is known too. */
async function projected(
  polygons: Polygon[],
  from: Reference,
  layout: Layout,
): Promise<Placed | undefined> {
  const degrees = hasDegrees(layout);
  const to = degrees ? { ...DEGREES, stretch: 1 } : await referenceOfLayout(layout);
  const convert = to && (await conversion(from, to));
  if (!to || !convert) return undefined;
  const whole = from.geographic ? unbroken(polygons) : polygons;
  if (from.geographic && degrees) {
    // Only the datum changes, and proj4 would fold longitudes beyond 180.
    const shifted = moved(whole, (point) => {
      const [x, y] = convert(point);
      return [nearLongitude(x, point[0]), y];
    });
    return { polygons: shifted, degrees };
  }
  const converted = moved(densified(whole, widthOf(boundsOf(whole)) / PIECES), (point) => {
    const [x, y] = convert(point);
    return [x / to.stretch, y / to.stretch];
  });
  return { polygons: degrees ? unbroken(converted) : converted, degrees };
}

const isFinite = ({ polygons }: Placed): boolean =>
  polygons.every((polygon) =>
    polygon.every((ring) => ring.every(([x, y]) => Number.isFinite(x + y))),
  );

/** Ways to take the numbers as the data's own x and y. `metres` is their unit, if that is known. */
function onPlane(polygons: Polygon[], layout: Layout, why: string, metres?: number): Placed[] {
  const { geographic, unit } = sitesOf(layout);
  if (geographic) return [];
  const own = metresIn(unit);
  const taken = `${why}, so the area is taken to be in the data’s own x and y`;
  const inUnit = (length: number, target: number): Placed =>
    scaled(
      polygons,
      length / target,
      length === target
        ? `${taken}.`
        : `${taken}, but in ${unitNamed(length) || 'its own unit'} where they are in ${unitNamed(target) || unit}.`,
    );
  if (metres && own) return [inUnit(metres, own)];
  if (metres) return [metres, 1, 1000].map((target) => inUnit(metres, target));
  return own
    ? [own, 1, 1000].map((length) => inUnit(length, own))
    : [inUnit(1, 1), inUnit(1, 1000)];
}

/** `system` is what the file says of its coordinates. With `usuallyDegrees`, those need no remark. */
export async function placed(
  polygons: Polygon[],
  system: string | undefined,
  usuallyDegrees: boolean,
  layout: Layout,
): Promise<Placed> {
  const bounds = boundsOf(polygons);
  const refusal = (reason: string): Refusal => new Refusal(`${reason}${naming('area')}.`);
  const stated = system ? await referenceOf(system) : undefined;
  const spans = `The area spans ${describeBounds(bounds, false)}`;
  if (stated && (!stated.geographic || areDegrees(bounds))) {
    const found = await projected(polygons, stated, layout);
    if (found && isFinite(found)) return found;
    if (found) throw refusal(`${spans}, part of which has no place in the projection`);
    const why = hasDegrees(layout)
      ? 'The area’s projection is not one that Tailmap knows'
      : 'The data and the area cannot be matched by their projections';
    const plane = stated.metres && likeliest(onPlane(polygons, layout, why, stated.metres), layout);
    if (plane) return plane;
    if (stated.metres) throw refusal(`${why}, so save it in longitude and latitude`);
  }

  const why = system
    ? 'The area’s coordinate system cannot be used as it is stated'
    : 'The area’s file names no coordinate system';
  const asDegrees = areDegrees(bounds) ? await projected(polygons, DEGREES, layout) : undefined;
  const note =
    usuallyDegrees && !system ? undefined : `${why}, so it is taken as longitude and latitude.`;
  const readings = [
    ...(asDegrees && isFinite(asDegrees) ? [{ ...asDegrees, note }] : []),
    ...onPlane(polygons, layout, why),
  ];
  const found = likeliest(readings, layout);
  if (!found) {
    const [west, south, east, north] = bounds;
    const advice = areDegrees([south, west, north, east])
      ? 'its longitude and latitude may be swapped'
      : 'save it in degrees, or as a zipped shapefile with its .prj file';
    throw refusal(`${spans}, which are not longitudes and latitudes, so ${advice}`);
  }
  const saysDegrees = areDegrees(bounds) && (stated?.geographic ?? usuallyDegrees);
  if (saysDegrees && !asDegrees && shareOver(found, layout) === 0) throw lacksDegrees();
  return found;
}
