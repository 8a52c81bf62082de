/** The worker: holds a data set, and answers the calls in protocol.ts. */
import type { Settings } from '../analysis/settings';
import { truthOf } from '../analysis/simulation';
import type { Simulation } from '../analysis/simulation-settings';
import type { Checkpoint } from '../analysis/task';
import type { Censored } from '../data/censor';
import type { Dataset } from '../data/dataset';
import { fieldAt } from '../data/fields';
import { messageOf, Refusal } from '../data/refusal';
import { censorFor, PROCESSES } from '../processes';
import type { Job } from './networks';
import { datasetFrom, describe } from './open';
import type { Call, Input, Method, Output, Reply, Request } from './protocol';

let dataset: Dataset;
let simulation: Simulation | undefined;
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
  async open(origin) {
    dataset = await datasetFrom(origin);
    simulation = 'simulation' in origin ? origin.simulation : undefined;
    return describe(dataset);
  },
  field: (time) => fieldAt(dataset.fields, time).slice(),
  thresholds: (settings) => censoredFor(settings).thresholds,
  analyse: async (settings, job) => ({
    ...(await (await networks()).analyse(job, settings, censoredFor(settings))),
    truth: simulation && truthOf(simulation, settings),
  }),
  pairwise: async (window, job) => (await networks()).pairwise(job, window),
  bootstrapWindow: async (request, job) => (await networks()).resampleWindow(job, request),
  bootstrapMap: async (request, job) => (await networks()).resampleMap(job, request),
  csv: async (request, job) => (await networks()).csv(job, request),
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
    reply({ id, kind: 'progress', progress });
    await nextTask();
    if (!wanted.has(id)) throw new Refusal('Cancelled.');
    last = performance.now();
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
    const message =
      error instanceof Refusal ? error.message : `Tailmap failed unexpectedly: ${messageOf(error)}`;
    reply({ id, kind: 'failed', message });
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
