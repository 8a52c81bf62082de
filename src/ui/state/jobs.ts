/** The worker that holds the data on show, and the one long job that may run at a time. */
import { messageOf } from '../../data/refusal';
import { type CallOptions, isCancellation, type WorkerClient } from '../../workers/client';
import { type State, useStore } from './store';

const { getState: get, setState: set } = useStore;

export let client: WorkerClient | undefined;

export function replaceClient(fresh: WorkerClient): void {
  client?.close();
  client = fresh;
}

let running: AbortController | undefined;

export function report(error: unknown): void {
  if (!isCancellation(error)) set({ error: messageOf(error) });
}

export function cancel(): void {
  running?.abort();
  running = undefined;
  set({ progress: undefined });
}

/** Starting a job cancels the one before. */
export async function runJob(
  phase: string,
  job: (options: CallOptions & { signal: AbortSignal }) => Promise<void>,
): Promise<void> {
  cancel();
  const own = (running = new AbortController());
  set({ progress: { phase, done: 0, total: 0 }, error: undefined });
  await job({
    signal: own.signal,
    backend: get().backendChoice,
    onProgress: (progress) => set({ progress }),
    onBackend: (backend) => set({ backend }),
  }).catch(report);
  if (running === own) cancel();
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
  field: await worker.call('field', get().time),
}));
export const refreshThresholds = latestOnly(async (worker) => ({
  thresholds: await worker.call('thresholds', get().settings),
}));
