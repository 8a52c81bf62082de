/** A NetCDF variable as a data set, under the CF conventions. */
import { type Dataset, MAX_VALUES, type VariableInfo } from '../dataset';
import { Refusal } from '../refusal';
import { type Axes, axesOf, coordinateValues, type Dimension, gridOf, timesOf } from './axes';
import { type Container, product, textAttribute, type Variable } from './container';
import { unpackerFor } from './unpack';

const SLAB_VALUES = 4e6;

function describe(variable: Variable): VariableInfo {
  const label = textAttribute(variable, 'long_name') || variable.name;
  return { name: variable.name, label, units: textAttribute(variable, 'units') };
}

/** Gridded variables that are not coordinates of others, those with a time series first. */
function candidatesIn(container: Container): { variable: Variable; axes: Axes }[] {
  const helpers = new Set(
    container.variables.flatMap((variable) =>
      ['coordinates', 'bounds'].flatMap((name) => textAttribute(variable, name).split(/\s+/)),
    ),
  );
  const isSeries = ({ time }: Axes): number => Number((time?.length ?? 1) > 1);
  return container.variables
    .flatMap((variable) => {
      const axes = helpers.has(variable.name) ? undefined : axesOf(container, variable);
      return axes ? [{ variable, axes }] : [];
    })
    .sort((a, b) => isSeries(b.axes) - isSeries(a.axes));
}

/** ERA5 splits final and preliminary data along `expver`; each time step is in one of them. */
function placesAlongExtra(dimension: Dimension, notes: string[]): Int32Array {
  const places = new Int32Array(dimension.length);
  if (dimension.length === 1) return places;
  if (dimension.name === 'expver') {
    notes.push('Final and preliminary data along "expver" are merged.');
    return places;
  }
  const first = `${coordinateValues(dimension)[0]} ${textAttribute(dimension.coordinate, 'units')}`;
  notes.push(
    `Only the first of ${dimension.length} along "${dimension.name}" is used (${first.trim()}).`,
  );
  return places.fill(-1, 1);
}

/** Copies each stored value to the sum of its dimensions' `offsets`, unless one is negative. */
function scatter(variable: Variable, offsets: Int32Array[], out: Float32Array): void {
  const { shape, chunkLength } = variable;
  const strides = shape.map((_, i) => product(shape.slice(i + 1)));
  const steps = chunkLength * Math.max(1, Math.floor(SLAB_VALUES / (strides[0] * chunkLength)));
  for (let first = 0; first < shape[0]; first += steps) {
    const count = Math.min(steps, shape[0] - first);
    const stored = variable.read(first, count);
    const unpack = unpackerFor(variable, stored);
    const copy = (depth: number, from: number, to: number): void => {
      const own = depth === 0 ? offsets[0].subarray(first, first + count) : offsets[depth];
      for (let i = 0; i < own.length; i++) {
        if (own[i] < 0) continue;
        if (depth < shape.length - 1) copy(depth + 1, from + i * strides[depth], to + own[i]);
        else if (Number.isNaN(out[to + own[i]])) out[to + own[i]] = unpack(stored[from + i]);
      }
    };
    copy(0, 0, 0);
  }
}

export function decodeDataset(container: Container, name: string, wanted?: string): Dataset {
  const candidates = candidatesIn(container);
  if (candidates.length === 0) {
    throw new Refusal('it has no variable on a grid, and station data cannot be analysed');
  }
  const variables = candidates.map(({ variable }) => describe(variable));
  const chosen = candidates.find(
    ({ variable }) => wanted === undefined || variable.name === wanted,
  );
  if (!chosen) {
    const names = variables.map((variable) => variable.name).join(', ');
    throw new Refusal(`it has no gridded variable "${wanted}", only ${names}`);
  }
  const { variable, axes } = chosen;
  const count = axes.time?.length ?? 1;
  const size = count * axes.x.length * axes.y.length;
  if (product(variable.shape) === 0) throw new Refusal(`"${variable.name}" holds no values`);
  if (size > MAX_VALUES) {
    throw new Refusal(
      `"${variable.name}" has ${Math.round(size / 1e6)} million values and the limit is ${MAX_VALUES / 1e6} million, so cut out a region or a period first`,
    );
  }

  const notes: string[] = [];
  const { grid, x, y } = gridOf(axes, notes);
  const times = timesOf(axes, notes);
  const [width, height] = [grid.x.length, grid.y.length];
  const offsets = axes.all.map((dimension) => {
    if (dimension === axes.x) return x.places;
    if (dimension === axes.y) return y.places.map((row) => row * width);
    if (dimension === axes.time) return Int32Array.from(times, (_, t) => t * width * height);
    return placesAlongExtra(dimension, notes);
  });
  const values = new Float32Array(count * width * height).fill(NaN);
  scatter(variable, offsets, values);
  const fields = { width, height, count, values };
  return { name, variable: describe(variable), variables, grid, times, notes, fields };
}
