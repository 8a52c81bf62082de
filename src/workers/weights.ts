/** Where a browser finds the trained networks. */
import { Refusal } from '../data/refusal';
import { weightsFrom } from '../neural/loading';
import './wasm';

const WEIGHTS = import.meta.glob<string>('../../models/*.json', {
  query: '?url',
  import: 'default',
  eager: true,
});

async function download(file: string): Promise<string> {
  const response = await fetch(WEIGHTS[`../../models/${file}`]).catch(() => undefined);
  if (response?.ok) return response.text();
  throw new Refusal(
    'The trained network could not be downloaded, so check the connection and try again.',
  );
}

export const browserWeights = weightsFrom(download);
