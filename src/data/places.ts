/** A table of places to predict at, and a raster that gives a covariate anywhere. */
import { about } from './about';
import { requireGrid } from './dataset';
import { fieldAt } from './fields';
import { sidecarsAmong } from './formats/companions';
import { openKnown, openOther } from './formats/open';
import { extentOf, type Grid, nearestCell } from './grid';
import type { Points } from './points';
import { readDatasets } from './read';
import { Refusal } from './refusal';
import type { ByteSource } from './source';
import type { Stations } from './stations';
import { Listing } from './tables/listing';
import { isTable, shelve } from './tables/shelf';

/** In the table's order, and in the coordinates of the stations that it is `like`. */
export function readPlaces(source: ByteSource, like: Stations): Promise<Stations> {
  return about(source.name, async () => {
    const [sidecars, listed] = [sidecarsAmong([source]), { ...source, listsSites: true as const }];
    const options = { coordinates: like.geographic ? ('degrees' as const) : ('plane' as const) };
    const sheets =
      (await openKnown({ source, member: false }, sidecars)) ??
      (await openOther(source, sidecars, options));
    const found = Array.isArray(sheets)
      ? (await shelve(new Map([[listed, sheets]]), options, 0)).sites?.found
      : undefined;
    if (!found) throw new Refusal('it is not a table of places (--places)');
    if (!isTable(found)) throw found.error;
    const listing = new Listing(found, options);
    await listing.read(false);
    const { ids, x, y, covariates } = listing.places();
    return {
      ids,
      x,
      y,
      covariates,
      geographic: like.geographic,
      unit: like.unit,
      projection: like.projection,
    };
  });
}

function covers({ x, y, geographic, lonLat }: Grid, east: number, north: number): boolean {
  if (lonLat) return true;
  const [[west, eastmost], [south, northmost]] = [extentOf(x), extentOf(y)];
  const turned = geographic ? east - 360 * Math.floor((east - west) / 360) : east;
  return turned >= west && turned <= eastmost && north >= south && north <= northmost;
}

/** The raster's first field at each point, or NaN outside it. `geographic` is of the points. */
export async function rasterAt(
  source: ByteSource,
  { x, y }: Points,
  geographic: boolean,
): Promise<Float64Array> {
  const { grid, fields } = requireGrid(await readDatasets([source]));
  if (geographic !== (grid.geographic || Boolean(grid.lonLat)))
    throw new Refusal(
      `${source.name} is not in the stations’ coordinates, which are ${geographic ? 'longitude and latitude' : 'planar'} (--raster).`,
    );
  const field = fieldAt(fields, 0);
  const values = x.map((east, k) =>
    covers(grid, east, y[k]) ? field[nearestCell(grid, east, y[k])] : NaN,
  );
  if (values.every(Number.isNaN))
    throw new Refusal(`${source.name} has no value where the stations are (--raster).`);
  return values;
}
