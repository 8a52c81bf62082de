/** Series of GRIB fields as the arrays and coordinates that a NetCDF file would have. */
import { type Container, coordinateVariable, product, type Variable } from '../../cf/container';
import type { ByteSource } from '../../source';
import { type Coordinates, coordinatesOf } from './coordinates';
import type { Field } from './field';
import { gridKey, SCANNING } from './grids';
import { decode } from './packing';
import type { Series } from './series';

/** Copies a window of a field, whichever way its points were scanned. */
function copyWindow(
  source: ByteSource,
  { geometry, stored }: Field,
  [top, left]: number[],
  [rows, columns]: number[],
  out: Float32Array,
): void {
  const { width, height, scanning } = geometry;
  const values = decode(source, stored, width * height);
  const [byColumn, alternating] = [scanning & SCANNING.byColumn, scanning & SCANNING.alternating];
  const length = byColumn ? height : width;
  for (let row = top, to = 0; row < top + rows; row++) {
    for (let column = left; column < left + columns; column++) {
      const line = byColumn ? column : row;
      const along = byColumn ? row : column;
      out[to++] = values[line * length + (alternating && line % 2 ? length - 1 - along : along)];
    }
  }
}

/** `start` and `count` are along time, member, level, y and x. Fields that are absent are NaN. */
function readBox(
  source: ByteSource,
  { times, members, levels, fieldAt }: Series,
  start: number[],
  count: number[],
): Float32Array {
  const out = new Float32Array(product(count)).fill(NaN);
  const within = <Item>(items: Item[], d: number): Item[] =>
    items.slice(start[d], start[d] + count[d]);
  let at = 0;
  for (const time of within(times, 0)) {
    for (const member of within(members, 1)) {
      for (const level of within(levels, 2)) {
        const field = fieldAt(time, member, level);
        if (field) copyWindow(source, field, start.slice(3), count.slice(3), out.subarray(at));
        at += count[3] * count[4];
      }
    }
  }
  return out;
}

function labelOf({ first: { parameter, level }, levels }: Series): string {
  const telling = levels.length === 1 && level.values.length > 0 && !/\d/.test(parameter.name);
  return telling && level.units
    ? `${parameter.label} at ${levels[0]} ${level.units}`
    : parameter.label;
}

export function containerOf(source: ByteSource, all: Series[]): Container {
  const helpers: Variable[] = [];
  const labels = new Map<string, string[]>();
  const known = new Map<string, Map<string, Coordinates>>();
  /** Variables share what they can. Further coordinates of one kind are numbered from 2. */
  const shared = (
    kind: string,
    content: unknown,
    make: (suffix: string) => Coordinates,
  ): Coordinates => {
    const [made, key] = [
      known.get(kind) ?? new Map<string, Coordinates>(),
      JSON.stringify(content),
    ];
    const found = made.get(key);
    if (found) return found;
    const coordinates = make(made.size > 0 ? `_${made.size + 1}` : '');
    known.set(kind, made.set(key, coordinates));
    helpers.push(...coordinates.variables);
    return coordinates;
  };
  const dimension = (kind: string, units: string, values: (number | string)[]): string =>
    shared(kind, [units, values], (suffix) => {
      const name = kind + suffix;
      const numbers = Float64Array.from(values, (value) => parseFloat(String(value)));
      const coordinate = coordinateVariable(name, name, units, numbers);
      if (kind === 'time') coordinate.attributes.set('calendar', 'proleptic_gregorian');
      else labels.set(name, values.map(String));
      return { dimensions: [name], variables: [coordinate], attributes: [] };
    }).dimensions[0];

  const variables = all.map((series): Variable => {
    const { name, first, times, members, levels } = series;
    const { geometry, parameter, level } = first;
    const grid = shared('grid', gridKey(geometry), (suffix) => coordinatesOf(geometry, suffix));
    const dimensions = [
      dimension('time', 'seconds since 1970-01-01', times),
      members.length > 1 ? dimension('number', '', members) : '',
      levels.length > 1 ? dimension('level', level.units, levels) : '',
      ...grid.dimensions,
    ];
    const used = <Item>(items: Item[]): Item[] => items.filter((_, d) => dimensions[d]);
    const complete = (given: number[], otherwise: number): number[] => {
      let next = 0;
      return dimensions.map((present) => (present ? given[next++] : otherwise));
    };
    const plane = [geometry.height, geometry.width];
    return {
      name,
      dimensions: used(dimensions),
      shape: used([times.length, members.length, levels.length, ...plane]),
      chunks: used([1, 1, 1, ...plane]),
      attributes: new Map([
        ['long_name', labelOf(series)],
        ['units', parameter.units],
        ...grid.attributes,
      ]),
      read: (start, count) => readBox(source, series, complete(start, 0), complete(count, 1)),
    };
  });
  return { variables: [...variables, ...helpers], labels: (name) => labels.get(name) };
}
