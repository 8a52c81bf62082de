/** Whether data can be analysed at all. */
import type { AnyDataset } from '../data/dataset';
import { messageOf } from '../data/refusal';
import { LIMITS } from '../estimator/limits';
import { DEFAULT_SETTINGS, requireServable } from './settings';
import { usableStations } from './stations/region';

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
