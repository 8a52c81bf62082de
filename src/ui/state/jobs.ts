/** The workers, and the one long job that may run at a time. */
import { messageOf } from '../../data/refusal';
import { withTimeLeft } from '../../jobs/time-left';
import { type CallOptions, isCancellation, WorkerClient } from '../../workers/client';
import { type State, useStore } from './store';

const { getState: get, setState: set } = useStore;

/** Holds the data on show. */
export let client: WorkerClient | undefined;

export function replaceClient(fresh: WorkerClient | undefined): void {
  client?.close();
  client = fresh;
}

let prepared: WorkerClient | undefined;

export function prepareWorker(): void {
  if (client ?? running) return;
  const worker = (prepared = new WorkerClient());
  worker.call('prepare', undefined).catch(() => prepared === worker && worker.close());
}

/** A worker without data, which may have loaded its code already. */
export function freshWorker(): WorkerClient {
  const worker = prepared?.alive ? prepared : new WorkerClient();
  prepared = undefined;
  return worker;
}

let fileWorker: WorkerClient | undefined;

/** Hashes, writes and reads files, so that none of that waits for a map. */
export const fileClient = (): WorkerClient =>
  fileWorker?.alive ? fileWorker : (fileWorker = new WorkerClient());

/** What every call that runs a network needs. */
export const callOptions = (): CallOptions => ({
  backend: get().backendChoice,
  estimator: get().estimator?.file,
  onBackend: (backend) => set({ backend }),
});

let running: AbortController | undefined;

export function report(error: unknown, retry?: () => void): void {
  if (!isCancellation(error)) set({ error: { message: messageOf(error), retry } });
}

export function cancel(): void {
  running?.abort();
  running = undefined;
  set({ progress: undefined });
}

export type JobOptions = CallOptions & { signal: AbortSignal };

/** Starting a job cancels the one before. */
export async function runJob(
  phase: string,
  job: (options: JobOptions) => Promise<void>,
): Promise<void> {
  cancel();
  const controller = (running = new AbortController());
  const timed = withTimeLeft();
  set({ progress: { phase, done: 0, total: 0 }, error: undefined });
  await job({
    ...callOptions(),
    signal: controller.signal,
    onProgress: (progress) => controller.signal.aborted || set({ progress: timed(progress) }),
  }).catch((error: unknown) => report(error, () => void runJob(phase, job)));
  if (running === controller) cancel();
}

/** Runs `fetch` now, or once more when the run under way ends, so a dragged slider never queues. */
function latestOnly(fetch: (worker: WorkerClient) => Promise<Partial<State>>): () => void {
  let [busy, again] = [false, false];
  const start = (): void => {
    again = busy;
    if (busy || !client) return;
    busy = true;
    fetch(client)
      .then(set, report)
      .finally(() => {
        busy = false;
        if (again) start();
      });
  };
  return start;
}

export const refreshField = latestOnly(async (worker) => ({
  field: await worker.call('field', get().view.time),
}));
export const refreshThresholds = latestOnly(async (worker) => ({
  thresholds: await worker.call('thresholds', get().settings),
}));
