/** What the user can do with the data on show. */
import type { BackendChoice } from '../../estimator/backend';
import { CUSTOM } from '../../estimator/catalogue';
import {
  METHOD_DEFAULTS,
  type MethodId,
  type MethodOptions,
  METHODS,
  nearestModel,
} from '../../methods';
import type { Fit } from '../../neural/fit';
import { MODEL_NAMES } from '../../processes/process';
import type { Selection } from '../../regions/selection';
import type { Analysis } from '../../results/analysis';
import { sameSettings, type Settings } from '../../results/settings';
import type { Comparison, Description } from '../../sharing/description';
import type { CallOptions, WorkerClient } from '../../workers/client';
import { whileFilling } from './filling';
import { client, refreshField, refreshThresholds, runJob } from './jobs';
import { secondSettings, servable } from './servable';
import { changeView, useStore, warn } from './store';

const { getState: get, setState: set } = useStore;

/** How long a slider must rest before the estimate follows it. */
const SETTLE_MS = 250;

export function isCurrent(analysis: Analysis | undefined, settings: Settings | undefined): boolean {
  if (!analysis || !settings) return !settings;
  return (
    sameSettings(analysis.settings, settings) &&
    (settings.prior !== CUSTOM || analysis.weights === get().estimator?.weights)
  );
}

interface Estimating extends Pick<Description, 'weights' | 'bootstrap'> {
  delay?: number;
  /** Even if the result on show is for these settings. */
  afresh?: boolean;
}

/** Brings the maps up to date with the settings. `weights` and `bootstrap` are what a link asks for. */
export function estimate({ delay = 0, afresh = false, weights, bootstrap }: Estimating = {}): void {
  const worker = client;
  if (!worker || get().source?.problem) return refreshThresholds();
  const job = runJob('Estimating', async (options) => {
    await new Promise((resolve) => setTimeout(resolve, delay));
    const [{ settings }, other] = [get(), secondSettings()];
    if (afresh || !isCurrent(get().analysis, settings)) {
      const analysis = await whileFilling((onPiece) =>
        worker.call('analyse', settings, { ...options, onPiece }),
      );
      set({ analysis, filling: undefined, opinions: [] });
      if (weights && weights !== analysis.weights)
        warn(
          `This analysis was made with other weights (${weights}, now ${analysis.weights}), so its numbers may differ a little.`,
        );
    }
    if (other && (afresh || !isCurrent(get().second, other)))
      set({ second: await worker.call('analyse', other, options) });
    const { analysis } = get();
    if (
      bootstrap &&
      analysis?.map &&
      JSON.stringify(analysis.bootstrap) !== JSON.stringify(bootstrap)
    ) {
      const request = { ...bootstrap, analysis: { ...analysis, map: analysis.map } };
      set({ analysis: await worker.call('bootstrapMap', request, options) });
    }
  });
  // Asked for sooner, they would hold up the first tiles with ranking that the map does anyway.
  if (!get().thresholds) void job.then(refreshThresholds);
}

export function changeSettings(change: Partial<Settings>): void {
  set({ settings: servable({ ...get().settings, ...change }) });
  refreshThresholds();
  estimate({ delay: SETTLE_MS });
}

/** Only a comparison of periods gives the first map a period of its own. */
export function compareWith(comparison: Comparison | undefined, steps?: Settings['steps']): void {
  set({ comparison, ...(!comparison && { second: undefined }) });
  changeSettings({ steps });
}

export function chooseBackend(backendChoice: BackendChoice): void {
  set({ backendChoice });
  estimate({ afresh: true });
}

export function showTime(time: number): void {
  changeView({ time });
  refreshField();
}

export function select(selection: Selection | undefined): void {
  set({ opinions: [] });
  changeView({ selection });
}

export const WINDOW_RESAMPLES = 1000;

function addOpinion(
  title: string,
  fit: (
    worker: WorkerClient,
    window: { settings: Settings; selection?: Selection },
    options: CallOptions,
  ) => Promise<Fit>,
): void {
  void runJob(title, async (options) => {
    const { analysis, view } = get();
    if (!client || !analysis) return;
    const opinion = {
      title,
      fit: await fit(client, { settings: analysis.settings, selection: view.selection }, options),
    };
    if (get().view.selection !== view.selection) return;
    set({ opinions: [...get().opinions.filter((other) => other.title !== title), opinion] });
  });
}

export function bootstrapWindow(): void {
  addOpinion('Bootstrap', (worker, window, options) =>
    worker.call(
      'bootstrapWindow',
      { ...window, resamples: WINDOW_RESAMPLES, seed: get().seed },
      options,
    ),
  );
}

/** Under the chosen model, or else the nearest that the method has. */
export function runMethod(method: MethodId, chosen: MethodOptions): void {
  const { analysis, seed } = get();
  if (!analysis) return;
  const { name, models } = METHODS[method];
  const model = nearestModel(method, analysis.settings.model);
  const settings = servable({
    ...analysis.settings,
    model,
    nugget: (method === 'neural' || method === 'em') && analysis.settings.nugget,
  });
  const variant = method === 'bayes' ? ` (${chosen.adjustment ?? METHOD_DEFAULTS.adjustment})` : '';
  addOpinion(
    models.length > 0 ? `${name}${variant}, ${MODEL_NAMES[model]}` : name,
    (worker, { selection }, options) =>
      worker.call('runMethod', { settings, selection, seed, method, options: chosen }, options),
  );
}

export function bootstrapMap(resamples: number): void {
  estimate({ bootstrap: { resamples, seed: get().seed } });
}
