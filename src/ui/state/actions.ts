/** What the user can do. One long job runs at a time, and starting another cancels it. */
import type { Fit } from '../../analysis/fit';
import { DEFAULT_SETTINGS, type Settings } from '../../analysis/settings';
import {
  DEFAULT_EAST,
  DEFAULT_SIMULATION,
  type Simulation,
} from '../../analysis/simulation-settings';
import { messageOf } from '../../data/refusal';
import type { BackendChoice } from '../../estimator/backend';
import { NUGGET_MODELS } from '../../estimator/catalogue';
import { LIMITS } from '../../estimator/limits';
import { clamp } from '../../math/summary';
import type { ModelId } from '../../processes/process';
import { type CallOptions, isCancellation, WorkerClient } from '../../workers/client';
import type { Origin } from '../../workers/protocol';
import { type State, useStore } from './store';

const { getState: get, setState: set } = useStore;

/** The worker that holds the data on show. */
let client: WorkerClient | undefined;
let running: AbortController | undefined;

function report(error: unknown): void {
  if (!isCancellation(error)) set({ error: messageOf(error) });
}

export function cancel(): void {
  running?.abort();
  running = undefined;
  set({ progress: undefined });
}

async function runJob(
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

const refreshField = latestOnly(async (worker) => ({
  field: await worker.call('field', get().time),
}));
const refreshThresholds = latestOnly(async (worker) => ({
  thresholds: await worker.call('thresholds', get().settings),
}));

/** How long a slider must rest before the estimate follows it. */
const SETTLE_MS = 250;

export function estimate(delay: number = 0): void {
  void runJob('Estimating', async (options) => {
    await new Promise((resolve) => setTimeout(resolve, delay));
    const analysis = await client?.call('analyse', get().settings, options);
    set({ analysis, opinions: [], pixel: analysis?.map && get().pixel });
  });
}

/** The nearest settings that have weights. */
function servable(settings: Settings): Settings {
  const limits = LIMITS[settings.prior];
  const window = clamp(settings.window, ...limits.window);
  return {
    ...settings,
    margins: settings.prior === 'paper' ? 'exponential' : 'ranks',
    nugget: settings.nugget && settings.prior === 'wide' && NUGGET_MODELS.includes(settings.model),
    tau: clamp(settings.tau, ...limits.tau),
    window,
    lag: Math.min(settings.lag, window - 1),
  };
}

export function changeSettings(change: Partial<Settings>): void {
  set({ settings: servable({ ...get().settings, ...change }) });
  refreshThresholds();
  estimate(SETTLE_MS);
}

export function chooseBackend(backendChoice: BackendChoice): void {
  set({ backendChoice });
  estimate();
}

export function showTime(time: number): void {
  set({ time });
  refreshField();
}

/** Opens in a new worker, so that a failure or Cancel leaves the current data and result alone. */
function open(
  phase: string,
  find: (signal: AbortSignal) => Promise<Origin> | Origin,
  change: Partial<Settings>,
  isExample: boolean = false,
): void {
  void runJob(phase, async (options) => {
    const origin = await find(options.signal);
    const fresh = new WorkerClient();
    try {
      const opened = await fresh.call('open', origin, options);
      if (opened.problem && get().analysis) throw new Error(`${opened.name}: ${opened.problem}`);
      client?.close();
      client = fresh;
      set({
        source: { ...opened, origin, isExample },
        settings: servable({ ...get().settings, ...change }),
        time: opened.notableTime,
        error: opened.problem,
        analysis: undefined,
        field: undefined,
        thresholds: undefined,
        pixel: undefined,
        opinions: [],
      });
      refreshField();
      refreshThresholds();
      if (!opened.problem) estimate();
    } finally {
      if (client !== fresh) fresh.close();
    }
  });
}

export function openFiles(files: File[]): void {
  if (files.length > 0) open('Reading', () => ({ files }), DEFAULT_SETTINGS);
}

export function chooseVariable(variable: string): void {
  const origin = get().source?.origin;
  if (origin && 'files' in origin) open('Reading', () => ({ ...origin, variable }), {});
}

export function openExample(): void {
  const name = 'navy-winds.nc';
  const download = async (signal: AbortSignal): Promise<Origin> => {
    const response = await fetch(import.meta.env.BASE_URL + name, { signal }).catch(
      () => undefined,
    );
    signal.throwIfAborted();
    if (!response?.ok)
      throw new Error('The example could not be downloaded, so check the connection.');
    return { files: [new File([await response.blob()], name)] };
  };
  // Sixteen of its 2.5° cells would span several climates.
  open('Loading the example', download, { ...DEFAULT_SETTINGS, window: 8 }, true);
}

export function simulate(simulation: Simulation, settings: Settings = get().settings): void {
  const { model, west, east = west } = simulation;
  open('Simulating', () => ({ simulation }), {
    ...settings,
    prior: 'wide',
    model,
    nugget: west.nugget + east.nugget > 0,
  });
}

export function simulateDefault(): void {
  simulate({ ...DEFAULT_SIMULATION, east: DEFAULT_EAST }, DEFAULT_SETTINGS);
}

export function selectPixel(pixel: number | undefined): void {
  if (get().analysis?.map) set({ pixel, opinions: [] });
}

export const WINDOW_RESAMPLES = 1000;

function addOpinion(
  title: string,
  fit: (worker: WorkerClient, settings: Settings, options: CallOptions) => Promise<Fit>,
): void {
  void runJob(title, async (options) => {
    const { analysis, pixel } = get();
    if (!client || !analysis) return;
    const opinion = { title, fit: await fit(client, analysis.settings, options) };
    if (get().pixel !== pixel) return;
    set({ opinions: [...get().opinions.filter((own) => own.title !== title), opinion] });
  });
}

export function bootstrapWindow(): void {
  const { pixel, bootstrapSeed: seed } = get();
  addOpinion('Bootstrap', (worker, settings, options) =>
    worker.call('bootstrapWindow', { settings, pixel, resamples: WINDOW_RESAMPLES, seed }, options),
  );
}

export function fitPairwise(model: ModelId, title: string): void {
  const { pixel } = get();
  addOpinion(title, (worker, settings, options) =>
    worker.call('pairwise', { settings: { ...settings, model, nugget: false }, pixel }, options),
  );
}

export function bootstrapMap(resamples: number): void {
  void runJob('Resampling', async (options) => {
    const { analysis, bootstrapSeed: seed } = get();
    if (!client || !analysis?.map) return;
    const request = { map: analysis.map, settings: analysis.settings, resamples, seed };
    set({ analysis: { ...analysis, map: await client.call('bootstrapMap', request, options) } });
  });
}

export function downloadCsv(): void {
  const { analysis, source } = get();
  if (!client || !source || !analysis?.map) return;
  client.call('csv', { map: analysis.map, settings: analysis.settings }).then((blob) => {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(blob);
    link.download = `tailmap-${source.variable.name}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }, report);
}
