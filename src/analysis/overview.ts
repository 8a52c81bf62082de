/** A map in a few numbers. */
import { mean, quantile } from '../math/summary';
import { type Flag, flagsIn, type MapResult, type Status, STATUSES } from './results';

export interface Overview {
  pixels: number;
  statuses: Partial<Record<Status, number>>;
  flags: Partial<Record<Flag, number>>;
  /** The mean absolute difference between fitted and empirical χ. */
  chiGap: number;
  /** The median over pixels. */
  effectiveFields: number;
}

function countOf<Name extends string>(names: Name[]): Partial<Record<Name, number>> {
  const counts: Partial<Record<Name, number>> = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

export function overviewOf({ columns, status, flags }: MapResult): Overview {
  const none = new Float32Array(0);
  const {
    chi = none,
    chi_empirical: empirical = none,
    effective_fields: effective = none,
  } = columns;
  return {
    pixels: status.length,
    statuses: countOf(Array.from(status, (code) => STATUSES[code])),
    flags: countOf([...flags].flatMap(flagsIn)),
    chiGap: mean(
      chi.map((fitted, pixel) => Math.abs(fitted - empirical[pixel])).filter(Number.isFinite),
    ),
    effectiveFields: quantile(effective.filter(Number.isFinite), 0.5),
  };
}
