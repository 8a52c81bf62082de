/** Writes one variable on a grid as a classic (CDF-1) NetCDF file. */
import type { Grid } from '../grid';
import { CHAR, padded, TAGS } from './classic';

type Stored = Int16Array | Float32Array | Float64Array;
type AttributeValues = Record<string, string | Stored>;

export interface OutputVariable {
  name: string;
  attributes: AttributeValues;
  values: Stored;
}

export interface OutputFile {
  attributes: AttributeValues;
  grid: Grid;
  time: OutputVariable;
  /** In the order of `Fields`. */
  variable: OutputVariable;
}

function bigEndian(values: Stored | Int32Array): Uint8Array {
  const size = values.BYTES_PER_ELEMENT;
  const source = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  return source.map((_, i) => source[i + size - 1 - 2 * (i % size)]);
}

/** Each part starts on a multiple of four bytes. */
function join(parts: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + padded(part.length), 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + padded(part.length)), 0);
  return bytes;
}

const words = (...values: number[]): Uint8Array => bigEndian(Int32Array.from(values));

function text(value: string): Uint8Array {
  const bytes = new TextEncoder().encode(value);
  return join([words(bytes.length), bytes]);
}

const typeCode = (values: Stored): number => ({ 2: 3, 4: 5, 8: 6 })[values.BYTES_PER_ELEMENT] ?? 0;

function attributeList(attributes: AttributeValues): Uint8Array {
  const entries = Object.entries(attributes).map(([name, value]) =>
    typeof value === 'string'
      ? join([text(name), words(CHAR), text(value)])
      : join([text(name), words(typeCode(value), value.length), bigEndian(value)]),
  );
  return join([words(entries.length > 0 ? TAGS.attributes : 0, entries.length), ...entries]);
}

export function writeNetcdf({ attributes, grid, time, variable }: OutputFile): Uint8Array {
  const axis = (name: string, units: string, values: Float64Array): OutputVariable => ({
    name,
    attributes: { units },
    values,
  });
  const axes = grid.geographic
    ? [time, axis('lat', 'degrees_north', grid.y), axis('lon', 'degrees_east', grid.x)]
    : [time, axis('y', grid.unit, grid.y), axis('x', grid.unit, grid.x)];
  const variables = [...axes, variable];

  const header = (dataStart: number): Uint8Array => {
    let begin = dataStart;
    const entries = variables.map((own, i) => {
      const size = padded(own.values.byteLength);
      const dimensions = own === variable ? words(3, 0, 1, 2) : words(1, i);
      const layout = words(typeCode(own.values), size, begin);
      begin += size;
      return join([text(own.name), dimensions, attributeList(own.attributes), layout]);
    });
    return join([
      new TextEncoder().encode('CDF\x01'),
      words(0, TAGS.dimensions, axes.length),
      ...axes.flatMap(({ name, values }) => [text(name), words(values.length)]),
      attributeList({ Conventions: 'CF-1.8', ...attributes }),
      words(TAGS.variables, variables.length),
      ...entries,
    ]);
  };
  return join([header(header(0).length), ...variables.map(({ values }) => bigEndian(values))]);
}
