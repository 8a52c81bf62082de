/** An area from GeoJSON or a shapefile, either of which may be in an archive. */
import { about } from '../about';
import { baseName } from '../cf/container';
import type { Layout } from '../dataset';
import { expand } from '../formats/archives/expand';
import { extensionOf, sidecarsAmong } from '../formats/companions';
import { naming, Refusal, someOf } from '../refusal';
import { type ByteSource, leadOf, textOf } from '../source';
import type { Area } from './area';
import { type Feature, featuresCalled, type Layer, namesOf, tidyName } from './feature';
import { readGeoJson } from './geojson';
import { type Bounds, boundsOf, type Point, widthOf } from './geometry';
import { nearLongitude } from './longitudes';
import { type Placed, placed } from './place';
import { readShapefile } from './shapefile';
import { simplified, sizeOf } from './simplify';
import { isJsonObject, isShapefile } from './sniff';
import { merged } from './union';

const MAX_BYTES = 200e6;
/** A change of size by simplifying that is worth a note. */
const NOTABLE = 0.01;

const stemOf = ({ name }: ByteSource): string => tidyName(baseName(name).replace(/\.\w+$/, ''));

/** Refuses in the words of the readers of data, with the flag before the full stop. */
async function flagged<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal)
      error.message = error.message.replace(/\.$/, `${naming('area')}.`);
    throw error;
  }
}

async function layersOf(source: ByteSource): Promise<{ layers: Layer[]; json: boolean }> {
  const files = (await expand([source])).map((found) => found.source);
  return about(source.name, () => {
    const alone = files.length === 1;
    const named = (pattern: RegExp): ByteSource[] =>
      files.filter(({ name }) => alone || pattern.test(extensionOf(name)));
    const shapes = named(/^shp$/).filter((file) => isShapefile(file.name, leadOf(file, 4)));
    const json = shapes.length === 0;
    const chosen = json
      ? named(/json$/).filter((file) => isJsonObject(new TextDecoder().decode(file.read(0, 4096))))
      : shapes;
    if (chosen.length === 0)
      throw new Refusal(
        'it is neither GeoJSON nor a shapefile, so convert it with "ogr2ogr area.geojson FILE"',
      );
    if (chosen.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES)
      throw new Refusal(`an area may have up to ${MAX_BYTES / 1e6} MB, so save the part you need`);
    const sidecars = sidecarsAmong(files);
    const layers = chosen.map((file) =>
      json ? readGeoJson(stemOf(file), textOf(file)) : readShapefile(stemOf(file), file, sidecars),
    );
    return { layers, json };
  });
}

/** Where the stations are in the coordinates of an area with these bounds. */
function stationsNear(layout: Layout, [west, , east]: Bounds): Point[] {
  if (!('stations' in layout)) return [];
  const { x, y, geographic } = layout.stations;
  return Array.from(x, (one, i): Point => [
    geographic ? nearLongitude(one, (west + east) / 2) : one,
    y[i],
  ]).filter((point) => point.every(Number.isFinite));
}

function describeChoice(used: Feature[], others: number, chosen: boolean): string[] {
  const names = namesOf(used);
  const listed = names.length > 1 ? ` (${someOf(names)})` : '';
  const choose = chosen ? '' : `; one can be chosen by name or number${naming('feature')}`;
  return [
    used.length > 1 && `The area is the union of ${used.length} features${listed}${choose}.`,
    others > 0 && `Features without polygons are left out: ${others} of ${used.length + others}.`,
  ].filter((note) => note !== false);
}

/** `feature` is a name, or a number from 1. Without it, the area is the union of all. */
export async function readArea(
  source: ByteSource,
  layout: Layout,
  feature?: string,
): Promise<{ area: Area; notes: string[] }> {
  const { layers, json } = await flagged(() => layersOf(source));
  const wanted =
    feature === undefined
      ? layers.flatMap((layer) => layer.features)
      : featuresCalled(layers, feature);
  const used = new Set(wanted.filter(({ polygons }) => polygons.length > 0));
  const refusal = (fault: string): Refusal =>
    new Refusal(
      feature === undefined
        ? `${source.name} ${fault}${naming('area')}.`
        : `The feature "${tidyName(feature)}" ${fault}${naming('feature')}.`,
    );
  if (used.size === 0) throw refusal('has no polygons, and points or lines do not enclose an area');

  const parts: Placed[] = [];
  for (const { features, system } of layers) {
    const polygons = features.flatMap((one) => (used.has(one) ? one.polygons : []));
    if (widthOf(boundsOf(polygons)) > 0) parts.push(await placed(polygons, system, json, layout));
  }
  if (new Set(parts.map(({ degrees }) => degrees)).size > 1)
    throw new Refusal(
      `The layers of ${source.name} are in different coordinates, so choose among ${someOf(layers.map(({ name }) => name))}${naming('feature')}.`,
    );
  const whole = merged(parts.flatMap(({ polygons }) => polygons));
  if (!(sizeOf(whole) > 0)) throw refusal('has only polygons that enclose nothing');
  const polygons = simplified(whole, stationsNear(layout, boundsOf(whole)));
  if (polygons.length === 0) throw refusal('is in too many small pieces to be simplified');
  const change = Math.abs(sizeOf(polygons) / sizeOf(whole) - 1);

  const names = namesOf([...used]);
  const notes = [
    ...describeChoice([...used], wanted.length - used.size, feature !== undefined),
    ...new Set(parts.flatMap(({ note }) => note ?? [])),
  ];
  if (change > NOTABLE)
    notes.push(
      `The outline is so intricate that simplifying it changed its size by ${Math.round(100 * change)}%.`,
    );
  const name =
    names.length === 1 ? names[0] : used.size > 1 && feature ? tidyName(feature) : stemOf(source);
  return { area: { name, polygons, degrees: parts[0].degrees }, notes };
}
