/** GeoJSON, as in RFC 7946, and with the `crs` member of the specification before it. */
import { Refusal } from '../refusal';
import type { Ring } from './area';
import type { Feature, Layer } from './feature';
import type { Point, Polygon } from './geometry';

const membersOf = (value: unknown): Record<string, unknown> =>
  typeof value === 'object' && value ? (value as Record<string, unknown>) : {};

function listOf(value: unknown): unknown[] {
  if (!Array.isArray(value))
    throw new Refusal('it is GeoJSON with something else where a list belongs');
  return value;
}

function pointOf(position: unknown): Point {
  const [x, y] = listOf(position);
  if (typeof x !== 'number' || typeof y !== 'number' || !Number.isFinite(x + y))
    throw new Refusal('it has a position that is not two numbers');
  return [x, y];
}

function polygonOf(coordinates: unknown): Polygon[] {
  const rings = listOf(coordinates).map((ring): Ring => listOf(ring).map(pointOf));
  return rings[0]?.length >= 3 ? [rings.filter((ring) => ring.length >= 3)] : [];
}

function polygonsOf(geometry: unknown): Polygon[] {
  const { type, coordinates, geometries } = membersOf(geometry);
  if (type === 'Polygon') return polygonOf(coordinates);
  if (type === 'MultiPolygon') return listOf(coordinates).flatMap(polygonOf);
  return type === 'GeometryCollection' ? listOf(geometries).flatMap(polygonsOf) : [];
}

function featureOf(value: unknown): Feature {
  const { type, geometry, properties, id } = membersOf(value);
  return {
    polygons: polygonsOf(type === 'Feature' ? geometry : value),
    properties: Object.entries({ id, ...membersOf(properties) }).flatMap(
      ([key, held]): Feature['properties'] =>
        typeof held === 'string' || typeof held === 'number' ? [[key, String(held)]] : [],
    ),
  };
}

function systemOf(crs: unknown): string | undefined {
  const { name, code } = membersOf(membersOf(crs).properties);
  if (typeof name === 'string') return name;
  return typeof code === 'number' || typeof code === 'string' ? `EPSG:${code}` : undefined;
}

export function readGeoJson(name: string, text: string): Layer {
  let root: Record<string, unknown>;
  try {
    root = membersOf(JSON.parse(text));
  } catch (cause) {
    throw new Refusal('it is JSON that is damaged or cut short', { cause });
  }
  const { type, features, geometry, crs } = root;
  if (type === 'Topology') throw new Refusal('it is TopoJSON, so save it as GeoJSON first');
  if (typeof type !== 'string' || !/Feature|Geometry|Polygon|Point|LineString/.test(type))
    throw new Refusal('it is JSON but not GeoJSON');
  return {
    name,
    features: (type === 'FeatureCollection' ? listOf(features) : [root]).map(featureOf),
    system: systemOf(crs ?? membersOf(geometry).crs),
  };
}
