/** The user's own estimator. */
import type { EstimatorFile } from '../../analysis/toolkit';
import { CUSTOM } from '../../estimator/catalogue';
import { changeSettings } from './actions';
import { clerk, report } from './jobs';
import { type OwnEstimator, useStore } from './store';

/** Far above any that Tailmap trains. */
const MAX_BYTES = 50e6;

export async function estimatorFileFrom(file: File): Promise<EstimatorFile> {
  return { name: file.name, text: await file.slice(0, MAX_BYTES).text() };
}

export const readOwnEstimator = async (file: EstimatorFile): Promise<OwnEstimator> => ({
  ...(await clerk().call('readEstimator', file)),
  file,
});

export function adoptEstimator(file: EstimatorFile): Promise<void> {
  return readOwnEstimator(file).then((estimator) => {
    useStore.setState({ estimator, error: undefined });
    changeSettings({ ...estimator.id, prior: CUSTOM });
  }, report);
}
