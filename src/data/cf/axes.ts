/** Which dimensions of a variable are space and time. */
import { type Container, textAttribute, type Variable } from './container';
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

const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

function isAngle(variable: Variable | undefined, units: RegExp, name: RegExp): boolean {
  const standardName = textAttribute(variable, 'standard_name');
  if (!variable || standardName.startsWith('grid_')) return false;
  const unitsText = textAttribute(variable, 'units');
  return (
    units.test(unitsText) ||
    ((name.test(baseName(variable.name)) || name.test(standardName)) &&
      /^(deg|°|$)/i.test(unitsText))
  );
}

export const isLongitude = (variable: Variable | undefined): boolean =>
  isAngle(variable, /^degrees?[_ ]?e(ast)?$/i, /^(nav_|x)?(lon|long|longitude)$/i);

export const isLatitude = (variable: Variable | undefined): boolean =>
  isAngle(variable, /^degrees?[_ ]?n(orth)?$/i, /^(nav_|x)?(lat|latitude)$/i);

export const variablesAlong = (container: Container, dimension: string): Variable[] =>
  container.variables.filter(
    ({ dimensions }) => dimensions.length === 1 && dimensions[0] === dimension,
  );

type Role = 'x' | 'y' | 'time' | 'site' | 'other' | undefined;

function roleOf(container: Container, { name: path, coordinate }: Dimension): Role {
  const axis = textAttribute(coordinate, 'axis').toUpperCase();
  const name = baseName(path);
  if (axis === 'T' || / since /i.test(textAttribute(coordinate, 'units'))) return 'time';
  const along = variablesAlong(container, path);
  if (along.some(isLongitude) && along.some(isLatitude)) return 'site';
  if (isLongitude(coordinate) || axis === 'X') return 'x';
  if (isLatitude(coordinate) || axis === 'Y') return 'y';
  if (/^(n?x|r?lon|longitude|easting|west_east|col(umn)?s?)$/i.test(name)) return 'x';
  if (/^(n?y|r?lat|latitude|northing|south_north|rows?)$/i.test(name)) return 'y';
  if (/^n?_?(station|location|site|gauge|timeseries)/i.test(name)) return 'site';
  if (/^(t|.*time.*|date|day|month|year)s?$/i.test(name)) return 'time';
  const notSpace =
    /^(expver|p?lev|.*level|depth|height|member|number|ens|realization|bnds|bounds|nv|vertices)/i;
  return axis === 'Z' || notSpace.test(name) ? 'other' : undefined;
}

function coordinateOf(container: Container, name: string): Variable | undefined {
  const along = variablesAlong(container, name);
  const telling = along.filter(
    (variable) =>
      isLongitude(variable) ||
      isLatitude(variable) ||
      / since /i.test(textAttribute(variable, 'units')),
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
  const x = site ?? marked('x').at(0) ?? unmarked.pop();
  const y = site ?? marked('y').at(0) ?? unmarked.pop();
  const time = longest(marked('time')) ?? longest(unmarked);
  if (site) return time && { all, space: { site }, time };
  return x && y && { all, space: { x, y }, time };
}

/** Unpacked. Of a variable with more than `dimensions` of them, only the first slice. */
export async function valuesOf(variable: Variable, dimensions: number = 1): Promise<number[]> {
  const { shape } = variable;
  const stored = await variable.read(
    shape.map(() => 0),
    shape.map((length, i) => (i < shape.length - dimensions ? 1 : length)),
  );
  const values = new Float64Array(stored.length);
  unpack(variable, stored, values);
  return Array.from(values);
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
