/** Chooses where the networks run: WebGPU on real hardware, and WASM otherwise. */
import { setThreadsCount, setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';

export type BackendChoice = 'auto' | 'webgpu' | 'wasm';

export interface BackendStatus {
  /** Read from TensorFlow.js itself. */
  active: string;
  /** Why that one, where there is more to say. */
  note: string;
}

/** Where the three WASM binaries are. Needed in a browser; Node finds them by itself. */
export function locateWasm(paths: Record<string, string>): void {
  setWasmPaths(paths);
}

let wasmStarted = false;

export async function activateWasm(note: string = ''): Promise<BackendStatus> {
  if (!wasmStarted) {
    // Threads need special headers from the host, and break under minification.
    tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
    setThreadsCount(1);
    wasmStarted = true;
  }
  if (!(await tf.setBackend('wasm'))) throw new Error('WebAssembly could not be started.');
  return { active: tf.getBackend(), note };
}

/** Set once the device is lost or reports an error, after which its results cannot be trusted. */
let gpuFailure: string | undefined;
let reportFailure: (reason: string) => void = () => undefined;
let watchedDevice: GPUDevice | undefined;

function watch(device: GPUDevice): void {
  if (watchedDevice === device) return;
  watchedDevice = device;
  const fail = (reason: string): void => reportFailure((gpuFailure ??= reason));
  void device.lost.then(() => fail('The GPU device was lost.'));
  device.addEventListener('uncapturederror', () => fail('The GPU reported an error.'));
}

async function activate(choice: BackendChoice): Promise<BackendStatus> {
  if (choice === 'wasm') return activateWasm();
  if (gpuFailure) return activateWasm(gpuFailure);
  const gpu = (globalThis.navigator as Partial<Navigator> | undefined)?.gpu;
  const adapter = await gpu?.requestAdapter().catch(() => null);
  if (!adapter) return activateWasm('This browser offers no WebGPU adapter.');
  const software = adapter.info.isFallbackAdapter;
  if (software && choice === 'auto')
    return activateWasm('The only WebGPU adapter is a slow software one.');

  const { WebGPUBackend } = await import('@tensorflow/tfjs-backend-webgpu');
  // Otherwise small tensors are quietly sent to the CPU.
  tf.env().set('WEBGPU_CPU_FORWARD', false);
  const started = await tf.setBackend('webgpu').catch(() => false);
  const backend = started ? tf.backend() : undefined;
  if (!(backend instanceof WebGPUBackend)) return activateWasm('WebGPU could not be started.');
  watch(backend.device);
  return { active: tf.getBackend(), note: software ? 'The adapter is a slow software one.' : '' };
}

/**
 * Runs `job` on the chosen backend, and again on WASM if the GPU fails meanwhile. The abandoned
 * run's signal is aborted. Jobs must not overlap.
 */
export async function runOnBackend<Result>(
  choice: BackendChoice,
  onStatus: (status: BackendStatus) => void,
  job: (abandoned: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const status = await activate(choice);
  onStatus(status);
  const attempt = new AbortController();
  if (status.active !== 'webgpu') return job(attempt.signal);

  const failed = new Promise<undefined>(
    (resolve) => (reportFailure = (): void => resolve(undefined)),
  );
  try {
    const outcome = await Promise.race([
      job(attempt.signal).then((result) => ({ result })),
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
