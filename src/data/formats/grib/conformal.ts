/**
 * Lambert's conformal cone on an ellipsoid, of which the polar stereographic plane is the limit.
 * Angles are in degrees, and x and y in the unit of the radius.
 */
import { RADIANS } from '../../../math/angles';
import type { Datum } from '../crs/system';

export interface Cone {
  /** Where the scale is true. */
  parallels: [number, number];
  meridian: number;
  /** The latitude at which y is zero. For the polar plane it is ±90. */
  origin: number;
}

export interface Projector {
  forward: (lon: number, lat: number) => [x: number, y: number];
  inverse: (x: number, y: number) => [lon: number, lat: number];
}

export const aroundZero = (angle: number): number => angle - 360 * Math.floor((angle + 180) / 360);

export function projectorOf({ parallels, meridian, origin }: Cone, earth: Datum): Projector {
  const flattening = earth.inverseFlattening && 1 / earth.inverseFlattening;
  const e = Math.sqrt(flattening * (2 - flattening));
  // A southern cone is worked out as its mirror image.
  const side = Math.sign(parallels[0] + parallels[1]);
  const bulge = (phi: number): number => Math.exp(e * Math.atanh(e * Math.sin(phi)));
  const t = (phi: number): number => Math.tan(Math.PI / 4 - phi / 2) * bulge(phi);
  const m = (phi: number): number => Math.cos(phi) / Math.sqrt(1 - (e * Math.sin(phi)) ** 2);
  // The ratio of m to t has a limit at the pole, which is approached but not reached.
  const [first, second] = parallels.map((lat) => Math.min(side * lat, 90 - 1e-5) * RADIANS);
  const secant = Math.log(m(first) / m(second)) / Math.log(t(first) / t(second));
  const n = Math.abs(origin) === 90 ? 1 : first === second ? Math.sin(first) : secant;
  const scale = (earth.radius * m(first)) / (n * t(first) ** n);
  const distance = (lat: number): number => scale * t(side * lat * RADIANS) ** n;
  const apex = distance(origin);
  return {
    forward: (lon, lat): [number, number] => {
      const [rho, theta] = [distance(lat), n * aroundZero(lon - meridian) * RADIANS];
      return [rho * Math.sin(theta), side * (apex - rho * Math.cos(theta))];
    },
    inverse: (x, y): [number, number] => {
      const below = apex - side * y;
      const target = (Math.hypot(x, below) / scale) ** (1 / n);
      let phi = 0;
      for (let i = 0; i < (e ? 5 : 1); i++) phi = Math.PI / 2 - 2 * Math.atan(target / bulge(phi));
      return [aroundZero(meridian + Math.atan2(x, below) / n / RADIANS), (side * phi) / RADIANS];
    },
  };
}
