/** The weights that come with the package. */
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { toolkitLoader, type ToolkitLoader } from '../analysis/toolkit';
import { activateWasm } from '../estimator/backend';
import { fileRefusal } from './files';

// This file is two folders deep, in src/cli and in dist/cli alike.
export const MODELS_FOLDER = fileURLToPath(new URL('../../models/', import.meta.url));

const loadFromFolder = toolkitLoader((file) =>
  readFile(MODELS_FOLDER + file, 'utf8').catch((error: unknown) => {
    throw fileRefusal(MODELS_FOLDER + file, 'read', error);
  }),
);

export const loadToolkit: ToolkitLoader = async (id) => {
  await activateWasm();
  return loadFromFolder(id);
};
