/** The weights that come with the package, and those that the user brings. */
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { CUSTOM, type EstimatorId } from '../estimator/catalogue';
import { estimatorLoader, type LoadedEstimator, stationLoader } from '../neural/loading';
import { fileRefusal } from './files';
import { type EstimatorFlags, idFrom } from './options';

// This file is two folders deep, in src/cli and in dist/cli alike.
export const MODELS_FOLDER = fileURLToPath(new URL('../../models/', import.meta.url));

const readText = (path: string): Promise<string> =>
  readFile(path, 'utf8').catch((error: unknown) => {
    throw fileRefusal(path, 'read', error);
  });

export const loadEstimator = estimatorLoader((file) => readText(MODELS_FOLDER + file));
export const loadStationNetworks = stationLoader((file) => readText(MODELS_FOLDER + file));

/** The estimator that the flags name, which may be the user's own. */
export async function chosenEstimator(
  flags: EstimatorFlags,
): Promise<{ id: EstimatorId; networks: LoadedEstimator }> {
  const { estimator: name } = flags;
  if (name === undefined)
    return { id: idFrom(flags), networks: await loadEstimator(idFrom(flags)) };
  const networks = await loadEstimator(
    { ...flags, prior: CUSTOM },
    { name, text: await readText(name) },
  );
  return { id: { ...networks.estimator.id, prior: CUSTOM }, networks };
}
