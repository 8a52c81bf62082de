/**
 * A grid's projection in the terms of CF (appendix F) and of GeoTIFF 1.1. What a file gave in one
 * is repeated as it is, and translated into the other for the common projections.
 */
import type { Grid, Properties } from '../grid';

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
  projectedType: 3072,
  citation: 3073,
  projection: 3074,
  transformation: 3075,
  linearUnits: 3076,
} as const;

const USER_DEFINED = 32767;
const WKT_PREFIX = 'ESRI PE String = ';
const WGS84 = { semi_major_axis: [6378137], inverse_flattening: [298.257223563] };
export const LONGITUDE_LATITUDE: Properties = {
  [KEY.modelType]: [2],
  [KEY.geographicType]: [4326],
};

const FALSE_ORIGIN = { false_easting: [3082], false_northing: [3083] };
const PARALLELS = { standard_parallel: [3078, 3079] };

/** By CF name: GeoTIFF's code for the transformation, and the keys for each attribute's values. */
const TRANSFORMATIONS: Record<string, [number, Record<string, number[]>] | undefined> = {
  transverse_mercator: [
    1,
    {
      ...FALSE_ORIGIN,
      longitude_of_central_meridian: [3080],
      latitude_of_projection_origin: [3081],
      scale_factor_at_central_meridian: [3092],
    },
  ],
  lambert_conformal_conic: [
    8,
    {
      ...PARALLELS,
      longitude_of_central_meridian: [3084],
      latitude_of_projection_origin: [3085],
      false_easting: [3086],
      false_northing: [3087],
    },
  ],
  lambert_azimuthal_equal_area: [
    10,
    {
      ...FALSE_ORIGIN,
      longitude_of_projection_origin: [3088],
      latitude_of_projection_origin: [3089],
    },
  ],
  albers_conical_equal_area: [
    11,
    {
      ...FALSE_ORIGIN,
      ...PARALLELS,
      longitude_of_central_meridian: [3080],
      latitude_of_projection_origin: [3081],
    },
  ],
  polar_stereographic: [
    15,
    {
      ...FALSE_ORIGIN,
      straight_vertical_longitude_from_pole: [3095],
      latitude_of_projection_origin: [3081],
      scale_factor_at_projection_origin: [3092],
    },
  ],
};

const UNIT_CODES: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/i, 9001],
  [/^(km|kilomet(er|re)s?)$/i, 9036],
];

const numbersIn = (value: Properties[string] | undefined): number[] =>
  typeof value === 'object' ? value : [];

function keysFromParameters(cf: Properties, unit: string): Properties | undefined {
  const [code, keysOf] = TRANSFORMATIONS[String(cf.grid_mapping_name)] ?? [];
  const units = UNIT_CODES.find(([pattern]) => pattern.test(unit));
  if (!code || !keysOf || !units) return undefined;
  const mapping = { ...cf };
  // GeoTIFF keeps the latitude of true scale where CF keeps the pole.
  if (code === 15 && cf.standard_parallel)
    mapping.latitude_of_projection_origin = cf.standard_parallel;
  const major = numbersIn(cf.semi_major_axis ?? cf.earth_radius).at(0);
  const [inverse = 0] = major ? numbersIn(cf.inverse_flattening) : WGS84.inverse_flattening;
  const radius = major ?? WGS84.semi_major_axis[0];
  const keys: Properties = {
    [KEY.modelType]: [1],
    [KEY.angularUnits]: [9102],
    [KEY.semiMajor]: [radius],
    [KEY.semiMinor]: cf.semi_minor_axis ?? [inverse ? radius * (1 - 1 / inverse) : radius],
    [KEY.transformation]: [code],
    [KEY.linearUnits]: [units[1]],
  };
  for (const key of [
    KEY.geographicType,
    KEY.datum,
    KEY.ellipsoid,
    KEY.projectedType,
    KEY.projection,
  ])
    keys[key] = [USER_DEFINED];
  for (const [name, slots] of Object.entries(keysOf)) {
    const values = numbersIn(mapping[name]);
    if (values.length > 0) slots.forEach((key, i) => (keys[key] = [values.at(i) ?? values[0]]));
  }
  return keys;
}

/** Undefined where GeoTIFF has no way to say it. */
export function geoKeysFor({ geographic, projection, unit }: Grid): Properties | undefined {
  if (geographic) return LONGITUDE_LATITUDE;
  const { cf, geoKeys } = projection ?? {};
  if (!cf) return geoKeys;
  const wkt = cf.crs_wkt ?? cf.spatial_ref;
  const translated = keysFromParameters(cf, unit);
  if (typeof wkt !== 'string' || !wkt.startsWith('PROJC')) return translated;
  // The last authority in the text is that of the whole system, and brings the datum with it.
  const code = /"EPSG", ?"?(\d{4,5})"?\]\]\s*$/.exec(wkt)?.[1];
  if (code && Number(code) < USER_DEFINED && !/^k/i.test(unit))
    return { [KEY.modelType]: [1], [KEY.projectedType]: [Number(code)] };
  return translated ?? { [KEY.modelType]: [USER_DEFINED], [KEY.citation]: WKT_PREFIX + wkt };
}

function mappingFromKeys(keys: Properties): Properties | undefined {
  const [code = USER_DEFINED] = numbersIn(keys[KEY.projectedType]);
  if (code !== USER_DEFINED)
    return { epsg_code: `EPSG:${code}`, srid: `urn:ogc:def:crs:EPSG::${code}` };
  const citation = String(keys[KEY.citation] ?? '');
  if (citation.startsWith(WKT_PREFIX)) return { crs_wkt: citation.slice(WKT_PREFIX.length) };
  const [transformation] = numbersIn(keys[KEY.transformation]);
  const [name, found] =
    Object.entries(TRANSFORMATIONS).find(([, entry]) => entry?.[0] === transformation) ?? [];
  if (!name || !found) return undefined;
  const cf: Properties = { grid_mapping_name: name, ...(!keys[KEY.semiMajor] && WGS84) };
  const figure = {
    semi_major_axis: [KEY.semiMajor],
    semi_minor_axis: [KEY.semiMinor],
    inverse_flattening: [KEY.inverseFlattening],
  };
  for (const [attribute, slots] of Object.entries({ ...figure, ...found[1] })) {
    const values = slots.flatMap((key) => numbersIn(keys[key]));
    if (values.length > 0) cf[attribute] = values;
  }
  const [latitude] = numbersIn(cf.latitude_of_projection_origin);
  if (transformation === 15 && Math.abs(latitude) < 90) {
    delete cf.scale_factor_at_projection_origin;
    Object.assign(cf, {
      standard_parallel: [latitude],
      latitude_of_projection_origin: [90 * Math.sign(latitude)],
    });
  }
  return cf;
}

/** The attributes of a grid mapping variable, or undefined where CF has no way to say it. */
export function gridMappingFor({ geographic, projection }: Grid): Properties | undefined {
  if (geographic)
    return { grid_mapping_name: 'latitude_longitude', ...WGS84, longitude_of_prime_meridian: [0] };
  return projection?.cf ?? (projection?.geoKeys && mappingFromKeys(projection.geoKeys));
}
