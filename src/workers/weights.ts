/** Where a browser finds the trained networks. */
import { toolkitLoader } from '../analysis/toolkit';
import { Refusal } from '../data/refusal';
import './wasm';

const WEIGHTS = import.meta.glob<string>('../../models/*.json', {
  query: '?url',
  import: 'default',
  eager: true,
});

export const loadToolkit = toolkitLoader(async (file) => {
  const response = await fetch(WEIGHTS[`../../models/${file}`]).catch(() => undefined);
  if (response?.ok) return response.text();
  throw new Refusal(
    'The trained network could not be downloaded, so check the connection and try again.',
  );
});
