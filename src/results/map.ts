/** A map: a row of results at every site, stored by column. */
import type { Box } from '../data/fields';
import { CLASSES } from '../estimator/classes';
import { type Flag, FLAGS, warningFlags, type WindowResult } from './flags';
import type { Column, IntervalMethod, Row } from './row';

/** One value per pixel, in the order of a field. */
export interface MapResult {
  intervals: IntervalMethod;
  /** Fields per block of the bootstrap. */
  blockLength?: number;
  /** NaN where there is no estimate. */
  columns: Partial<Record<Column, Float32Array>>;
  /** Indices into `STATUSES`. */
  status: Uint8Array;
  /** Bit i stands for FLAGS[i]. */
  flags: Uint8Array;
  /** Where the misfit flag is raised, indices into `CLASSES`. */
  suspects: Uint8Array;
}

export const flagsIn = (bits: number): Flag[] => FLAGS.filter((_, i) => bits & (1 << i));

/** The flags that are worth a warning. */
export const warningsAt = ({ flags, columns }: MapResult, pixel: number): Flag[] =>
  warningFlags(flagsIn(flags[pixel]), Boolean(columns.gap));

export function rowAt(columns: MapResult['columns'], pixel: number): Row {
  const entries = Object.entries(columns).map(([name, values]) => [name, values[pixel]] as const);
  return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value)));
}

export function resultAt(map: MapResult, pixel: number): WindowResult {
  const flags = flagsIn(map.flags[pixel]);
  const suspect = flags.includes('misfit') ? CLASSES[map.suspects[pixel]] : undefined;
  return { row: rowAt(map.columns, pixel), flags, suspect };
}

export const emptyMap = (size: number): MapResult => ({
  intervals: 'posterior',
  columns: {},
  status: new Uint8Array(size),
  flags: new Uint8Array(size),
  suspects: new Uint8Array(size),
});

export const columnIn = (columns: MapResult['columns'], name: Column, size: number): Float32Array =>
  (columns[name] ??= new Float32Array(size).fill(NaN));

/** For rows that all have the same names. */
export function rowWriter(
  columns: MapResult['columns'],
  size: number,
): (pixel: number, row: Row) => void {
  let targets: [Column, Float32Array][] | undefined;
  return (pixel, row) => {
    targets ??= (Object.keys(row) as Column[]).map((name) => [name, columnIn(columns, name, size)]);
    for (const target of targets) target[1][pixel] = row[target[0]] ?? NaN;
  };
}

/** Stores one site's flags, and what its data look like if they misfit. */
export function writeFlags(
  map: MapResult,
  site: number,
  { flags, suspect }: Omit<WindowResult, 'row'>,
): void {
  for (const flag of flags) map.flags[site] |= 1 << FLAGS.indexOf(flag);
  if (suspect) map.suspects[site] = CLASSES.indexOf(suspect);
}

/** Copies the result for `tile` into a map that is `width` pixels wide. */
export function pasteTile(map: MapResult, width: number, tile: Box, result: MapResult): void {
  const paste = (from: Float32Array | Uint8Array, to: Float32Array | Uint8Array): void => {
    for (let y = 0; y < tile.height; y++) {
      for (let x = 0; x < tile.width; x++)
        to[(tile.y + y) * width + tile.x + x] = from[y * tile.width + x];
    }
  };
  for (const key of ['status', 'flags', 'suspects'] as const) paste(result[key], map[key]);
  for (const [name, values] of Object.entries(result.columns))
    paste(values, columnIn(map.columns, name as Column, map.status.length));
}
