/**
 * The classic NetCDF formats CDF-1, CDF-2 and CDF-5, from Unidata's file format specification.
 * Our own reader, because netcdfjs lacks CDF-5, needs the whole file in memory, and misreads bytes
 * and unpadded records.
 */
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import {
  type Attributes,
  type Container,
  type NumberArray,
  product,
  type Variable,
} from './container';

interface StoredType {
  size: number;
  make: new (length: number) => NumberArray;
  get: (view: DataView, at: number) => number;
}

export const TAGS = { dimensions: 10, variables: 11, attributes: 12 } as const;
export const CHAR = 2;

const TYPES: Record<number, StoredType | undefined> = {
  1: { size: 1, make: Int8Array, get: (view, at) => view.getInt8(at) },
  [CHAR]: { size: 1, make: Uint8Array, get: (view, at) => view.getUint8(at) },
  3: { size: 2, make: Int16Array, get: (view, at) => view.getInt16(at) },
  4: { size: 4, make: Int32Array, get: (view, at) => view.getInt32(at) },
  5: { size: 4, make: Float32Array, get: (view, at) => view.getFloat32(at) },
  6: { size: 8, make: Float64Array, get: (view, at) => view.getFloat64(at) },
  7: { size: 1, make: Uint8Array, get: (view, at) => view.getUint8(at) },
  8: { size: 2, make: Uint16Array, get: (view, at) => view.getUint16(at) },
  9: { size: 4, make: Uint32Array, get: (view, at) => view.getUint32(at) },
  10: { size: 8, make: Float64Array, get: (view, at) => Number(view.getBigInt64(at)) },
  11: { size: 8, make: Float64Array, get: (view, at) => Number(view.getBigUint64(at)) },
};

export const padded = (length: number): number => Math.ceil(length / 4) * 4;

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

const damaged = (): Refusal => new Refusal('its header is damaged or cut short');

function decodeInto(out: NumberArray, first: number, bytes: Uint8Array, type: StoredType): void {
  const view = viewOf(bytes);
  for (let i = 0; i * type.size < bytes.length; i++) out[first + i] = type.get(view, i * type.size);
}

class HeaderReader {
  private position = 4;
  private buffer: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly source: ByteSource,
    private readonly version: number,
  ) {}

  private bytes(length: number): Uint8Array {
    const end = this.position + length;
    if (end > this.source.size) throw damaged();
    if (end > this.buffer.length) this.buffer = this.source.read(0, 2 * end + 65536);
    const bytes = this.buffer.subarray(this.position, end);
    this.position += padded(length);
    return bytes;
  }

  word(): number {
    return viewOf(this.bytes(4)).getUint32(0);
  }

  count(): number {
    return this.version === 5 ? this.word() * 2 ** 32 + this.word() : this.word();
  }

  offset(): number {
    return this.version === 1 ? this.word() : this.word() * 2 ** 32 + this.word();
  }

  text(): string {
    return new TextDecoder().decode(this.bytes(this.count())).split('\0')[0];
  }

  repeat<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.count(); left > 0; left--) items.push(item());
    return items;
  }

  list<Item>(tag: number, item: () => Item): Item[] {
    const found = this.word();
    if (found !== tag && found !== 0) throw damaged();
    return this.repeat(item);
  }

  attributes(): Attributes {
    return new Map(
      this.list(TAGS.attributes, (): [string, string | NumberArray] => {
        const [name, code] = [this.text(), this.word()];
        if (code === CHAR) return [name, this.text()];
        const type = storedType(code);
        const bytes = this.bytes(this.count() * type.size);
        const values = new type.make(bytes.length / type.size);
        decodeInto(values, 0, bytes, type);
        return [name, values];
      }),
    );
  }
}

function storedType(code: number): StoredType {
  const type = TYPES[code];
  if (!type) throw damaged();
  return type;
}

export function openClassic(source: ByteSource): Container {
  const header = new HeaderReader(source, source.read(3, 1)[0]);
  const declaredRecords = header.count();
  const dimensions = header.list(TAGS.dimensions, () => ({
    name: header.text(),
    length: header.count(),
  }));
  header.attributes();
  const entries = header.list(TAGS.variables, () => {
    const name = header.text();
    const own = header.repeat(() => {
      const dimension = dimensions.at(header.count());
      if (!dimension) throw damaged();
      return dimension;
    });
    const [attributes, code] = [header.attributes(), header.word()];
    // The stored size overflows for large variables, so it is computed instead.
    header.count();
    const type = storedType(code);
    const stepBytes = product(own.slice(1).map(({ length }) => length)) * type.size;
    const isRecord = own.at(0)?.length === 0;
    return { name, own, attributes, code, type, stepBytes, isRecord, begin: header.offset() };
  });

  const recordEntries = entries.filter(({ isRecord }) => isRecord);
  // Records are padded, except when only one variable has them.
  const recordBytes = recordEntries.reduce(
    (sum, { stepBytes }) => sum + (recordEntries.length > 1 ? padded(stepBytes) : stepBytes),
    0,
  );
  const streamed = declaredRecords === 2 ** 32 - 1 || declaredRecords === 2 ** 64;
  const records =
    streamed && recordBytes > 0
      ? Math.max(0, Math.floor((source.size - recordEntries[0].begin) / recordBytes))
      : declaredRecords;

  const variables = entries
    .filter(({ code }) => code !== CHAR)
    .map(({ name, own, attributes, type, stepBytes, isRecord, begin }): Variable => {
      const shape = own.map(({ length }, i) => (isRecord && i === 0 ? records : length));
      const stride = isRecord ? recordBytes : stepBytes;
      const steps = shape.at(0) ?? 1;
      if (steps > 0 && begin + (steps - 1) * stride + stepBytes > source.size) {
        throw new Refusal('it ends before its data do, so it was probably not copied in full');
      }
      const read = (first: number, count: number): NumberArray => {
        const stepLength = stepBytes / type.size;
        const out = new type.make(count * stepLength);
        const bytes = source.read(begin + first * stride, (count - 1) * stride + stepBytes);
        for (let i = 0; i < count; i++) {
          decodeInto(out, i * stepLength, bytes.subarray(i * stride, i * stride + stepBytes), type);
        }
        return out;
      };
      const readApart = (first: number, count: number): NumberArray => {
        const out = new type.make((count * stepBytes) / type.size);
        for (let i = 0; i < count; i++) out.set(read(first + i, 1), (i * stepBytes) / type.size);
        return out;
      };
      // Where other variables fill most of each record, skip over them.
      const sparse = stride - stepBytes > 4 * stepBytes + 16384;
      const names = own.map((dimension) => dimension.name);
      return {
        name,
        dimensions: names,
        shape,
        attributes,
        chunkLength: 1,
        read: sparse ? readApart : read,
      };
    });
  return { variables, close: () => undefined };
}
