/** Chooses where a map is made: on the page's one WebGPU device, or in WebAssembly. */
import type { Gpu } from '../kernels/gpu';
import { TooLargeForGpu } from '../kernels/machine';

export type Backend = 'webgpu' | 'wasm';
export type BackendChoice = Backend | 'auto';

export interface BackendStatus {
  active: Backend;
  /** Why that one, where there is more to say. */
  note: string;
}

interface Activated extends BackendStatus {
  gpu?: Gpu;
}

const onWasm = (note: string = ''): Activated => ({ active: 'wasm', note });

/** Set once the device is lost or reports an error, after which its results cannot be trusted. */
let gpuFailure: string | undefined;
let announceFailure: (nothing: undefined) => void;
const failed = new Promise<undefined>((resolve) => (announceFailure = resolve));

function fail(reason: string): void {
  gpuFailure ??= reason;
  announceFailure(undefined);
}

let started: Promise<Gpu | undefined> | undefined;

async function start(adapter: GPUAdapter): Promise<Gpu | undefined> {
  const { Gpu } = await import('../kernels/gpu');
  const device = await adapter.requestDevice().catch(() => fail('WebGPU could not be started.'));
  if (!device) return undefined;
  void device.lost.then(() => fail('The GPU device was lost.'));
  device.addEventListener('uncapturederror', () => fail('The GPU reported an error.'));
  return new Gpu(device);
}

/** Undefined if the GPU fails meanwhile. */
async function whileSound<Result>(work: Promise<Result>): Promise<{ result: Result } | undefined> {
  try {
    const outcome = await Promise.race([work.then((result) => ({ result })), failed]);
    return gpuFailure ? undefined : outcome;
  } catch (error) {
    // A read can fail just before the loss of the device is announced.
    await Promise.race([failed, new Promise((resolve) => setTimeout(resolve, 100))]);
    if (gpuFailure) return undefined;
    throw error;
  }
}

/** Older browsers have no `info`, and say on the adapter itself whether it is a software one. */
type Adapter = Omit<GPUAdapter, 'info'> & {
  info?: Partial<GPUAdapterInfo>;
  isFallbackAdapter?: boolean;
};

async function activate(choice: BackendChoice): Promise<Activated> {
  if (choice === 'wasm') return onWasm();
  if (gpuFailure) return onWasm(gpuFailure);
  const offered = await (globalThis.navigator as Partial<Navigator> | undefined)?.gpu
    ?.requestAdapter({ powerPreference: 'high-performance' })
    .catch(() => null);
  if (!offered) return onWasm('This browser offers no WebGPU adapter.');
  const { info, isFallbackAdapter }: Adapter = offered;
  const software = info?.isFallbackAdapter ?? isFallbackAdapter;
  if (software && choice === 'auto')
    return onWasm('The only WebGPU adapter is a slow software one.');

  const theGpu = (): Promise<Gpu | undefined> => (started ??= start(offered));
  let note = software ? 'The adapter is a slow software one.' : '';
  if (choice === 'auto') {
    const { verdictOn } = await import('./verdict');
    const verdict = (await whileSound(verdictOn(info, theGpu)))?.result;
    if (verdict?.active !== 'webgpu') return verdict ?? onWasm(gpuFailure);
    note = verdict.note;
  }
  const gpu = await theGpu();
  return gpu ? { active: 'webgpu', note, gpu } : onWasm(gpuFailure);
}

/** Runs `job` on the chosen back end, and again on WASM if the GPU cannot finish it. The abandoned run's signal is aborted. */
export async function runOnBackend<Result>(
  choice: BackendChoice,
  onStatus: (status: BackendStatus) => void,
  job: (abandoned: AbortSignal, gpu?: Gpu) => Promise<Result>,
): Promise<Result> {
  const [{ gpu, ...status }, attempt] = [await activate(choice), new AbortController()];
  onStatus(status);
  if (!gpu) return job(attempt.signal);
  const outcome = await whileSound(job(attempt.signal, gpu)).catch((error: unknown) => {
    if (!(error instanceof TooLargeForGpu)) throw error;
  });
  if (outcome) return outcome.result;
  attempt.abort();
  onStatus(onWasm(gpuFailure ?? 'A tile of this record is too large for the GPU.'));
  return job(new AbortController().signal);
}
