/** Which dimensions of a variable are space and time. */
import { isSince } from '../calendar';
import { baseName, type Container, textAttribute, type Variable } from './container';
import { unpack } from './unpack';

export interface Dimension {
  name: string;
  length: number;
  coordinate: Variable | undefined;
}

export interface Axes {
  all: Dimension[];
  space: { x: Dimension; y: Dimension } | { site: Dimension };
  time: Dimension | undefined;
}

function isAngle(variable: Variable | undefined, units: RegExp, name: RegExp): boolean {
  const standardName = textAttribute(variable, 'standard_name');
  if (
    !variable ||
    standardName.startsWith('grid_') ||
    /^r(lon|lat)$/i.test(baseName(variable.name))
  )
    return false;
  const unitsText = textAttribute(variable, 'units');
  return (
    units.test(unitsText) ||
    ((name.test(baseName(variable.name)) ||
      name.test(standardName) ||
      name.test(textAttribute(variable, 'long_name'))) &&
      /deg|°|^(unknown|none|1)?$/i.test(unitsText))
  );
}

export const isLongitude = (variable: Variable | undefined): boolean =>
  isAngle(
    variable,
    /^(decimal[_ ]?)?(deg(rees?)?|°)[_ ]?e(ast)?$/i,
    /^(nav_|x|station_)?(lon|long|longitude)s?(_\d)?$/i,
  );

export const isLatitude = (variable: Variable | undefined): boolean =>
  isAngle(
    variable,
    /^(decimal[_ ]?)?(deg(rees?)?|°)[_ ]?n(orth)?$/i,
    /^(nav_|x|station_)?(lat|latitude)s?(_\d)?$/i,
  );

export const isTime = (variable: Variable | undefined): boolean =>
  isSince(textAttribute(variable, 'units'));

export const isProjected =
  (axis: 'x' | 'y') =>
  (variable: Variable): boolean =>
    textAttribute(variable, 'standard_name') === `projection_${axis}_coordinate` ||
    (axis === 'x' ? /^(x|easting)$/i : /^(y|northing)$/i).test(baseName(variable.name));

export const isStationId = (variable: Variable): boolean =>
  textAttribute(variable, 'cf_role') === 'timeseries_id';

export const variablesAlong = (container: Container, dimension: string): Variable[] =>
  container.variables.filter(
    ({ dimensions }) => dimensions.length === 1 && dimensions[0] === dimension,
  );

type Role = 'x' | 'y' | 'time' | 'site' | 'other' | undefined;

function roleOf(container: Container, { name: path, coordinate }: Dimension): Role {
  const axis = textAttribute(coordinate, 'axis').toUpperCase();
  const name = baseName(path);
  if (axis === 'T' || isTime(coordinate)) return 'time';
  const along = variablesAlong(container, path);
  if (along.some(isLongitude) && along.some(isLatitude)) return 'site';
  if (along.some(isStationId) || (along.some(isProjected('x')) && along.some(isProjected('y'))))
    return 'site';
  if (isLongitude(coordinate) || axis === 'X') return 'x';
  if (isLatitude(coordinate) || axis === 'Y') return 'y';
  if (/^(n?x|r?lon|longitude|easting|west_east|col(umn)?s?)$/i.test(name)) return 'x';
  if (/^(n?y|r?lat|latitude|northing|south_north|rows?)$/i.test(name)) return 'y';
  if (/^n?_?(station|location|site|gauge|timeseries)/i.test(name)) return 'site';
  if (/^(t|tstep|.*time.*|date|day|month|year)s?$/i.test(name)) return 'time';
  const notSpace =
    /^(expver|p?lev|.*level|depth|height|member|number|ens|realization|step$|lead|lay|bnds|bounds|nv|vertices)/i;
  return axis === 'Z' || notSpace.test(name) ? 'other' : undefined;
}

function coordinateOf(container: Container, name: string): Variable | undefined {
  const along = variablesAlong(container, name);
  const telling = along.filter(
    (variable) => isLongitude(variable) || isLatitude(variable) || isTime(variable),
  );
  return (
    along.find((candidate) => candidate.name === name) ??
    (telling.length === 1 ? telling[0] : undefined)
  );
}

/** Undefined for a variable that is not spread over space. Unmarked dimensions go by the order time, y, x. */
export function axesOf(container: Container, variable: Variable): Axes | undefined {
  const all = variable.dimensions.map((name, i) => ({
    name,
    length: variable.shape[i],
    coordinate: coordinateOf(container, name),
  }));
  const marked = (role: Role): Dimension[] =>
    all.filter((dimension) => roleOf(container, dimension) === role);
  const longest = (some: Dimension[]): Dimension | undefined =>
    some.toSorted((a, b) => b.length - a.length).at(0);
  const unmarked = marked(undefined);
  const site = marked('site').at(0);
  // A series with names along its other dimension is of stations.
  if (
    !site &&
    all.length === 2 &&
    marked('time').length === 1 &&
    unmarked.length === 1 &&
    container.labels?.(unmarked[0].name)
  )
    return { all, space: { site: unmarked[0] }, time: marked('time')[0] };
  const x = site ?? marked('x').at(0) ?? unmarked.pop();
  const y = site ?? marked('y').at(0) ?? unmarked.pop();
  const time =
    longest(marked('time')) ??
    longest(unmarked) ??
    all.find(({ name }) => variablesAlong(container, name).some(isTime));
  if (site) return time && { all, space: { site }, time };
  return x && y && { all, space: { x, y }, time };
}

/** Unpacked. */
export async function boxOf(
  variable: Variable,
  start: number[],
  count: number[],
): Promise<Float64Array> {
  const stored = await variable.read(start, count);
  const values = new Float64Array(stored.length);
  unpack(variable, stored, values);
  return values;
}

/** Of a variable with more than `dimensions` of them, only the first slice, or else the last. */
export async function valuesOf(
  variable: Variable,
  dimensions: number = 1,
  last: boolean = false,
): Promise<number[]> {
  const { shape } = variable;
  const count = shape.map((length, i) => (i < shape.length - dimensions ? 1 : length));
  return Array.from(
    await boxOf(
      variable,
      shape.map((length, i) => (last ? length - count[i] : 0)),
      count,
    ),
  );
}

/** Single-precision coordinates as they were typed: 0.1, not 0.10000000149. */
export function asTyped(value: number): number {
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : value;
}

export async function positionsOf({ coordinate, length }: Dimension): Promise<number[]> {
  return coordinate
    ? (await valuesOf(coordinate)).slice(0, length).map(asTyped)
    : Array.from({ length }, (_, i) => i);
}
