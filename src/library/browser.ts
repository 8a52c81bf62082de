/**
 * The package's entry for bundlers, with the types of node.ts. Weights are modules and it starts no
 * threads, since a bundler may move a package's code away from its other files.
 */
import { Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';
import { pauseFor } from '../jobs/checkpoint';
import { inlineExecutor } from '../jobs/executor';
import { weightsFrom } from '../neural/loading';
import { sourceOfBytes } from './host';
import { libraryOn } from './library';

export { Refusal } from '../data/refusal';

const WEIGHTS = import.meta.glob<string>('../../models/*.json', {
  query: '?raw',
  import: 'default',
});

async function fetched(address: string | URL, signal?: AbortSignal): Promise<ByteSource> {
  const response = await fetch(address, { signal }).catch(() => undefined);
  if (!response?.ok)
    throw new Refusal(
      `${String(address)} cannot be read: ${response ? `its host answered with error ${response.status}` : 'its host cannot be reached'}.`,
    );
  return sourceOfBytes(String(address), new Uint8Array(await response.arrayBuffer()));
}

export const { open, fit, map, simulate } = libraryOn({
  weights: weightsFrom((file) => WEIGHTS[`../../models/${file}`]()),
  sourceAt: fetched,
  withThreads: (_, signal, work) => work(() => inlineExecutor(pauseFor(signal))),
});
