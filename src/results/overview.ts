/** A map in a few numbers. */
import { quantile } from '../math/summary';
import { type Flag, FLAGS, warningFlags } from './flags';
import { flagsIn, type MapResult } from './map';
import { type Status, STATUSES } from './status';

export interface Overview {
  pixels: number;
  statuses: Partial<Record<Status, number>>;
  flags: Partial<Record<Flag, number>>;
  /** The mean absolute difference between fitted and empirical χ. */
  chiGap: number;
  /** The size of `gap` that nine windows in ten stay within. NaN where it was not measured. */
  usualGap: number;
  /** The median over pixels. */
  effectiveFields: number;
}

/** How often each byte occurs, by the names that it stands for. */
function countOf<Name extends string>(
  bytes: Uint8Array,
  namesOf: (byte: number) => Name[],
): Partial<Record<Name, number>> {
  const byByte = new Int32Array(256);
  for (let i = 0; i < bytes.length; i++) byByte[bytes[i]]++;
  const counts: Partial<Record<Name, number>> = {};
  byByte.forEach((count, byte) => {
    for (const name of count > 0 ? namesOf(byte) : []) counts[name] = (counts[name] ?? 0) + count;
  });
  return counts;
}

export function overviewOf({ columns, status, flags }: MapResult): Overview {
  const none = new Float32Array(0);
  const {
    chi = none,
    chi_empirical: empirical = none,
    effective_fields: effective = none,
  } = columns;
  const fields = new Float32Array(effective.length);
  let [gaps, compared, estimated] = [0, 0, 0];
  for (let pixel = 0; pixel < chi.length; pixel++) {
    if (status[pixel] === 0) fields[estimated++] = effective[pixel];
    const gap = Math.abs(chi[pixel] - empirical[pixel]);
    if (Number.isNaN(gap)) continue;
    gaps += gap;
    compared++;
  }
  return {
    pixels: status.length,
    statuses: countOf(status, (code) => [STATUSES[code]]),
    flags: countOf(flags, flagsIn),
    chiGap: gaps / compared,
    usualGap: quantile(
      (columns.gap ?? none).map(Math.abs).filter((gap) => !Number.isNaN(gap)),
      0.9,
    ),
    effectiveFields: quantile(fields.subarray(0, estimated), 0.5),
  };
}

/** Rarer flags are left to the map of warnings. */
export const COMMON_SHARE = 0.15;

export const commonFlags = ({ statuses, flags, usualGap }: Overview): Flag[] =>
  warningFlags(FLAGS, !Number.isNaN(usualGap)).filter(
    (flag) => (flags[flag] ?? 0) > COMMON_SHARE * (statuses.ok ?? 0),
  );
