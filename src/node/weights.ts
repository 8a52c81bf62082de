/** The weights that come with the package. */

import { fileURLToPath } from 'node:url';
import { weightsFrom } from '../neural/loading';
import { readText } from './files';

// This file is two folders deep, in src/node and in dist/cli alike.
export const MODELS_FOLDER = fileURLToPath(new URL('../../models/', import.meta.url));

export const nodeWeights = weightsFrom((file) => readText(MODELS_FOLDER + file));
