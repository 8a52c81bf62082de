/** Where a browser finds the WASM backend and the trained networks. */
import plainWasm from '@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm.wasm?url';
import simdWasm from '@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm?url';
import { toolkitLoader } from '../analysis/toolkit';
import { Refusal } from '../data/refusal';
import { locateWasm } from '../estimator/backend';

// All three must be named, though the threaded build is never used.
locateWasm({
  'tfjs-backend-wasm.wasm': plainWasm,
  'tfjs-backend-wasm-simd.wasm': simdWasm,
  'tfjs-backend-wasm-threaded-simd.wasm': simdWasm,
});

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
