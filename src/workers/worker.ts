/** The worker: answers the calls in protocol.ts, loading the code for each when it is first needed. */
import { Question } from '../data/dataset';
import { Refusal, sentenceFor } from '../data/refusal';
import type { Progress } from '../jobs/checkpoint';
import type { Handlers, Job } from './job';
import { nextTask } from './next-task';
import type { Call, DataMethods, FileMethods, Method, Reply, Request } from './protocol';

const DATA: Record<keyof DataMethods, true> = { open: true, field: true, thresholds: true };
const FILES: Record<keyof FileMethods, true> = {
  identify: true,
  exportMap: true,
  saveAnalysis: true,
  readAnalysis: true,
};

async function handlersFor(method: Method): Promise<Partial<Handlers<Method>>> {
  if (method in DATA) return (await import('./data')).dataHandlers;
  if (method in FILES) return (await import('./files')).fileHandlers;
  return (await import('./networks')).networkHandlers;
}

const reply = (message: Reply): void => self.postMessage(message);

/** Calls that have been neither answered nor cancelled. */
const wanted = new Set<number>();

const REPORT_MS = 50;

function jobFor({ id, backend, estimator }: Call): Job {
  let last = -Infinity;
  const report = (progress: Progress): boolean => {
    if (performance.now() - last < REPORT_MS) return false;
    last = performance.now();
    reply({ id, kind: 'progress', progress });
    return true;
  };
  return {
    backend,
    estimator,
    report,
    async checkpoint(progress): Promise<void> {
      if (report(progress)) await nextTask();
      if (!wanted.has(id)) throw new Refusal('Cancelled.');
    },
    onPiece: (piece) => reply({ id, kind: 'piece', piece }),
    onBackend: (status) => reply({ id, kind: 'backend', status }),
  };
}

async function answer<Name extends Method>(call: Call<Name>): Promise<void> {
  const { id, method, input } = call;
  if (!wanted.has(id)) return;
  try {
    const handler = ((await handlersFor(method)) as Handlers<Method>)[method];
    reply({ id, kind: 'done', output: await handler(input, jobFor(call)) });
  } catch (error) {
    const about = error instanceof Question ? error.about : undefined;
    reply({ id, kind: 'failed', message: sentenceFor(error), about });
  } finally {
    wanted.delete(id);
  }
}

let queue: Promise<void> = Promise.resolve();

self.onmessage = ({ data: request }: MessageEvent<Request>): void => {
  if (request.kind === 'cancel') return void wanted.delete(request.id);
  wanted.add(request.id);
  // The sliders must not wait for a map; the networks take one job at a time.
  if (request.method in DATA || request.method in FILES) void answer(request);
  else queue = queue.then(() => answer(request));
};
