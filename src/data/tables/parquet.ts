/** Parquet, through hyparquet, as the text that a CSV would hold. One row group is held at a time. */
import { type DecodedArray, parquetMetadataAsync, parquetRead, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { requireAtMost, requireUnpackable } from './limits';
import { HEAD_ROWS, numberText, RUN, type Sheet, type Visit } from './sheet';

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') {
    // Single precision as it was typed: 0.1, not 0.10000000149.
    const short = Math.fround(value) === value && value % 1 ? Number(value.toPrecision(7)) : value;
    return numberText(Math.fround(short) === value ? short : value);
  }
  return typeof value === 'bigint' || typeof value === 'boolean' ? String(value) : '';
}

/** Times repeat, and one text for each takes far less memory than a `Date` for each row. */
function stamps(): (milliseconds: number) => string {
  const known = new Map<number, string>();
  return (milliseconds) => {
    const text = known.get(milliseconds) ?? new Date(milliseconds).toISOString().slice(0, 19);
    if (known.size < 1e5) known.set(milliseconds, text);
    return text;
  };
}

export async function readParquet(source: ByteSource): Promise<Sheet[]> {
  const file = {
    byteLength: source.size,
    slice: (start: number, end: number = source.size): ArrayBuffer =>
      new Uint8Array(source.read(start, end - start)).buffer,
  };
  const metadata = await parquetMetadataAsync(file).catch((cause: unknown) => {
    throw new Refusal('it is a Parquet file that is damaged or cut short', { cause });
  });
  // Lists and structures have no place in a table of values.
  const columns = parquetSchema(metadata)
    .children.filter(({ children }) => children.length === 0)
    .map(({ element }) => element.name);
  const groups = metadata.row_groups.map(({ num_rows }) => Number(num_rows));
  const length = groups.reduce((sum, rows) => sum + rows, 0);
  requireAtMost('rows', length);
  requireAtMost('columns', columns.length);
  requireAtMost('cells', length * columns.length);
  requireUnpackable(
    metadata.row_groups.reduce((sum, group) => sum + Number(group.total_byte_size), 0),
  );
  const stamp = stamps();
  const parsers = {
    dateFromDays: (days: number): string => stamp(days * 864e5),
    timestampFromMilliseconds: (time: bigint): string => stamp(Number(time)),
    timestampFromMicroseconds: (time: bigint): string => stamp(Number(time / 1000n)),
    timestampFromNanoseconds: (time: bigint): string => stamp(Number(time / 1_000_000n)),
  };

  async function scan(visit: Visit, skim: boolean = false): Promise<void> {
    visit(columns, 1);
    const stride = skim ? Math.ceil(length / HEAD_ROWS) : 1;
    let rowStart = 0;
    for (const rows of groups) {
      const rowEnd = rowStart + rows;
      const chunks = new Map(columns.map((name) => [name, [] as DecodedArray[]]));
      await parquetRead({
        ...{ file, metadata, compressors, parsers, columns, rowStart, rowEnd },
        onChunk: ({ columnName, columnData }) => chunks.get(columnName)?.push(columnData),
      });
      const readers = [...chunks.values()].map((parts) =>
        (function* (): Generator<unknown> {
          for (const part of parts) yield* part;
          throw new Refusal('it is a Parquet file in which a column is cut short');
        })(),
      );
      for (let row = rowStart; row < rowEnd; row++) {
        const values = readers.map((reader): unknown => reader.next().value);
        if (row < HEAD_ROWS || Math.floor(row / RUN) % stride === 0)
          visit(values.map(textOf), row + 2);
      }
      rowStart = rowEnd;
    }
  }
  return [{ name: '', notes: [], decimal: 'point', length: length + 1, headingLine: 1, scan }];
}
