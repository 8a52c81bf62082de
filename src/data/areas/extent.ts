/** Where the data are, in the coordinates of an area. */
import { type Layout, sitesOf } from '../dataset';
import { extentOf } from '../grid';
import { naming, Refusal } from '../refusal';
import { type Bounds, boundsOf, type Point } from './geometry';
import { nearLongitude } from './longitudes';

export function hasDegrees(layout: Layout): boolean {
  const { geographic, lonLat } = sitesOf(layout);
  return geographic || Boolean(lonLat);
}

/** Of the cells' edges, but of their centres where `degrees` come from `lonLat`. */
export function extentIn(layout: Layout, degrees: boolean): Bounds {
  const { x, y, lonLat, kind } = sitesOf(layout);
  if (degrees && lonLat) {
    const { lon, lat } = lonLat;
    const middle = lon[(y.length >> 1) * x.length + (x.length >> 1)] || 0;
    return boundsOf([[Array.from(lon, (one, i): Point => [nearLongitude(one, middle), lat[i]])]]);
  }
  if (kind === 'stations') return boundsOf([[Array.from(x, (one, i): Point => [one, y[i]])]]);
  const [[west, east], [south, north]] = [extentOf(x), extentOf(y)];
  return [west, south, east, north];
}

export function describeBounds(bounds: Bounds, degrees: boolean): string {
  const [west, south, east, north] = bounds.map((value) =>
    Number(value.toPrecision(degrees ? 5 : 7)),
  );
  const [x, y] = degrees ? ['longitude', 'latitude'] : ['x', 'y'];
  const span = (low: number, high: number): string => (low < high ? `${low} to ${high}` : `${low}`);
  return `${x} ${span(west, east)} and ${y} ${span(south, north)}`;
}

export const lacksDegrees = (): Refusal =>
  new Refusal(
    `The area is in longitude and latitude, which the data do not have, so give it in their own x and y${naming('area')}.`,
  );
