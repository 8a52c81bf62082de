/** Excel workbooks, through read-excel-file, as the text that a CSV would hold. */
import readXlsx from 'read-excel-file/universal';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { MAX_TABLE_BYTES, type Sheet } from './table';

function textOf(cell: unknown): string {
  if (cell instanceof Date) {
    const rounded = new Date(Math.round(cell.getTime() / 1000) * 1000);
    // A time of day alone is stored as a date before 1900.
    return rounded.toISOString().slice(rounded.getUTCFullYear() < 1900 ? 11 : 0, 19);
  }
  // The trailing zero keeps 1.234 from being taken for a thousand and more.
  if (typeof cell === 'number') return String(cell).replace(/\.\d{3}$/, '$&0');
  return typeof cell === 'string' || typeof cell === 'boolean' ? String(cell) : '';
}

export async function readWorkbook(source: ByteSource, unpackedBytes: number): Promise<Sheet[]> {
  if (unpackedBytes > 2 * MAX_TABLE_BYTES)
    throw new Refusal('the workbook is too large, so save its sheet as CSV');
  const sheets = await readXlsx(source.read(0, source.size).slice().buffer);
  return sheets
    .filter(({ data }) => data.length > 0)
    .map(({ sheet, data }) => ({
      name: sheet,
      rows: data.map((row) => row.map(textOf)),
      notes: [],
      decimal: 'point',
    }));
}
