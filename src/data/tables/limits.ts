/** How large a table may be. */
import { MAX_STEPS } from '../cf/limits';
import { Refusal } from '../refusal';

export const MAX_TEXT_BYTES = 200e6;
/** Of a workbook or a Parquet file. */
export const MAX_UNPACKED_BYTES = 400e6;

export const LIMITS = {
  rows: 20e6,
  columns: 100_000,
  cells: 150e6,
  'characters on a line': 5e6,
  times: MAX_STEPS,
  sites: 1e6,
  variables: 1000,
  'combinations of time, site and variable': 4e9,
};

export function requireAtMost(what: keyof typeof LIMITS, count: number): void {
  if (count > LIMITS[what])
    throw new Refusal(
      `it has too many ${what}, since a table may have up to ${LIMITS[what].toLocaleString('en')}`,
    );
}

export function requireUnpackable(bytes: number): void {
  if (bytes > MAX_UNPACKED_BYTES)
    throw new Refusal(
      `it is too large, since it unpacks to more than ${MAX_UNPACKED_BYTES / 1e6} MB, so split it or save it as NetCDF`,
    );
}
