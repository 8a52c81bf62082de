/** What the user can do with the data on show. */
import type { Fit } from '../../analysis/fit';
import type { Settings } from '../../analysis/settings';
import type { BackendChoice } from '../../estimator/backend';
import { NUGGET_MODELS } from '../../estimator/catalogue';
import { LIMITS } from '../../estimator/limits';
import { clamp } from '../../math/summary';
import type { ModelId } from '../../processes/process';
import type { CallOptions, WorkerClient } from '../../workers/client';
import { client, refreshField, refreshThresholds, report, runJob } from './jobs';
import { useStore } from './store';

const { getState: get, setState: set } = useStore;

/** How long a slider must rest before the estimate follows it. */
const SETTLE_MS = 250;

export function estimate(delay: number = 0): void {
  if (get().source?.problem) return;
  void runJob('Estimating', async (options) => {
    await new Promise((resolve) => setTimeout(resolve, delay));
    const analysis = await client?.call('analyse', get().settings, options);
    set({ analysis, opinions: [], pixel: analysis?.map && get().pixel });
  });
}

/** The nearest settings that have weights. */
export function servable(settings: Settings): Settings {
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
