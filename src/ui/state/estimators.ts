/** The user's own estimator. */
import { CUSTOM } from '../../estimator/catalogue';
import { type EstimatorFile, estimatorFileOf } from '../../estimator/file';
import { changeSettings } from './actions';
import { fileClient, report } from './jobs';
import { type CustomEstimator, useStore } from './store';

/** Far above any that Tailmap trains. */
const MAX_BYTES = 50e6;

export async function estimatorFileFrom(file: File): Promise<EstimatorFile> {
  return estimatorFileOf(file.name, new Uint8Array(await file.slice(0, MAX_BYTES).arrayBuffer()));
}

export const readCustomEstimator = async (file: EstimatorFile): Promise<CustomEstimator> => ({
  ...(await fileClient().call('readEstimator', file)),
  file,
});

export function adoptEstimator(file: EstimatorFile): Promise<void> {
  return readCustomEstimator(file).then((estimator) => {
    useStore.setState({ estimator, error: undefined });
    changeSettings({ ...estimator.id, prior: CUSTOM });
  }, report);
}
