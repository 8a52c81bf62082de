/** Finds the site that a user names by a position or an id. */
import { siteCount, type Sites, sitesOf, placeOf } from '../data/dataset';
import { cellCount } from '../data/fields';
import { Refusal, someOf } from '../data/refusal';
import { RADIANS } from '../math/angles';
import type { Data } from './data';

export interface SiteChoice {
  /** For a method on one series, the site nearest this longitude and latitude, or x and y. */
  at?: readonly number[];
  /** Or the station with this id. */
  site?: string;
}

/** As `--at` takes it. */
export const placeText = (sites: Sites, site: number): string =>
  placeOf(sites, site)
    .map((value) => Number(value.toPrecision(7)))
    .join(', ');

/** A point that is far from every site was probably given in other coordinates. */
function requireNear(sites: Sites, [x, y]: readonly number[], site: number): void {
  const { lonLat, size, kind } = sites;
  const degrees = sites.geographic || Boolean(lonLat);
  const [x0, y0] = placeOf(sites, site);
  const from = ([east, north]: number[]): number => {
    const across = degrees
      ? (east - x0 - 360 * Math.round((east - x0) / 360)) * Math.cos(y0 * RADIANS)
      : east - x0;
    return Math.hypot(across, north - y0) || 0;
  };
  const [column, count] = [site % size.width, cellCount(size)];
  // On a grid, within a cell. Among stations, within their own extent.
  const others =
    kind === 'grid'
      ? [
          column > 0 ? site - 1 : site,
          column < size.width - 1 ? site + 1 : site,
          site - size.width,
          site + size.width,
        ].filter((at) => at >= 0 && at < count)
      : [...Array(count).keys()];
  const reach = others.reduce((most, at) => Math.max(most, from(placeOf(sites, at))), 0);
  if (reach > 0 && from([x, y]) > 1.5 * reach)
    throw new Refusal(
      `${x}, ${y} is outside the data, whose nearest site is at ${placeText(sites, site)} in ${degrees ? 'degrees' : sites.unit} (--at).`,
    );
}

function siteAt({ dataset, analyser }: Data, at: readonly number[]): number {
  if (!(Array.isArray(at) && at.length === 2 && at.every(Number.isFinite)))
    throw new Refusal('A position must be two numbers, x and y (--at).');
  const [x, y] = at as number[];
  const site = analyser.siteNearest(x, y);
  if (site === -1) throw new Refusal('The sites have no positions, so --at needs --sites.');
  requireNear(sitesOf(dataset), [x, y], site);
  return site;
}

function siteNamed({ dataset }: Data, id: string): number {
  const { idOf } = sitesOf(dataset);
  if (!idOf) throw new Refusal('A grid’s cells have no ids, so give --at in place of --site.');
  const ids = Array.from({ length: siteCount(dataset) }, (_, site) => idOf(site));
  if (ids.includes(String(id))) return ids.indexOf(String(id));
  throw new Refusal(`There is no station "${id}" among ${someOf(ids)} (--site).`);
}

/** Undefined if none is named. */
export function siteChosen(data: Data, { at, site }: SiteChoice): number | undefined {
  if (at !== undefined && site !== undefined)
    throw new Refusal('One site is fitted, so leave out --at or --site.');
  if (at !== undefined) return siteAt(data, at);
  return site === undefined ? undefined : siteNamed(data, site);
}
