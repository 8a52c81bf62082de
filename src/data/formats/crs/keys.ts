/** The keys of GeoTIFF 1.1. */
import type { Properties } from '../../grid';
import { methodAmong, METHODS } from './methods';
import { type Datum, flatteningOf, type Parameters, type System, termsOf, WGS84 } from './system';
import { unitOfLength, UNITS } from './units';
import { readWkt, writeWkt } from './wkt';

/** The TIFF tags that hold the values of keys. */
export const GEO_DOUBLES = 34736;
export const GEO_TEXT = 34737;

export const KEY = {
  modelType: 1024,
  rasterType: 1025,
  geographicType: 2048,
  datum: 2050,
  angularUnits: 2054,
  ellipsoid: 2056,
  semiMajor: 2057,
  semiMinor: 2058,
  inverseFlattening: 2059,
  meridian: 2061,
  toWgs84: 2062,
  projectedType: 3072,
  citation: 3073,
  projection: 3074,
  transformation: 3075,
  linearUnits: 3076,
  linearUnitSize: 3077,
} as const;

export const USER_DEFINED = 32767;
const WKT_PREFIX = 'ESRI PE String = ';

export const LONGITUDE_LATITUDE: Properties = {
  [KEY.modelType]: [2],
  [KEY.geographicType]: [4326],
};

/** The value of the first of these keys that is there. */
export const numberAt = (keys: Properties, ...wanted: number[]): number | undefined =>
  wanted.flatMap((key) => (typeof keys[key] === 'object' ? keys[key] : [])).at(0);

export const keysForCode = (code: number): Properties => ({
  [KEY.modelType]: [1],
  [KEY.projectedType]: [code],
});

/** GDAL and ArcGIS take this in place of all other keys. */
export const keysForWkt = (wkt: string): Properties => ({
  [KEY.modelType]: [USER_DEFINED],
  [KEY.citation]: WKT_PREFIX + wkt,
});

export function writeKeys(system: System): Properties {
  const { method, datum, metres } = system;
  const { radius, inverseFlattening } = datum;
  const unit = unitOfLength(metres);
  const keys: Properties = {
    [KEY.modelType]: [1],
    [KEY.angularUnits]: [9102],
    [KEY.semiMajor]: [radius],
    [KEY.semiMinor]: [inverseFlattening ? radius * (1 - 1 / inverseFlattening) : radius],
    [KEY.transformation]: [method.code],
    [KEY.linearUnits]: [unit?.code ?? USER_DEFINED],
    ...(!unit && { [KEY.linearUnitSize]: [metres] }),
  };
  for (const key of [
    KEY.geographicType,
    KEY.datum,
    KEY.ellipsoid,
    KEY.projectedType,
    KEY.projection,
  ])
    keys[key] = [USER_DEFINED];
  for (const [, value, [, key]] of termsOf(system)) keys[key] = [value];
  return keys;
}

/** A system that the keys spell out. Writers differ on which of the keys for an origin they use. */
function readKeys(keys: Properties, metres: number, known?: Datum): System | undefined {
  const at = (...wanted: number[]): number | undefined => numberAt(keys, ...wanted);
  const [radius, shift] = [at(KEY.semiMajor), keys[KEY.toWgs84]];
  const datum: Datum = known ?? {
    ...(radius
      ? {
          radius,
          inverseFlattening: at(KEY.inverseFlattening) ?? flatteningOf(radius, at(KEY.semiMinor)),
        }
      : WGS84),
    meridian: at(KEY.meridian),
    toWgs84: typeof shift === 'object' ? shift : undefined,
  };
  // EPSG numbers the zones of UTM from 16001 in the north, and from 16101 in the south.
  const [, south, zone] = /^16([01])([0-5]\d|60)$/.exec(String(at(KEY.projection))) ?? [];
  const parameters: Parameters = zone
    ? {
        longitude: 6 * Number(zone) - 183,
        scale: 0.9996,
        east: 5e5 / metres,
        north: (1e7 * Number(south)) / metres,
      }
    : {
        latitude: at(3081, 3085, 3089),
        longitude: at(3095, 3080, 3084, 3088),
        parallel: at(3078),
        parallel2: at(3079),
        scale: at(3092, 3093),
        east: at(3082, 3086, 3090),
        north: at(3083, 3087, 3091),
      };
  const code = zone ? 1 : at(KEY.transformation);
  const method = methodAmong(
    METHODS.filter((candidate) => candidate.code === code),
    parameters,
  );
  return method && { method, parameters, datum, metres };
}

/** The length of a projected system's unit, and a grid mapping that names or describes it. */
export async function describeKeys(
  keys: Properties,
): Promise<{ metres?: number; cf?: Properties }> {
  const unit = UNITS.find(({ code }) => code === numberAt(keys, KEY.linearUnits));
  const stated = unit?.metres ?? numberAt(keys, KEY.linearUnitSize);
  const code = numberAt(keys, KEY.projectedType) ?? USER_DEFINED;
  const citation = String(keys[KEY.citation] ?? '');
  if (code === USER_DEFINED && citation.startsWith(WKT_PREFIX)) {
    const wkt = citation.slice(WKT_PREFIX.length);
    return { metres: readWkt(wkt).metres ?? stated, cf: { crs_wkt: wkt } };
  }
  if (numberAt(keys, KEY.projectedType, KEY.transformation, KEY.projection) === undefined)
    return { metres: stated };
  const { datumNumbered, systemNumbered } = await import('./epsg');
  if (code === USER_DEFINED) {
    // The code of a datum is 2000 more than that of its longitudes and latitudes.
    const datum =
      datumNumbered(numberAt(keys, KEY.geographicType)) ??
      datumNumbered((numberAt(keys, KEY.datum) ?? 0) - 2000);
    const system = readKeys(keys, stated ?? 1, datum);
    return { metres: stated ?? 1, cf: system && { crs_wkt: writeWkt(system) } };
  }
  const { metres: usual, system } = systemNumbered(code);
  const metres = stated ?? usual;
  if (system && metres && Math.abs(metres / system.metres - 1) > 1e-8) {
    const { east = 0, north = 0 } = system.parameters;
    const ratio = system.metres / metres;
    const parameters = { ...system.parameters, east: east * ratio, north: north * ratio };
    return {
      metres,
      cf: { crs_wkt: writeWkt({ ...system, parameters, metres, code: undefined }) },
    };
  }
  const names = { epsg_code: `EPSG:${code}`, srid: `urn:ogc:def:crs:EPSG::${code}` };
  return { metres, cf: { ...names, ...(system && { crs_wkt: writeWkt(system) }) } };
}
