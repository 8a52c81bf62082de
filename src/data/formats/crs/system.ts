/** A projected coordinate system in no format's terms. */

/** Angles in degrees, and the false origin in the system's own unit. */
export const PARAMETERS = [
  'latitude',
  'longitude',
  'parallel',
  'parallel2',
  'scale',
  'east',
  'north',
] as const;
export type Parameter = (typeof PARAMETERS)[number];
export type Parameters = Partial<Record<Parameter, number>>;

export interface Datum {
  name?: string;
  /** EPSG's code for longitudes and latitudes on it. */
  code?: number;
  radius: number;
  /** Zero for a sphere. */
  inverseFlattening: number;
  meridian?: number;
  toWgs84?: number[];
}

export const WGS84: Datum = { radius: 6378137, inverseFlattening: 298.257223563 };

export const flatteningOf = (major: number, minor: number = major): number =>
  major === minor ? 0 : major / (major - minor);

export interface Method {
  /** Its name in well-known text, as GDAL writes it. */
  wkt: string;
  /** What ESRI and EPSG call it, in small letters alone. */
  aliases?: RegExp;
  /** GeoTIFF's code. */
  code: number;
  cf?: string;
  /** For each parameter but the false origin: its name in well-known text, its key, and CF's name. */
  terms: Partial<Record<Parameter, [wkt: string, key: number, cf?: string]>>;
}

export interface System {
  method: Method;
  parameters: Parameters;
  datum: Datum;
  /** The length of its unit. */
  metres: number;
  /** EPSG's code for the whole. */
  code?: number;
}

export type Terms = Method['terms'];

/** The method's parameters, each with what it is when a file leaves it out. */
export function termsOf({
  method,
  parameters,
}: System): [Parameter, number, NonNullable<Terms['east']>][] {
  const keys = method.code === 8 ? [3086, 3087] : [3082, 3083];
  const terms: Terms = {
    ...method.terms,
    east: ['false_easting', keys[0], 'false_easting'],
    north: ['false_northing', keys[1], 'false_northing'],
  };
  const usual: Parameters = { scale: 1, parallel2: parameters.parallel };
  return PARAMETERS.flatMap((name) => {
    const term = terms[name];
    return term ? [[name, parameters[name] ?? usual[name] ?? 0, term]] : [];
  });
}
