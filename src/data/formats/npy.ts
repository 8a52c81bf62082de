/** NumPy's .npy: one array, with no names or coordinates. Short enough to need no library. */
import {
  type Attributes,
  type Container,
  type NumberArray,
  product,
  stridesOf,
  type Variable,
} from '../cf/container';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { CUT_SHORT, readBox, STORED_TYPES, viewOf } from './raw';

const MAX_HEADER = 10_000;

const DATE_UNITS: Partial<Record<string, string>> = {
  Y: 'years',
  M: 'months',
  D: 'days',
  h: 'hours',
  m: 'minutes',
  s: 'seconds',
  ms: 'milliseconds',
  us: 'microseconds',
  ns: 'nanoseconds',
};

/** CF's way of saying that whole numbers are NumPy's dates in `unit`. None for other numbers. */
export function dateAttributes(unit: string = ''): Attributes {
  const steps = DATE_UNITS[unit];
  if (!steps) return new Map();
  return new Map<string, string | Float64Array>([
    ['units', `${steps} since 1970-01-01`],
    ['calendar', 'proleptic_gregorian'],
    ['_FillValue', Float64Array.of(-(2 ** 63))],
  ]);
}

/** For arrays of NumPy's other types, such as objects. Refuses if nothing else could be the data. */
export function unreadNotes(unread: string[], variables: Variable[]): string[] {
  if (unread.length === 0) return [];
  const names = unread
    .slice(0, 6)
    .map((name) => `"${name}"`)
    .join(', ');
  if (!variables.some(({ shape }) => shape.length > 1))
    throw new Refusal(
      `the values of ${names} are not plain numbers, so save them from NumPy as float32 or float64`,
    );
  return [`Passed over for a type of value that is not read: ${names}.`];
}

export interface NpyHeader {
  begin: number;
  shape: number[];
  /** Whether the first dimension is the fastest. */
  fortran: boolean;
  littleEndian: boolean;
  /** A kind and a size, such as "f4" or "U12". */
  code: string;
  dateUnit: string | undefined;
}

export function npyHeader(source: ByteSource): NpyHeader {
  if (source.size < 12) throw new Refusal(CUT_SHORT);
  const lead = viewOf(source.read(0, 12));
  const [start, length] =
    lead.getUint8(6) === 1 ? [10, lead.getUint16(8, true)] : [12, lead.getUint32(8, true)];
  const header = new TextDecoder().decode(source.read(start, Math.min(length, MAX_HEADER)));
  const lengths = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  if (lengths === undefined || !order) throw new Refusal('its header is damaged or cut short');
  const type = /'descr':\s*'([<>|=])(\w+)(?:\[(\w+)\])?'/.exec(header);
  const isDate = type?.[2] === 'M8';
  return {
    begin: start + length,
    shape: (lengths.match(/\d+/g) ?? []).map(Number),
    fortran: order === 'True',
    littleEndian: type?.[1] !== '>',
    code: isDate ? 'i8' : (type?.[2] ?? ''),
    dateUnit: isDate ? type[3] : undefined,
  };
}

/** With its dimensions unnamed. Undefined if it does not hold numbers. */
export function npyVariable(
  source: ByteSource,
  header: NpyHeader,
  name: string,
): Variable | undefined {
  const { begin, shape, fortran, littleEndian } = header;
  const type = STORED_TYPES.get(header.code);
  if (!type) return undefined;
  if (!(begin + product(shape) * type.size <= source.size)) throw new Refusal(CUT_SHORT);
  const steps = fortran ? stridesOf(shape.toReversed()).reverse() : stridesOf(shape);
  const array = { begin, strides: steps.map((step) => step * type.size), type, littleEndian };
  const stored = { ...array, strides: array.strides.toReversed() };
  const turned = (start: number[], count: number[]): NumberArray => {
    const values = readBox(source, stored, start.toReversed(), count.toReversed());
    const [from, out] = [stridesOf(count.toReversed()).reverse(), values.slice()];
    let next = 0;
    const copy = (d: number, at: number): void => {
      if (d === count.length) out[next++] = values[at];
      else for (let i = 0; i < count[d]; i++) copy(d + 1, at + i * from[d]);
    };
    copy(0, 0);
    return out;
  };
  return {
    name,
    dimensions: shape.map(() => ''),
    shape,
    // NetCDF's default fill values mean nothing here.
    attributes: new Map([['_FillValue', Float64Array.of(NaN)], ...dateAttributes(header.dateUnit)]),
    chunks: shape.map((length, i) => (fortran && i < shape.length - 1 ? length : 1)),
    read: fortran ? turned : (start, count): NumberArray => readBox(source, array, start, count),
  };
}

export function openNpy(source: ByteSource): Container {
  const header = npyHeader(source);
  const { shape, fortran } = header;
  // Read in the order in which it is stored, which needs no turning.
  const asStored = { ...header, fortran: false, shape: fortran ? shape.toReversed() : shape };
  const variable = npyVariable(source, asStored, 'values');
  if (!variable || header.dateUnit)
    throw new Refusal('it does not hold plain numbers, so save it as float32 or float64');
  if (shape.length !== 2 && shape.length !== 3) {
    throw new Refusal(
      `it has ${shape.length} dimensions, where (time, y, x) or (time, station) is needed`,
    );
  }
  const dimensions = shape.length === 3 ? ['time', 'y', 'x'] : ['time', 'station'];
  return {
    notes: [
      `The array is taken to be (${dimensions.join(', ')})${shape.length === 3 ? ', with its first row in the south' : ''}.`,
    ],
    variables: [{ ...variable, dimensions: fortran ? dimensions.toReversed() : dimensions }],
  };
}
