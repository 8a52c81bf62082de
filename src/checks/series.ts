/** The record of the selected cell or station. */
import type { Fields } from '../data/fields';
import { unwatched } from '../jobs/checkpoint';
import { censorRecord } from '../neural/fit';
import type { Settings } from '../results/settings';

export interface Series {
  times: string[];
  values: Float32Array;
  /** NaN if the cell cannot be censored. */
  threshold: number;
}

/** `fields` have that one site. */
export async function seriesOf(
  fields: Fields,
  times: string[],
  settings: Settings,
): Promise<Series> {
  const { thresholds } = await censorRecord(fields, settings, unwatched);
  return { times, values: fields.values, threshold: thresholds[0] };
}
