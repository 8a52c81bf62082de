/** Whether data can be analysed at all. */
import type { AnyDataset } from '../data/dataset';
import { messageOf } from '../data/refusal';
import { LIMITS } from '../estimator/limits';
import { usableStations } from '../regions/stations';
import { DEFAULT_SETTINGS, requireServable } from '../results/settings';

/** Why no settings could analyse `dataset`, if so. */
export function problemWith(dataset: AnyDataset): string | undefined {
  try {
    if ('grid' in dataset) requireServable(DEFAULT_SETTINGS, dataset.fields, LIMITS.wide);
    else usableStations(dataset, 0);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
