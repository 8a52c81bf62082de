/** Chooses where the networks run: WebGPU on real hardware, and WASM otherwise. */
import { device } from './network';

export type Backend = 'webgpu' | 'wasm';
export type BackendChoice = Backend | 'auto';

export interface BackendStatus {
  active: Backend;
  /** Why that one, where there is more to say. */
  note: string;
}

function onWasm(note: string = ''): BackendStatus {
  device.accelerator = undefined;
  return { active: 'wasm', note };
}

/** Set once the device is lost or reports an error, after which its results cannot be trusted. */
let gpuFailure: string | undefined;
let reportFailure: (reason: string) => void = () => undefined;
let watchedDevice: GPUDevice | undefined;

function watch(gpuDevice: GPUDevice): void {
  if (watchedDevice === gpuDevice) return;
  watchedDevice = gpuDevice;
  const fail = (reason: string): void => reportFailure((gpuFailure ??= reason));
  void gpuDevice.lost.then(() => fail('The GPU device was lost.'));
  gpuDevice.addEventListener('uncapturederror', () => fail('The GPU reported an error.'));
}

async function activate(choice: BackendChoice): Promise<BackendStatus> {
  if (choice === 'wasm') return onWasm();
  if (gpuFailure) return onWasm(gpuFailure);
  const gpu = (globalThis.navigator as Partial<Navigator> | undefined)?.gpu;
  const adapter = await gpu?.requestAdapter().catch(() => null);
  if (!adapter) return onWasm('This browser offers no WebGPU adapter.');
  const software = adapter.info.isFallbackAdapter;
  if (software && choice === 'auto')
    return onWasm('The only WebGPU adapter is a slow software one.');

  const { activateWebGpu, runLayers } = await import('./tensors');
  const started = await activateWebGpu();
  if (!started) return onWasm('WebGPU could not be started.');
  watch(started);
  device.accelerator = runLayers;
  return { active: 'webgpu', note: software ? 'The adapter is a slow software one.' : '' };
}

/**
 * Runs `job` on the chosen backend, and again on WASM if the GPU fails meanwhile. The abandoned
 * run's signal is aborted. Jobs must not overlap.
 */
export async function runOnBackend<Result>(
  choice: BackendChoice,
  onStatus: (status: BackendStatus) => void,
  job: (abandoned: AbortSignal, active: Backend) => Promise<Result>,
): Promise<Result> {
  const status = await activate(choice);
  onStatus(status);
  const attempt = new AbortController();
  if (status.active !== 'webgpu') return job(attempt.signal, status.active);

  const failed = new Promise<undefined>(
    (resolve) => (reportFailure = (): void => resolve(undefined)),
  );
  try {
    const outcome = await Promise.race([
      job(attempt.signal, status.active).then((result) => ({ result })),
      failed,
    ]);
    if (outcome && !gpuFailure) return outcome.result;
  } catch (error) {
    // A read can fail just before the loss of the device is announced.
    await Promise.race([failed, new Promise((resolve) => setTimeout(resolve, 100))]);
    if (!gpuFailure) throw error;
  }
  attempt.abort();
  return runOnBackend(choice, onStatus, job);
}
