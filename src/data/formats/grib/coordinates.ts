/** The coordinates of GRIB's regular grids, as the variables that CF would have. */
import { coordinateVariable, type Variable } from '../../cf/container';
import { wrapIndex } from '../../fields';
import type { Properties } from '../../grid';
import { figureOf } from '../crs/mapping';
import { aroundZero, projectorOf } from './conformal';
import { damaged } from './field';
import { type Angular, type Geometry, type Planar, SCANNING } from './grids';

const MAX_PARALLELS = 8000;

const spaced = (length: number, first: number, step: number): Float64Array =>
  Float64Array.from({ length }, (_, i) => Number((first + i * step).toFixed(9)));

/** The roots of the Legendre polynomial of degree 2N, by Newton's method from a close guess. */
function gaussianLatitudes(
  parallels: number,
  first: number,
  last: number,
  length: number,
): Float64Array {
  const degree = 2 * parallels;
  const [from, to] = [first, last].map((lat) =>
    Math.round(((90 - lat) / 180) * (degree + 0.5) - 0.75),
  );
  if (parallels > MAX_PARALLELS || length > degree || Math.abs(to - from) !== length - 1)
    throw damaged('rows that are not those of its Gaussian grid');
  return Float64Array.from({ length }, (_, row) => {
    let x = Math.cos((Math.PI * (from + row * Math.sign(to - from) + 0.75)) / (degree + 0.5));
    for (let round = 0; round < 3; round++) {
      let [before, value] = [1, x];
      for (let k = 2; k <= degree; k++) {
        const next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
        before = value;
        value = next;
      }
      x -= (value * (1 - x * x)) / (degree * (before - x * value));
    }
    return (Math.asin(x) * 180) / Math.PI;
  });
}

/** The steps are worked out from the ends, since the stated ones are rounded. */
function angularAxes({
  width,
  height,
  scanning,
  first,
  last,
  parallels,
  precision,
}: Geometry & Angular): Float64Array[] {
  const way = scanning & SCANNING.westward ? -1 : 1;
  const span = wrapIndex(way * (last[0] - first[0]), 360) || 360;
  const global = Math.abs(span - 360 + 360 / width) <= precision;
  return [
    spaced(
      width,
      aroundZero(first[0]),
      way * (global ? 360 / width : span / Math.max(1, width - 1)),
    ),
    parallels === undefined
      ? spaced(height, first[1], (last[1] - first[1]) / Math.max(1, height - 1))
      : gaussianLatitudes(parallels, first[1], last[1], height),
  ];
}

function mappingOf({ cone: { parallels, meridian, origin }, earth }: Planar): Properties {
  const polar = Math.abs(origin) === 90;
  return {
    grid_mapping_name: polar ? 'polar_stereographic' : 'lambert_conformal_conic',
    [polar ? 'straight_vertical_longitude_from_pole' : 'longitude_of_central_meridian']: [
      aroundZero(meridian),
    ],
    latitude_of_projection_origin: [origin],
    standard_parallel: polar ? [parallels[0]] : parallels,
    ...figureOf(earth),
  };
}

export interface Coordinates {
  /** Along y, then x. */
  dimensions: string[];
  variables: Variable[];
  /** Those that point a data variable to them. */
  attributes: [string, string][];
}

/** `suffix` tells the names from those of the file's other grids. */
export function coordinatesOf(geometry: Geometry, suffix: string): Coordinates {
  const { width, height, scanning, first } = geometry;
  const axis = (name: string, units: string, standard: string, values: Float64Array): Variable => {
    const variable = coordinateVariable(name + suffix, name + suffix, units, values);
    variable.attributes
      .set('standard_name', standard)
      .set('axis', /^(x|.?lon)/.test(name) ? 'X' : 'Y');
    return variable;
  };
  const mapped = (axes: Variable[], cf: Properties): Coordinates => {
    const crs = coordinateVariable(`crs${suffix}`, '', '', Float64Array.of(0));
    const attributes = new Map(
      Object.entries(cf).map(([name, value]) => [
        name,
        typeof value === 'string' ? value : Float64Array.from(value),
      ]),
    );
    return {
      dimensions: axes.map(({ name }) => name),
      variables: [...axes, { ...crs, dimensions: [], shape: [], chunks: [], attributes }],
      attributes: [['grid_mapping', crs.name]],
    };
  };

  if ('last' in geometry) {
    const [xs, ys] = angularAxes(geometry);
    const { southPole } = geometry;
    if (southPole) {
      return mapped(
        [
          axis('rlat', 'degrees', 'grid_latitude', ys),
          axis('rlon', 'degrees', 'grid_longitude', xs),
        ],
        {
          grid_mapping_name: 'rotated_latitude_longitude',
          grid_north_pole_longitude: [aroundZero(southPole[0] + 180)],
          grid_north_pole_latitude: [-southPole[1]],
        },
      );
    }
    const variables = [
      axis('latitude', 'degrees_north', 'latitude', ys),
      axis('longitude', 'degrees_east', 'longitude', xs),
    ];
    return { dimensions: variables.map(({ name }) => name), variables, attributes: [] };
  }

  const { forward, inverse } = projectorOf(geometry.cone, geometry.earth);
  const [[x, y], [across, up]] = [forward(...first), geometry.steps];
  const xs = spaced(width, x, scanning & SCANNING.westward ? -across : across);
  const ys = spaced(height, y, scanning & SCANNING.northward ? up : -up);
  const plane = mapped(
    [axis('y', 'm', 'projection_y_coordinate', ys), axis('x', 'm', 'projection_x_coordinate', xs)],
    mappingOf(geometry),
  );
  const angles = [
    ['longitude', 'degrees_east'],
    ['latitude', 'degrees_north'],
  ].map(([name, units], which): Variable => ({
    name: name + suffix,
    dimensions: plane.dimensions,
    shape: [height, width],
    chunks: [1, 1],
    attributes: new Map([['units', units]]),
    read: ([top, left], [rows, columns]) =>
      new Float64Array(rows * columns).map(
        (_, i) => inverse(xs[left + (i % columns)], ys[top + Math.floor(i / columns)])[which],
      ),
  }));
  plane.variables.push(...angles);
  plane.attributes.push(['coordinates', angles.map(({ name }) => name).join(' ')]);
  return plane;
}
