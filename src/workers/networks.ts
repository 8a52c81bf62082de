/** The worker's methods that need a network. Apart, so that TensorFlow.js loads on demand. */
import plainWasm from '@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm.wasm?url';
import simdWasm from '@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm?url';
import { bootstrapFit, bootstrapMap } from '../analysis/bootstrap';
import { csvLines } from '../analysis/csv';
import { type Fit, fitRegion, type Region, regionOf } from '../analysis/fit';
import { DEFAULT_MAX_DISTANCE, fitRegionPairwise } from '../analysis/fit-pairwise';
import { mapDataset } from '../analysis/map';
import type { MapResult } from '../analysis/results';
import type { Settings } from '../analysis/settings';
import type { Checkpoint } from '../analysis/task';
import { toolkitLoader } from '../analysis/toolkit';
import { windowAround } from '../analysis/windows';
import type { Censored } from '../data/censor';
import { type AnyDataset, requireGrid } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { Refusal } from '../data/refusal';
import {
  type BackendChoice,
  type BackendStatus,
  locateWasm,
  runOnBackend,
} from '../estimator/backend';
import { PROCESSES } from '../processes';
import type { Analysis, Input, WindowChoice } from './protocol';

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

const loadToolkit = toolkitLoader(async (file) => {
  const response = await fetch(WEIGHTS[`../../models/${file}`]).catch(() => undefined);
  if (response?.ok) return response.text();
  throw new Refusal(
    'The trained network could not be downloaded, so check the connection and try again.',
  );
});

export interface Job {
  dataset: AnyDataset;
  backend: BackendChoice;
  checkpoint: Checkpoint;
  onBackend: (status: BackendStatus) => void;
}

function run<Result>(job: Job, work: (checkpoint: Checkpoint) => Promise<Result>): Promise<Result> {
  return runOnBackend(job.backend, job.onBackend, (abandoned) =>
    work(async (progress) => {
      await job.checkpoint(progress);
      abandoned.throwIfAborted();
    }),
  );
}

function regionFor(job: Job, { settings, pixel }: WindowChoice): Region {
  const dataset = requireGrid(job.dataset);
  if (pixel === undefined) return regionOf(dataset);
  const { width } = dataset.fields;
  return regionOf(
    dataset,
    windowAround(dataset.grid, pixel % width, Math.floor(pixel / width), settings.window),
  );
}

export async function analyse(job: Job, settings: Settings, censored: Censored): Promise<Analysis> {
  const toolkit = await loadToolkit(settings);
  return run(job, async (checkpoint) =>
    PROCESSES[settings.model].regional
      ? { settings, fit: await fitRegion(regionFor(job, { settings }), settings, toolkit) }
      : {
          settings,
          map: await mapDataset(requireGrid(job.dataset), settings, toolkit, {
            checkpoint,
            censored,
          }),
        },
  );
}

export function pairwise(job: Job, window: WindowChoice): Fit {
  return fitRegionPairwise(regionFor(job, window), window.settings, DEFAULT_MAX_DISTANCE);
}

export async function resampleWindow(job: Job, request: Input<'bootstrapWindow'>): Promise<Fit> {
  const toolkit = await loadToolkit(request.settings);
  const region = regionFor(job, request);
  return run(job, async (checkpoint) => {
    const fit = await fitRegion(region, request.settings, toolkit);
    return bootstrapFit(region, fit, { ...request, estimator: toolkit.estimator, checkpoint });
  });
}

export async function resampleMap(job: Job, request: Input<'bootstrapMap'>): Promise<MapResult> {
  const { estimator } = await loadToolkit(request.settings);
  return run(job, (checkpoint) =>
    bootstrapMap(requireGrid(job.dataset), request.map, { ...request, estimator, checkpoint }),
  );
}

export async function csv(
  { dataset }: Job,
  { map, settings }: Input<'csv'>,
  options: DataOptions,
): Promise<Blob> {
  const { estimator } = await loadToolkit(settings);
  return new Blob([...csvLines(map, requireGrid(dataset), estimator.prior, options)], {
    type: 'text/csv',
  });
}
