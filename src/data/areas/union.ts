/** Merges polygons, so that the borders between them take no room in a link. */
import { FillRule, type Path64, union } from 'clipper2-ts';
import type { Ring } from './area';
import { boundsOf, nested, type Polygon, signedArea, widthOf } from './geometry';

/** Clipper works in whole numbers, whose products must be exact in a double. */
const DIGITS = 7;

export function merged(polygons: Polygon[]): Polygon[] {
  const bounds = boundsOf(polygons);
  const [west, south] = bounds;
  const step = widthOf(bounds) / 10 ** DIGITS;
  const pathOf = (ring: Ring, place: number): Path64 => {
    const path = ring.map(([x, y]) => ({
      x: Math.round((x - west) / step),
      y: Math.round((y - south) / step),
    }));
    return signedArea(ring) > 0 === (place === 0) ? path : path.reverse();
  };
  const paths = polygons.flatMap((polygon) => polygon.map(pathOf));
  const rings = union(paths, FillRule.NonZero).map((path): Ring =>
    path.map(({ x, y }) => [west + x * step, south + y * step]),
  );
  return nested(
    rings.filter((ring) => signedArea(ring) > 0),
    rings.filter((ring) => signedArea(ring) < 0),
  );
}
