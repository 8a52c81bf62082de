/** The record of the selected cell. */
import { censorRecord } from '../fit';
import { type Look, nearSite } from './look';

export interface Series {
  times: string[];
  values: Float32Array;
  /** NaN if the cell cannot be censored. */
  threshold: number;
}

export function seriesOf(look: Look): Series {
  const { fields } = nearSite(look, 1);
  return {
    times: look.times,
    values: fields.values,
    threshold: censorRecord(fields, look.settings).thresholds[0],
  };
}
