/**
 * The classic NetCDF formats CDF-1, CDF-2 and CDF-5, from Unidata's file format specification.
 * Our own reader, because netcdfjs lacks CDF-5, needs the whole file in memory, and misreads bytes
 * and unpadded records.
 */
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
import { labelsFrom, type TextVariable } from './labels';
import { CUT_SHORT, readBox, STORED_TYPES, type StoredType, viewOf } from './raw';

export const TAGS = { dimensions: 10, variables: 11, attributes: 12 } as const;
export const CHAR = 2;

/** By their code, from 1. */
const TYPES = ['i1', 'u1', 'i2', 'i4', 'f4', 'f8', 'u1', 'u2', 'u4', 'i8', 'u8'];

export const padded = (length: number): number => Math.ceil(length / 4) * 4;

const damaged = (): Refusal => new Refusal('its header is damaged or cut short');

const asText = (bytes: NumberArray): string => new TextDecoder().decode(bytes).split('\0')[0];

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
    return asText(this.bytes(this.count()));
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
        const view = viewOf(this.bytes(this.count() * type.size));
        const values = new type.make(view.byteLength / type.size);
        return [name, values.map((_, i) => type.get(view, i * type.size, false))];
      }),
    );
  }
}

function storedType(code: number): StoredType {
  const type = STORED_TYPES.get(TYPES[code - 1]);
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
  const globalAttributes = header.attributes();
  const entries = header.list(TAGS.variables, () => {
    const name = header.text();
    const spanned = header.repeat(() => {
      const dimension = dimensions.at(header.count());
      if (!dimension) throw damaged();
      return dimension;
    });
    const [attributes, code] = [header.attributes(), header.word()];
    // The stored size overflows for large variables, so it is computed instead.
    header.count();
    const type = storedType(code);
    const stepBytes = product(spanned.slice(1).map(({ length }) => length)) * type.size;
    const isRecord = spanned.at(0)?.length === 0;
    return {
      name,
      spanned,
      attributes,
      code,
      type,
      stepBytes,
      isRecord,
      begin: header.offset(),
    };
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

  const all = entries.map(({ name, spanned, attributes, type, stepBytes, isRecord, begin }) => {
    const shape = spanned.map(({ length }, i) => (isRecord && i === 0 ? records : length));
    const strides = stridesOf(shape).map((stride, i) =>
      isRecord && i === 0 ? recordBytes : stride * type.size,
    );
    const steps = shape.at(0) ?? 1;
    if (steps > 0 && begin + (steps - 1) * (strides.at(0) ?? 0) + stepBytes > source.size) {
      throw new Refusal(CUT_SHORT);
    }
    const read = (start: number[], count: number[]): NumberArray =>
      readBox(source, { begin, strides, type, littleEndian: false }, start, count);
    const names = spanned.map((dimension) => dimension.name);
    return {
      name,
      dimensions: names,
      shape,
      attributes,
      chunks: shape.map(() => 1),
      read,
    } satisfies Variable;
  });

  const texts = all
    .filter(({ shape }, i) => entries[i].code === CHAR && [1, 2].includes(shape.length))
    .map(({ name, dimensions: spanned, shape, attributes, read }): TextVariable => {
      const [count, length] = shape.length === 2 ? shape : [1, shape[0]];
      const readTexts = (): string[] => {
        const bytes = read(
          shape.map(() => 0),
          shape,
        );
        return Array.from({ length: length > 0 ? count : 0 }, (_, i) =>
          asText(bytes.subarray(i * length, (i + 1) * length)).trim(),
        );
      };
      return { name, dimension: shape.length === 2 ? spanned[0] : '', attributes, read: readTexts };
    });
  return {
    variables: all.filter((_, i) => entries[i].code !== CHAR || all[i].shape.length === 0),
    attributes: globalAttributes,
    labels: labelsFrom(texts),
  };
}
