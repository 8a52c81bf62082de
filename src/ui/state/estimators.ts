/** The user's own estimator. */
import { CUSTOM } from '../../estimator/catalogue';
import { type EstimatorFile, estimatorFileOf } from '../../estimator/file';
import { changeSettings } from './actions';
import { fileClient, report } from './jobs';
import { ownEstimatorFor } from './servable';
import { type CustomEstimator, useStore, warn } from './store';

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
    const { settings, source } = useStore.getState();
    if (ownEstimatorFor(settings)) changeSettings({ ...estimator.id, prior: CUSTOM });
    else {
      useStore.setState({ estimator: { ...estimator, awaitsData: true } });
      const wanted = estimator.layout === 'grid' ? 'a grid' : 'stations';
      if (source)
        warn(`${file.name} is an estimator for ${wanted}, and is used once you open such data.`);
    }
  }, report);
}
