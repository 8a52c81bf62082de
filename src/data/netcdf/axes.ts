/** Which dimension of a variable is x, y and time, and what their coordinates mean. */
import { decodeTimes } from '../calendar';
import { stepLabels } from '../dataset';
import { arrangeAxis, type ArrangedAxis, arrangeLongitudes, type Grid } from '../grid';
import { Refusal } from '../refusal';
import { type Container, textAttribute, type Variable } from './container';
import { unpackerFor } from './unpack';

export interface Dimension {
  name: string;
  length: number;
  coordinate: Variable | undefined;
}

export interface Axes {
  all: Dimension[];
  x: Dimension;
  y: Dimension;
  time: Dimension | undefined;
}

const EAST = /^degrees?[_ ]?e(ast)?$/i;
const NORTH = /^degrees?[_ ]?n(orth)?$/i;
const LONGITUDE = /^(lon|long|longitude)$/i;
const LATITUDE = /^(lat|latitude)$/i;

const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
const unitsOf = (dimension: Dimension): string => textAttribute(dimension.coordinate, 'units');

function isAngle(dimension: Dimension, units: RegExp, name: RegExp): boolean {
  const { coordinate } = dimension;
  if (!coordinate || textAttribute(coordinate, 'standard_name').startsWith('grid_')) return false;
  const named = [baseName(coordinate.name), textAttribute(coordinate, 'standard_name')].some(
    (own) => name.test(own),
  );
  return units.test(unitsOf(dimension)) || (named && /^(deg|°|$)/i.test(unitsOf(dimension)));
}

function roleOf(dimension: Dimension): 'x' | 'y' | 'time' | 'other' | undefined {
  const axis = textAttribute(dimension.coordinate, 'axis').toUpperCase();
  const name = baseName(dimension.name);
  if (isAngle(dimension, EAST, LONGITUDE) || axis === 'X') return 'x';
  if (isAngle(dimension, NORTH, LATITUDE) || axis === 'Y') return 'y';
  if (axis === 'T' || / since /i.test(unitsOf(dimension))) return 'time';
  if (/^(n?x|r?lon|longitude|easting|west_east|col(umn)?s?)$/i.test(name)) return 'x';
  if (/^(n?y|r?lat|latitude|northing|south_north|rows?)$/i.test(name)) return 'y';
  if (/^(t|.*time.*|date|day|month|year)s?$/i.test(name)) return 'time';
  const notSpace =
    /^(expver|p?lev|level|depth|height|station|location|site|bnds|bounds|nv|vertices)/i;
  return axis === 'Z' || notSpace.test(name) ? 'other' : undefined;
}

function coordinateOf(container: Container, name: string): Variable | undefined {
  const along = container.variables.filter(({ dimensions }) => dimensions.join() === name);
  const angles = along.filter(
    (own) =>
      LONGITUDE.test(own.name) ||
      LATITUDE.test(own.name) ||
      /^degrees?_/.test(textAttribute(own, 'units')),
  );
  // Both a longitude and a latitude along one dimension would make it a list of stations.
  return along.find((own) => own.name === name) ?? (angles.length === 1 ? angles[0] : undefined);
}

/** Undefined for a variable that is not on a grid. Unmarked dimensions go by the order time, y, x. */
export function axesOf(container: Container, variable: Variable): Axes | undefined {
  const all = variable.dimensions.map((name, i) => ({
    name,
    length: variable.shape[i],
    coordinate: coordinateOf(container, name),
  }));
  const marked = (role: string | undefined): Dimension[] =>
    all.filter((own) => roleOf(own) === role);
  const longest = (some: Dimension[]): Dimension | undefined =>
    some.toSorted((a, b) => b.length - a.length).at(0);
  const unmarked = marked(undefined);
  const x = marked('x').at(0) ?? unmarked.pop();
  const y = marked('y').at(0) ?? unmarked.pop();
  return x && y && { all, x, y, time: longest(marked('time')) ?? longest(unmarked) };
}

export function coordinateValues({ coordinate, length }: Dimension): number[] {
  if (!coordinate) return Array.from({ length }, (_, i) => i);
  const stored = coordinate.read(0, length);
  return Array.from(stored, unpackerFor(coordinate, stored));
}

/** Single-precision coordinates as they were typed: 0.1, not 0.10000000149. */
function positions(dimension: Dimension): number[] {
  return coordinateValues(dimension).map((value) => {
    const short = Number(value.toPrecision(7));
    return Math.fround(short) === value ? short : value;
  });
}

export function gridOf(
  axes: Axes,
  notes: string[],
): { grid: Grid; x: ArrangedAxis; y: ArrangedAxis } {
  const geographic = isAngle(axes.x, EAST, LONGITUDE) && isAngle(axes.y, NORTH, LATITUDE);
  const x = (geographic ? arrangeLongitudes : arrangeAxis)(axes.x.name, positions(axes.x));
  const y = arrangeAxis(axes.y.name, positions(axes.y));
  if (geographic && y.centres.some((latitude) => Math.abs(latitude) > 90.001)) {
    throw new Refusal(`the latitudes in "${axes.y.name}" go beyond the poles`);
  }
  if (x.centres.length < axes.x.length)
    notes.push('A meridian that the file gives twice is used once.');
  let unit = geographic ? 'km' : unitsOf(axes.x) || 'units';
  if (!axes.x.coordinate || !axes.y.coordinate) {
    unit = 'cells';
    notes.push('The rows and columns have no coordinates of their own, so distances are in cells.');
  }
  return { grid: { x: x.centres, y: y.centres, geographic, unit, wraps: x.wraps }, x, y };
}

export function timesOf({ time }: Axes, notes: string[]): string[] {
  if (!time) return stepLabels(1);
  const calendar = textAttribute(time.coordinate, 'calendar');
  const dates = time.coordinate && decodeTimes(coordinateValues(time), unitsOf(time), calendar);
  if (!dates) notes.push(`No dates could be read along "${time.name}", so its steps are numbered.`);
  return dates ?? stepLabels(time.length);
}
