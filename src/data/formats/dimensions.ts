/** Works out the dimensions of arrays that name none, from the lengths of the coordinates beside them. */
import { baseName, textAttribute, type Variable } from '../cf/container';
import { groupOf, groupsAbove } from './groups';
import { type Axes, type Axis, place } from './orders';
import {
  eastwardDimension,
  flatten,
  isAngle,
  isMonotone,
  mark,
  markDatenum,
  type Role,
  roleOf,
  roleOfName,
} from './vectors';

const MAX_RANK = 6;

const isUnnamed = ({ dimensions }: Variable): boolean => dimensions.every((name) => !name);

/** `near` is in order of preference. Longitude and latitude may have two dimensions. */
async function axesFor({ shape }: Variable, near: [Variable, Role][]): Promise<Axes> {
  const find = (role: Role, rank: number): Variable | undefined =>
    near.find(
      ([other, its]) =>
        its === role &&
        other.shape.length === rank &&
        other.shape.every((length) => shape.includes(length)),
    )?.[0];
  const axes: Axes = {};
  for (const role of ['time', 'y', 'x'] as const) {
    const coordinate = find(role, 1);
    if (coordinate)
      axes[role] = {
        name: coordinate.dimensions[0] || coordinate.name,
        length: coordinate.shape[0],
        coordinate,
      };
  }
  const [lon, lat] = [find('x', 2), find('y', 2)];
  if (axes.x ?? axes.y) return axes;
  if (!lon || lat?.shape.join() !== lon.shape.join()) return axes;
  const east = await eastwardDimension(lon);
  const [x, y] = ['columns', 'rows'].map((name) => groupOf(lon.name) + name);
  lon.dimensions = lat.dimensions = east === 1 ? [y, x] : [x, y];
  return {
    ...axes,
    x: { name: x, length: lon.shape[east], coordinate: lon },
    y: { name: y, length: lon.shape[1 - east], coordinate: lat },
  };
}

/** Ties a dimension such as "nlon" to a coordinate such as "lon" that names no dimension itself. */
function tieNamed({ dimensions, shape }: Variable, near: [Variable, Role][]): void {
  for (const [i, dimension] of dimensions.entries()) {
    const role = roleOfName(dimension);
    const [coordinate] =
      near.find(
        ([other, its]) => its === role && isUnnamed(other) && other.shape.join() === `${shape[i]}`,
      ) ?? [];
    if (!near.some(([other]) => other.dimensions.join() === dimension))
      dimensions[i] = dimension.replace(/(?<=^|\/)n(?=(lon|lat)$)/i, '');
    if (!coordinate || !role) continue;
    dimensions[i] = coordinate.name;
    mark(coordinate, role);
  }
}

/** Gives what is still unnamed the one ordered array of its length in the same group, or a number. */
async function nameRest(variable: Variable, spare: Variable[]): Promise<void> {
  const { name, dimensions, shape } = variable;
  for (const [i, length] of shape.entries()) {
    if (dimensions[i]) continue;
    const fitting = spare.filter(
      (other) => other.shape[0] === length && groupOf(other.name) === groupOf(name),
    );
    const isPlain = fitting.length === 1 && shape.indexOf(length) === shape.lastIndexOf(length);
    dimensions[i] =
      isPlain && (await isMonotone(fitting[0])) ? fitting[0].name : `dimension ${i + 1}`;
  }
}

const MAX_NOTES = 3;
/** More than any file has, so that matching them all to each other stays quick. */
const MAX_VECTORS = 200;

/** By group, then those that it points to or that have units, and then the plainest names. */
function nearestFirst(variable: Variable, coordinates: [Variable, Role][]): [Variable, Role][] {
  const above = groupsAbove(variable.name);
  const pointed = textAttribute(variable, 'coordinates').split(/\s+/).map(baseName);
  const distance = ([{ name, attributes }]: [Variable, Role]): number =>
    1000 * above.indexOf(groupOf(name)) +
    (pointed.includes(baseName(name))
      ? 0
      : (attributes.has('units') ? 0 : 100) + Math.min(99, name.length));
  const nearest = coordinates.filter(([{ name }]) => above.includes(groupOf(name)));
  return [
    ...nearest.sort((a, b) => distance(a) - distance(b)),
    ...coordinates.slice(0, MAX_VECTORS),
  ];
}

/**
 * Fills in every dimension whose name is empty, and returns notes on what was assumed. `texts` get
 * the dimension of their length. `tied` are those whose dimensions the format has settled.
 */
export async function nameDimensions(
  variables: Variable[],
  texts: Variable[],
  { reversed = false, tied = new Set() }: { reversed?: boolean; tied?: Set<Variable> } = {},
): Promise<string[]> {
  const loose = variables.filter((variable) => !tied.has(variable));
  for (const variable of loose) if (isUnnamed(variable)) flatten(variable);
  const coordinates = variables.flatMap((variable): [Variable, Role][] => {
    const role = variable.shape.length <= 2 ? roleOf(variable) : undefined;
    const isPlain = variable.shape.length === 1 || (isUnnamed(variable) && isAngle(variable));
    return role && isPlain && !variable.shape.includes(0) ? [[variable, role]] : [];
  });
  const known = new Set(coordinates.map(([variable]) => variable));
  const spare = loose.filter((one) => one.shape.length === 1 && isUnnamed(one) && !known.has(one));
  const arrays = loose.filter(({ shape }) => shape.length > 1).filter((one) => !known.has(one));
  const notes = new Map<string, string>();
  for (const variable of arrays) {
    const near = nearestFirst(variable, coordinates);
    if (!isUnnamed(variable)) tieNamed(variable, near);
    else if (variable.shape.length <= MAX_RANK) {
      const axes = await axesFor(variable, near);
      const note = place(variable, axes, reversed);
      if (note && !notes.has(variable.shape.join())) notes.set(variable.shape.join(), note);
      for (const [role, { coordinate }] of Object.entries(axes) as [Role, Axis][])
        mark(coordinate, role);
      if (axes.time && (await markDatenum(axes.time.coordinate)))
        notes.set('time', `"${axes.time.coordinate.name}" is taken to hold MATLAB’s serial dates.`);
    }
    await nameRest(variable, spare.slice(0, MAX_VECTORS));
  }
  for (const text of texts.filter(({ dimensions }) => dimensions[0] === '')) {
    const array = tied.has(text)
      ? undefined
      : arrays.find(({ shape }) => shape.includes(text.shape[0]));
    text.dimensions[0] = array?.dimensions[array.shape.indexOf(text.shape[0])] ?? text.name;
  }
  for (const variable of variables) {
    const { name, dimensions } = variable;
    variable.dimensions = dimensions.map(
      (given, i) => given || (dimensions.length === 1 ? name : `dimension ${i + 1}`),
    );
  }
  return [...notes.values()].slice(0, MAX_NOTES);
}
