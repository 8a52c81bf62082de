/** NumPy's .npy: one array, with no names or coordinates. Short enough to need no library. */
import { type Container, product, stridesOf } from '../cf/container';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { CUT_SHORT, readBox, STORED_TYPES, viewOf } from './raw';

const MAX_HEADER = 10_000;

export function openNpy(source: ByteSource): Container {
  if (source.size < 12) throw new Refusal(CUT_SHORT);
  const lead = viewOf(source.read(0, 12));
  const [start, length] =
    lead.getUint8(6) === 1 ? [10, lead.getUint16(8, true)] : [12, lead.getUint32(8, true)];
  const header = new TextDecoder().decode(source.read(start, Math.min(length, MAX_HEADER)));
  const lengths = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  if (lengths === undefined || !order) throw new Refusal('its header is damaged or cut short');
  const [, endian, code] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ?? [];
  const type = STORED_TYPES.get(code);
  if (!type) throw new Refusal('it does not hold plain numbers, so save it as float32 or float64');
  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  if (shape.length !== 2 && shape.length !== 3) {
    throw new Refusal(
      `it has ${shape.length} dimensions, where (time, y, x) or (time, station) is needed`,
    );
  }
  const begin = start + length;
  if (begin + product(shape) * type.size > source.size) throw new Refusal(CUT_SHORT);

  const dimensions = shape.length === 3 ? ['time', 'y', 'x'] : ['time', 'station'];
  const notes = [
    `The array is taken to be (${dimensions.join(', ')})${shape.length === 3 ? ', with its first row in the south' : ''}.`,
  ];
  if (order === 'True') [shape, dimensions].forEach((list) => void list.reverse());
  const array = {
    begin,
    strides: stridesOf(shape).map((stride) => stride * type.size),
    type,
    littleEndian: endian !== '>',
  };
  return {
    notes,
    variables: [
      {
        name: 'values',
        dimensions,
        shape,
        // NetCDF's default fill values mean nothing here.
        attributes: new Map([['_FillValue', Float64Array.of(NaN)]]),
        chunks: shape.map(() => 1),
        read: (first, count) => readBox(source, array, first, count),
      },
    ],
  };
}
