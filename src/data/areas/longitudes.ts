/** Polygons in degrees, where x and x + 360 are one place. */
import type { Ring } from './area';
import { type Bounds, boundsOf, moved, type Point, type Polygon, signedArea } from './geometry';

export const nearLongitude = (longitude: number, near: number): number =>
  longitude - 360 * Math.round((longitude - near) / 360);

/** Each polygon, at every turn of the globe at which it meets the longitudes of `bounds`. */
export const copiesOver = (polygons: Polygon[], [west, , east]: Bounds): Polygon[] =>
  polygons.flatMap((polygon) => {
    const [least, , most] = boundsOf([polygon]);
    const copies: Polygon[] = [];
    for (let turns = Math.ceil((west - most) / 360); least + 360 * turns <= east; turns++)
      copies.push(...moved([polygon], ([x, y]) => [x + 360 * turns, y]));
    return copies;
  });

/** GeoJSON's edges are straight however long, so only one this long is taken to jump the seam. */
const JUMP = 270;

function unbrokenRing(ring: Ring): Ring {
  let [shift, wholeTurn] = [0, false];
  const path = [...ring, ring[0]].map(([x, y], i): Point => {
    const step = i > 0 ? x - ring[i - 1][0] : 0;
    if (Math.abs(step) > JUMP) shift -= 360 * Math.sign(step);
    wholeTurn ||= Math.abs(step) > 359.99;
    return [x + shift, y];
  });
  // A band around the globe has an edge from one side of the map to the other, and means it.
  if (wholeTurn && (shift !== 0 || Math.abs(signedArea(path)) < 1e-9)) return ring;
  if (shift === 0) return path.slice(0, -1);
  const [, south, , north] = boundsOf([[ring]]);
  const pole = south + north > 0 ? 90 : -90;
  return [...path, [ring[0][0] + shift, pole], [ring[0][0], pole]];
}

/** Without jumps at the date line. A ring around a pole is closed through the pole. */
export const unbroken = (polygons: Polygon[]): Polygon[] =>
  polygons.map((polygon) => {
    const [outer, ...holes] = polygon.map(unbrokenRing);
    const bounds = boundsOf([[outer]]);
    return [outer, ...holes.flatMap((hole) => copiesOver([[hole]], bounds).flat())];
  });
