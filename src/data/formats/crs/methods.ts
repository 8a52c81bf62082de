/** The common projections, and what each format calls their parameters. */
import type { Method, Parameters, Terms } from './system';

const [CF_LATITUDE, CF_LONGITUDE] = [
  'latitude_of_projection_origin',
  'longitude_of_projection_origin',
];
const [CF_MERIDIAN, CF_PARALLEL] = ['longitude_of_central_meridian', 'standard_parallel'];

const ORIGIN: Terms = {
  latitude: ['latitude_of_origin', 3081, CF_LATITUDE],
  longitude: ['central_meridian', 3080, CF_LONGITUDE],
};
const CENTRE: Terms = {
  latitude: ['latitude_of_center', 3089, CF_LATITUDE],
  longitude: ['longitude_of_center', 3088, CF_LONGITUDE],
};
const MERIDIAN: Terms = { longitude: ['central_meridian', 3080, CF_MERIDIAN] };
const SCALE: Terms = { scale: ['scale_factor', 3092, 'scale_factor_at_projection_origin'] };
const PARALLEL: Terms = { parallel: ['standard_parallel_1', 3078, CF_PARALLEL] };
const PARALLELS: Terms = { ...PARALLEL, parallel2: ['standard_parallel_2', 3079, CF_PARALLEL] };
const CONE: Terms = {
  ...PARALLELS,
  latitude: ['latitude_of_center', 3081, CF_LATITUDE],
  longitude: ['longitude_of_center', 3080, CF_MERIDIAN],
};

/** As in GeoTIFF, its latitude is that of true scale, or the pole if there is a scale factor. */
export const POLAR: Method = {
  wkt: 'Polar_Stereographic',
  aliases: /^(polarstereographicvariant[ab]|stereographic(north|south)pole)$/,
  code: 15,
  cf: 'polar_stereographic',
  terms: {
    ...ORIGIN,
    ...SCALE,
    longitude: ['central_meridian', 3095, 'straight_vertical_longitude_from_pole'],
  },
};

/** Where two share a name, the one with a standard parallel comes first. */
export const METHODS: Method[] = [
  {
    wkt: 'Transverse_Mercator',
    aliases: /^gausskruger$/,
    code: 1,
    cf: 'transverse_mercator',
    terms: {
      ...ORIGIN,
      ...MERIDIAN,
      scale: ['scale_factor', 3092, 'scale_factor_at_central_meridian'],
    },
  },
  {
    wkt: 'Mercator_2SP',
    aliases: /^mercator(variantb)?$/,
    code: 7,
    cf: 'mercator',
    terms: { longitude: ORIGIN.longitude, ...PARALLEL },
  },
  {
    wkt: 'Mercator_1SP',
    aliases: /^mercator(varianta)?$/,
    code: 7,
    cf: 'mercator',
    terms: { longitude: ORIGIN.longitude, ...SCALE },
  },
  {
    wkt: 'Lambert_Conformal_Conic_2SP',
    aliases: /^lambert(conformalconic|conicconformal2sp)$/,
    code: 8,
    cf: 'lambert_conformal_conic',
    terms: {
      ...PARALLELS,
      latitude: ['latitude_of_origin', 3085, CF_LATITUDE],
      longitude: ['central_meridian', 3084, CF_MERIDIAN],
    },
  },
  {
    wkt: 'Lambert_Conformal_Conic_1SP',
    aliases: /^lambert(conformalconic|conicconformal1sp)$/,
    code: 9,
    terms: { ...ORIGIN, ...SCALE },
  },
  {
    wkt: 'Lambert_Azimuthal_Equal_Area',
    code: 10,
    cf: 'lambert_azimuthal_equal_area',
    terms: CENTRE,
  },
  {
    wkt: 'Albers_Conic_Equal_Area',
    aliases: /^albers(equalarea)?$/,
    code: 11,
    cf: 'albers_conical_equal_area',
    terms: CONE,
  },
  { wkt: 'Azimuthal_Equidistant', code: 12, cf: 'azimuthal_equidistant', terms: CENTRE },
  { wkt: 'Equidistant_Conic', code: 13, terms: CONE },
  {
    wkt: 'Stereographic',
    code: 14,
    cf: 'stereographic',
    terms: {
      ...SCALE,
      latitude: ['latitude_of_origin', 3089, CF_LATITUDE],
      longitude: ['central_meridian', 3088, CF_LONGITUDE],
    },
  },
  POLAR,
  {
    wkt: 'Oblique_Stereographic',
    aliases: /^doublestereographic$/,
    code: 16,
    terms: { ...ORIGIN, ...SCALE },
  },
  {
    wkt: 'Equirectangular',
    code: 17,
    terms: {
      ...PARALLEL,
      latitude: ['latitude_of_origin', 3089],
      longitude: ['central_meridian', 3088],
    },
  },
  { wkt: 'Cassini_Soldner', aliases: /^cassini$/, code: 18, terms: ORIGIN },
  {
    wkt: 'Orthographic',
    code: 21,
    cf: 'orthographic',
    terms: {
      latitude: ['latitude_of_origin', 3089, CF_LATITUDE],
      longitude: ['central_meridian', 3088, CF_LONGITUDE],
    },
  },
  { wkt: 'Polyconic', aliases: /^americanpolyconic$/, code: 22, terms: ORIGIN },
  { wkt: 'Robinson', code: 23, terms: { longitude: CENTRE.longitude } },
  { wkt: 'Sinusoidal', code: 24, cf: 'sinusoidal', terms: { longitude: CENTRE.longitude } },
  {
    wkt: 'Cylindrical_Equal_Area',
    aliases: /^lambertcylindricalequalarea$/,
    code: 28,
    cf: 'lambert_cylindrical_equal_area',
    terms: { ...MERIDIAN, ...PARALLEL },
  },
];

/** Of the methods that go by one name, that which has a place for the parameters given. */
export function methodAmong(
  methods: Method[],
  { parallel, scale = 1 }: Parameters,
): Method | undefined {
  const byParallel = parallel !== undefined && scale === 1;
  return methods.find(({ terms }) => Boolean(terms.parallel) === byParallel) ?? methods.at(0);
}
