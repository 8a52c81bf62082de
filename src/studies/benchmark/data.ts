/** Data of any size with realistic dependence, a field at a time. */
import { type Dataset, stepLabels } from '../../data/dataset';
import { cellCount, type FieldsShape } from '../../data/fields';
import { bigEndian, netcdfPieces } from '../../data/formats/write-netcdf';
import { plainGrid } from '../../data/grid';
import { normalToExponential } from '../../math/normal';
import { Random } from '../../math/random';

/** Between neighbouring cells. It gives χ of about 0.6 at two cells. */
const CORRELATION = 0.92;

/**
 * A Huser–Wadsworth mixture whose δ goes from 0.2 in the west to 0.7 in the east. Its Gaussian layer
 * is an autoregression along rows and then columns, since a grid this large has no exact simulator.
 * Each field overwrites the one before.
 */
export function* benchmarkFields(shape: FieldsShape): Generator<Float32Array> {
  const { width, count } = shape;
  const random = new Random(1, 'benchmark');
  const innovation = Math.sqrt(1 - CORRELATION ** 2);
  const [above, field] = [new Float64Array(width), new Float32Array(cellCount(shape))];
  for (let t = 0; t < count; t++) {
    const common = random.exponential();
    for (let i = 0, along = 0; i < field.length; i++) {
      const x = i % width;
      along = x === 0 ? random.normal() : CORRELATION * along + innovation * random.normal();
      above[x] = i < width ? along : CORRELATION * above[x] + innovation * along;
      const delta = 0.2 + (0.5 * x) / width;
      field[i] = delta * common + (1 - delta) * normalToExponential(above[x]);
    }
    yield field;
  }
}

/** The same as NetCDF. */
export function* benchmarkFile(shape: FieldsShape): Generator<Uint8Array<ArrayBuffer>> {
  const { count } = shape;
  const time = {
    name: 'time',
    attributes: { units: 'days since 2000-01-01' },
    values: new Float64Array(count).map((_, t) => t),
  };
  const variable = {
    name: 'z',
    attributes: {},
    values: new Float32Array(0),
    length: count * cellCount(shape),
  };
  yield* netcdfPieces({
    attributes: {},
    grid: plainGrid(shape, 10, 'km'),
    time,
    variables: [variable],
  });
  for (const field of benchmarkFields(shape)) yield bigEndian(field);
}

/** The same in memory. */
export function benchmarkDataset(shape: FieldsShape): Dataset {
  const values = new Float32Array(shape.count * cellCount(shape));
  let at = 0;
  for (const field of benchmarkFields(shape)) values.set(field, cellCount(shape) * at++);
  const variable = { name: 'z', label: 'z', units: '' };
  return {
    ...{
      name: 'benchmark',
      variable,
      variables: [variable],
      notes: [],
      times: stepLabels(shape.count),
    },
    grid: plainGrid(shape, 10, 'km'),
    fields: { ...shape, values },
  };
}
