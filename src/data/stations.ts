/** Scattered sites. */
import { RADIANS } from '../math/angles';
import { mean } from '../math/summary';
import type { Projection } from './grid';
import { type Points, takePoints } from './points';

export type Covariates = Partial<Record<string, Float64Array>>;

export interface Stations {
  ids: string[];
  /** NaN where a position is unknown. */
  x: Float64Array;
  y: Float64Array;
  /** Whether x and y are longitude and latitude in degrees. */
  geographic: boolean;
  unit: string;
  /** The system of planar x and y, where it has been named. */
  projection?: Projection;
  /** Their longitudes and latitudes on WGS 84 then, which exports give too. */
  degrees?: Points;
  /** The other columns of numbers in a table of sites, by heading. NaN is missing. */
  covariates?: Covariates;
}

/** Longitudes and latitudes, if those are known. */
export const degreesOf = ({ geographic, x, y, degrees }: Stations): Points | undefined =>
  geographic ? { x, y } : degrees;

/** The index of the point nearest (x, y), or −1 if no point has a position. */
export function nearestPoint(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  geographic: boolean,
  x: number,
  y: number,
): number {
  const squeeze = geographic ? Math.cos(y * RADIANS) : 1;
  let [nearest, least] = [-1, Infinity];
  for (let i = 0; i < xs.length; i++) {
    const east = xs[i] - x - (geographic ? 360 * Math.round((xs[i] - x) / 360) : 0);
    const distance = (squeeze * east) ** 2 + (ys[i] - y) ** 2;
    if (distance < least) [nearest, least] = [i, distance];
  }
  return nearest;
}

/** On a sphere of the Earth's mean radius. */
export const EARTH_RADIUS_KM = 6371.0088;

/**
 * `sites` on a plane around the station `centre`, or around their own middle. Longitudes and
 * latitudes become km by the azimuthal equidistant projection.
 */
export function planarPoints(
  stations: Stations,
  sites: readonly number[],
  centre?: number,
): Points {
  const { x, y } = takePoints(stations, sites);
  const middle = takePoints(stations, centre === undefined ? sites : [centre]);
  if (!stations.geographic) {
    const [x0, y0] = [mean(middle.x), mean(middle.y)];
    return { x: x.map((value) => value - x0), y: y.map((value) => value - y0) };
  }
  const [sin, cos] = [Math.sin, Math.cos].map(
    (of) =>
      (degrees: number): number =>
        of(degrees * RADIANS),
  );
  // A mean of directions, which holds across the date line.
  const [lon, lat] = [
    (Math.atan2(mean(middle.x.map(sin)), mean(middle.x.map(cos))) * 180) / Math.PI,
    mean(middle.y),
  ];
  const east = x.map((longitude, i) => cos(y[i]) * sin(longitude - lon));
  const north = x.map(
    (longitude, i) => cos(lat) * sin(y[i]) - sin(lat) * cos(y[i]) * cos(longitude - lon),
  );
  const factors = x.map((longitude, i) => {
    const across = Math.hypot(east[i], north[i]);
    const angle = Math.atan2(
      across,
      sin(lat) * sin(y[i]) + cos(lat) * cos(y[i]) * cos(longitude - lon),
    );
    return across > 0 ? (EARTH_RADIUS_KM * angle) / across : 0;
  });
  return {
    x: east.map((value, i) => value * factors[i]),
    y: north.map((value, i) => value * factors[i]),
  };
}

/** A reader's note. */
export const NO_POSITIONS =
  'The sites have no positions, so add a table of them with a column each for id, longitude and latitude (--sites).';
