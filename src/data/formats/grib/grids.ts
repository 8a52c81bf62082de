/** The grids that are read, as both editions describe them, and those that are not. */
import { wrapIndex } from '../../fields';
import { Refusal } from '../../refusal';
import type { Datum } from '../crs/system';
import type { Cone } from './conformal';
import { damaged, REMEDIES, Unsupported } from './field';

type LonLat = [lon: number, lat: number];

export interface Angular {
  last: LonLat;
  /** The smallest angle that the message can state. */
  precision: number;
  /** Of a Gaussian grid, the parallels between a pole and the equator. */
  parallels?: number;
  southPole?: LonLat;
}

export interface Planar {
  cone: Cone;
  earth: Datum;
  /** In metres. */
  steps: [number, number];
}

export type Geometry = { width: number; height: number; scanning: number; first: LonLat } & (
  Angular | Planar
);

export const SCANNING = { westward: 128, northward: 64, byColumn: 32, alternating: 16 };

const MAX_POINTS = 1e8;
const MAX_SIDE = 1e5;

export const reducedGrid = (gaussian: boolean): Unsupported =>
  gaussian
    ? new Unsupported('a reduced Gaussian grid', REMEDIES.regular)
    : otherGrid('a reduced latitude–longitude grid');

export const mercatorGrid = (): Unsupported => new Unsupported('a Mercator grid', REMEDIES.geotiff);

export const spectralGrid = (): Unsupported =>
  new Unsupported('spherical harmonics', REMEDIES.spectral);

export const otherGrid = (kind: string): Unsupported => new Unsupported(kind, REMEDIES.download);

export function checked(geometry: Geometry): Geometry {
  const { width, height, scanning } = geometry;
  if (width * height === 0) throw damaged('an empty grid');
  if (width * height > MAX_POINTS || Math.max(width, height) > MAX_SIDE)
    throw new Refusal(
      `its grid of ${width} × ${height} points is beyond the limit for GRIB, of ${MAX_POINTS / 1e6} million in all and ${MAX_SIDE.toLocaleString('en')} a side`,
    );
  if (scanning % 16) throw otherGrid('staggered rows');
  return geometry;
}

/** The same for one grid in either edition, though they state longitudes differently. */
export function gridKey(geometry: Geometry): string {
  const stated = ([lon, lat]: LonLat): string =>
    `${wrapIndex(lon, 360).toFixed(3)} ${lat.toFixed(3)}`;
  const ends = { first: stated(geometry.first), last: 'last' in geometry && stated(geometry.last) };
  return JSON.stringify({ ...geometry, ...ends, precision: 0 });
}
