/** The attributes of a grid mapping: appendix F of the CF conventions. */
import type { Properties } from '../../grid';
import { methodAmong, METHODS, POLAR } from './methods';
import { type Datum, flatteningOf, type Parameters, type System, termsOf, WGS84 } from './system';

/** Some writers give numbers as text. */
function numbersIn(value: Properties[string] | undefined): number[] {
  const numbers = typeof value === 'string' ? value.split(/[\s,]+/).map(parseFloat) : (value ?? []);
  return numbers.filter(Number.isFinite);
}

/** `metres` is the unit of the coordinates, which the false origin shares. */
export function readMapping(cf: Properties, metres: number): System | undefined {
  const first = (...names: string[]): number | undefined =>
    names.flatMap((name) => numbersIn(cf[name])).at(0);
  const parameters: Parameters = {
    latitude: first('latitude_of_projection_origin'),
    // Writers mix these up, and CF 1.11 replaced the first by the last.
    longitude: first(
      'straight_vertical_longitude_from_pole',
      'longitude_of_central_meridian',
      'longitude_of_projection_origin',
    ),
    parallel: first('standard_parallel', 'standard_parallel_1'),
    parallel2: numbersIn(cf.standard_parallel).at(1) ?? first('standard_parallel_2'),
    scale: first('scale_factor_at_central_meridian', 'scale_factor_at_projection_origin'),
    east: first('false_easting'),
    north: first('false_northing'),
  };
  const named = METHODS.filter((method) => method.cf && method.cf === cf.grid_mapping_name);
  const method = methodAmong(named, parameters);
  if (!method) return undefined;
  const { latitude, parallel } = parameters;
  if (method === POLAR && parallel !== undefined)
    Object.assign(parameters, {
      latitude: Math.sign(latitude ?? parallel) * Math.abs(parallel),
      scale: 1,
    });
  else if (method.terms.parallel2) parameters.latitude ??= parallel;
  const radius = first('semi_major_axis', 'earth_radius');
  const shift = numbersIn(cf.towgs84);
  const datum: Datum = {
    ...(radius
      ? {
          radius,
          inverseFlattening:
            first('inverse_flattening') ?? flatteningOf(radius, first('semi_minor_axis')),
        }
      : WGS84),
    meridian: first('longitude_of_prime_meridian'),
    toWgs84: shift.length >= 3 ? shift : undefined,
  };
  return { method, parameters, datum, metres };
}

export const figureOf = ({ radius, inverseFlattening, meridian = 0 }: Datum): Properties => ({
  ...(inverseFlattening
    ? { semi_major_axis: [radius], inverse_flattening: [inverseFlattening] }
    : { earth_radius: [radius] }),
  longitude_of_prime_meridian: [meridian],
});

/** Undefined where CF has no name for the method. */
export function writeMapping(system: System): Properties | undefined {
  const { method, datum, parameters } = system;
  if (!method.cf) return undefined;
  const cf: Properties = { grid_mapping_name: method.cf, ...figureOf(datum) };
  for (const [, value, [, , name]] of termsOf(system))
    if (name) cf[name] = [...numbersIn(cf[name]), value];
  const { latitude = 90 } = parameters;
  if (method === POLAR && Math.abs(latitude) < 90) {
    delete cf.scale_factor_at_projection_origin;
    cf.standard_parallel = [latitude];
    cf.latitude_of_projection_origin = [90 * Math.sign(latitude)];
  }
  return cf;
}
