/** A fit's estimates and parts as CSV files. */
import type { MethodResult } from '../results/fit';
import { exportableParts, tableCsv, tableOf } from '../sharing/exports/tables';
import { contentsOf } from './handles';
import type { Disk } from './host';
import type { TailmapData } from './types';

/** A file's name without its folders and its extension, fit to begin another's. */
export const stemOf = (name: string): string =>
  name.replace(/^.*[\\/]|\.\w+$/g, '').replace(/[^\p{L}\p{N}_.-]+/gu, '-');

/** Each file is named `prefix`.PART.csv. */
export async function writeParts(
  disk: Disk,
  prefix: string,
  result: MethodResult,
  handle: TailmapData,
): Promise<void> {
  const { data, sources } = contentsOf(handle);
  for (const part of exportableParts(result)) {
    const path = `${prefix}.${part.id}.csv`;
    await disk.requireWritable(path, sources);
    await disk.writeWhole(path, [tableCsv(tableOf(part, data.dataset))]);
  }
}
