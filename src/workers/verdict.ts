/** Which back end suits this machine: found by a trial, and remembered by the browser. */
import { createStore, get, set } from 'idb-keyval';
import shaders from 'virtual:shaders';
import { digestOf } from '../data/digest';
import { z } from '../data/schema';
import { DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import type { Machine } from '../kernels/machine';
import { type Trial, tryBackends } from '../studies/benchmark/trial';
import type { BackendStatus } from './backend';
import { browserThreads } from './browser-pool';
import { browserWeights } from './weights';

/** Only the latest is kept, apart from the user's analyses. Losing it costs one more trial. */
const KEY = 'trial';
const keptSchema = z.object({ about: z.string(), agree: z.boolean(), speedUp: z.number() });

function statusOf({ agree, speedUp }: Trial): BackendStatus {
  if (!agree) return { active: 'wasm', note: 'In a trial, this GPU gave other results.' };
  return { active: speedUp > 1 ? 'webgpu' : 'wasm', note: 'It was the faster in a trial.' };
}

async function findVerdict(
  about: string,
  theGpu: () => Promise<Machine | undefined>,
): Promise<BackendStatus | undefined> {
  // Storage may be forbidden or full.
  const store = Promise.resolve().then(() => createStore('tailmap-backend', 'trials'));
  const kept = keptSchema.safeParse(
    await store.then((open) => get<unknown>(KEY, open)).catch(() => undefined),
  ).data;
  if (kept?.about === about) return statusOf(kept);
  const gpu = await theGpu();
  if (!gpu) return undefined;
  const trial = await tryBackends(
    gpu,
    await browserWeights.grid(DEFAULT_ESTIMATOR),
    browserThreads(),
  );
  await store.then((open) => set(KEY, { about, ...trial }, open)).catch(() => undefined);
  return statusOf(trial);
}

let latest: { about: string; verdict: Promise<BackendStatus | undefined> } | undefined;
const code = digestOf(JSON.stringify(shaders));

/** It holds until the adapter, the browser or the shaders change. Undefined if the GPU cannot be started. */
export function verdictOn(
  info: Partial<GPUAdapterInfo> = {},
  theGpu: () => Promise<Machine | undefined>,
): Promise<BackendStatus | undefined> {
  const about = [
    info.vendor,
    info.architecture,
    info.device,
    info.description,
    navigator.userAgent,
    code,
  ].join();
  if (latest?.about === about) return latest.verdict;
  latest = { about, verdict: findVerdict(about, theGpu) };
  latest.verdict.catch(() => (latest = undefined));
  return latest.verdict;
}
