/** The numbers that are reported for one window. */
import type { ClassifiedModel } from '../estimator/classes';
import type { Quantity } from './quantities';

/** See kernels/assembly/portable/gap.ts. */
export const GAP_COLUMNS = ['gap', 'gap_noise', 'gap_level', 'gap_distance', 'gap_rarest'] as const;
type GapColumn = (typeof GAP_COLUMNS)[number];

export type Column =
  | Quantity
  | `${Quantity}_${'lower' | 'upper'}`
  | 'chi_empirical'
  | 'p_dependent'
  | 'effective_fields'
  | 'inflation'
  | `p_${ClassifiedModel}`
  | 'misfit_p'
  | GapColumn;

/** What does not apply to the model is absent. A method may add parameters, with bounds named likewise. */
export type Row = Partial<Record<Column, number>> & Partial<Record<string, number>>;

/** An estimate with the ends of a 95% interval. */
export interface IntervalEstimate {
  estimate: number;
  lower: number;
  upper: number;
}

export const intervalIn = (row: Row, id: string): Partial<IntervalEstimate> => ({
  estimate: row[id],
  lower: row[`${id}_lower`],
  upper: row[`${id}_upper`],
});

export const rowOf = (id: string, { estimate, lower, upper }: IntervalEstimate): Row => ({
  [id]: estimate,
  [`${id}_lower`]: lower,
  [`${id}_upper`]: upper,
});

/** The interval is widened, if need be, to reach the estimate. */
export function setBounds(row: Row, name: Quantity, lower: number, upper: number): void {
  const estimate = row[name] ?? NaN;
  row[`${name}_lower`] = Math.min(estimate, lower);
  row[`${name}_upper`] = Math.max(estimate, upper);
}

/** Those that a neural estimate can have. Every other method names its own. */
export const INTERVAL_METHODS = {
  posterior: '95% credible interval from the neural posterior',
  bootstrap: '95% bootstrap percentile interval',
  none: 'no interval, since the CNN gives only estimates',
} as const;
export type IntervalMethod = keyof typeof INTERVAL_METHODS;

/** Both ends are moved `factor` times as far from the estimate. */
export const widened = (
  { estimate = NaN, lower = NaN, upper = NaN }: Partial<IntervalEstimate>,
  factor: number,
): IntervalEstimate => ({
  estimate,
  lower: estimate + factor * (lower - estimate),
  upper: estimate + factor * (upper - estimate),
});
