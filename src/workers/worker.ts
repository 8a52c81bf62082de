/** The worker: holds a data set, and answers the calls in protocol.ts. */
import type { Settings } from '../analysis/settings';
import { truthOf } from '../analysis/simulation';
import type { Checkpoint } from '../analysis/task';
import type { Censored } from '../data/censor';
import { type AnyDataset, Question } from '../data/dataset';
import { fieldAt } from '../data/fields';
import { Refusal, sentenceFor } from '../data/refusal';
import { censorFor, PROCESSES } from '../processes';
import type { Job } from './networks';
import { datasetFrom, describe } from './open';
import type { Call, Input, Method, Origin, Output, Reply, Request } from './protocol';

let dataset: AnyDataset;
let origin: Origin;
let lastCensored: { key: string; censored: Censored } | undefined;

function censoredFor({ model, tau, margins }: Settings): Censored {
  const key = [PROCESSES[model].regional, tau, margins].join();
  if (lastCensored?.key !== key)
    lastCensored = { key, censored: censorFor(model, dataset.fields, tau, margins) };
  return lastCensored.censored;
}

const networks = (): Promise<typeof import('./networks')> => import('./networks');

type Handlers = {
  [Name in Method]: (input: Input<Name>, job: Job) => Output<Name> | Promise<Output<Name>>;
};

const handlers: Handlers = {
  async open(own, { checkpoint }) {
    origin = own;
    // Cancelling an opening ends the whole worker, so there is nothing to wait for.
    dataset = await datasetFrom(
      origin,
      (done) => void checkpoint({ phase: 'Reading', done, total: 1 }).catch(() => undefined),
    );
    return describe(dataset, origin);
  },
  field: (time) => fieldAt(dataset.fields, time).slice(),
  thresholds: (settings) => censoredFor(settings).thresholds,
  analyse: async (settings, job) => ({
    ...(await (await networks()).analyse(job, settings, censoredFor(settings))),
    truth: 'simulation' in origin ? truthOf(origin.simulation, settings) : undefined,
  }),
  pairwise: async (window, job) => (await networks()).pairwise(job, window),
  bootstrapWindow: async (request, job) => (await networks()).resampleWindow(job, request),
  bootstrapMap: async (request, job) => (await networks()).resampleMap(job, request),
  csv: async (request, job) =>
    (await networks()).csv(job, request, 'files' in origin ? origin.options : {}),
};

const reply = (message: Reply): void => self.postMessage(message);

/** Lets waiting messages in. Unlike a timer, this is not slowed in a hidden tab. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

/** Calls that have been neither answered nor cancelled. */
const wanted = new Set<number>();

function checkpointFor(id: number): Checkpoint {
  let last = -Infinity;
  return async (progress) => {
    if (performance.now() - last < 50) return;
    last = performance.now();
    reply({ id, kind: 'progress', progress });
    await nextTask();
    if (!wanted.has(id)) throw new Refusal('Cancelled.');
  };
}

async function answer<Name extends Method>({
  id,
  method,
  input,
  backend,
}: Call<Name>): Promise<void> {
  if (!wanted.has(id)) return;
  try {
    const job: Job = {
      dataset,
      backend,
      checkpoint: checkpointFor(id),
      onBackend: (status) => reply({ id, kind: 'backend', status }),
    };
    reply({ id, kind: 'done', output: await handlers[method](input, job) });
  } catch (error) {
    const message = sentenceFor(error);
    reply({
      id,
      kind: 'failed',
      message,
      about: error instanceof Question ? error.about : undefined,
    });
  } finally {
    wanted.delete(id);
  }
}

let queue: Promise<void> = Promise.resolve();

self.onmessage = ({ data: request }: MessageEvent<Request>): void => {
  if (request.kind === 'cancel') return void wanted.delete(request.id);
  wanted.add(request.id);
  // The sliders and the download must not wait for a map; the networks take one job at a time.
  if (['field', 'thresholds', 'csv'].includes(request.method)) void answer(request);
  else queue = queue.then(() => answer(request));
};
