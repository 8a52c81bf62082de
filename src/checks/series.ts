/** The record of the selected cell or station. */
import type { Fields } from '../data/fields';
import { censorRecord } from '../neural/fit';
import type { Settings } from '../results/settings';

export interface Series {
  times: string[];
  values: Float32Array;
  /** NaN if the cell cannot be censored. */
  threshold: number;
}

/** `fields` have that one site. */
export const seriesOf = (fields: Fields, times: string[], settings: Settings): Series => ({
  times,
  values: fields.values,
  threshold: censorRecord(fields, settings).thresholds[0],
});
