/** The analyser of a grid. */
import { checkAt, type GridCheck } from '../checks/model-check';
import { type Dataset, wholeFields } from '../data/dataset';
import { sitesIn } from '../data/fields';
import { LIMITS } from '../estimator/limits';
import { pauseIn } from '../jobs/checkpoint';
import { clamp } from '../math/summary';
import type { Findings } from '../methods/method';
import { bootstrapMap } from '../neural/bootstrap';
import { chooseModel, sampleWindows } from '../neural/choice';
import { censorRecord, fitRegion, sampleRegion } from '../neural/fit';
import { emptyCache, type MapCache } from '../neural/mapping/cache';
import { mapDataset } from '../neural/mapping/map';
import { thresholdsOf } from '../neural/mapping/thresholds';
import { threadsFor } from '../neural/tasks';
import { PROCESSES } from '../processes';
import { cellsAsSites, regionOf } from '../regions/grid';
import { requireRecord, requireUsableGrid } from '../regions/requirements';
import { boxOf, pixelOf } from '../regions/selection';
import { atDistance } from '../regions/stations';
import { type Analysis, type MapAnalysis } from '../results/analysis';
import type { ModelChoice } from '../results/choice';
import { DEFAULT_SETTINGS, periodOf, type Settings } from '../results/settings';
import type { Simulation } from '../simulation/settings';
import { truthOf } from '../simulation/simulate';
import type { Analyser, Placing } from './analyser';

/** Enough for a comparison. */
const CACHES = 2;

export function gridAnalyser(dataset: Dataset, simulation?: Simulation): Analyser {
  /** The latest come last. */
  const caches = new Map<string, MapCache>();
  let lastKey: string | undefined;

  function cacheFor(settings: Settings, cacheKey: string | undefined = lastKey): MapCache {
    // Into fresh maps, which work that was abandoned cannot reach.
    if (cacheKey !== lastKey) for (const cache of caches.values()) cache.sums = new Map();
    lastKey = cacheKey;
    const key = [settings.tau, settings.margins, settings.steps].join();
    const cache = caches.get(key) ?? emptyCache(periodOf(dataset, settings).fields);
    caches.delete(key);
    caches.set(key, cache);
    for (const old of [...caches.keys()].slice(0, -CACHES)) caches.delete(old);
    return cache;
  }

  return {
    requireAnalysable: async () =>
      Promise.resolve(requireUsableGrid(dataset.fields, DEFAULT_SETTINGS, LIMITS.wide)),
    suggest: () => Promise.resolve(undefined),
    siteIn: (selection) => pixelOf(dataset.grid, selection),

    async checkAt(request, { weights, estimator, checkpoint }): Promise<GridCheck> {
      const { settings } = request;
      const networks = await weights.grid(settings, estimator);
      return checkAt(periodOf(dataset, settings), request, networks, checkpoint);
    },

    async thresholds(settings, pause, executorFor): Promise<Float64Array> {
      const { fields } = periodOf(dataset, settings);
      return PROCESSES[settings.model].regional && settings.margins !== 'ranks'
        ? (await censorRecord(wholeFields(fields), settings, pause)).thresholds
        : thresholdsOf(
            cacheFor(settings),
            fields,
            settings,
            executorFor(threadsFor(fields)),
            pause,
          );
    },

    async run({ onGrid, onSites }, request, selection): Promise<[Findings, Placing]> {
      const { settings, checkpoint } = request;
      const { tau, lag, distance, level, window } = settings;
      const placing = { chi: distance === undefined ? { lag, level } : { distance, level } };
      const box = boxOf(dataset.grid, selection, window);
      const [region, sites] = [
        regionOf(periodOf(dataset, settings), selection && box),
        sitesIn(box, dataset.fields),
      ];
      if (onGrid) return [await onGrid({ ...region, sites }, request), placing];
      if (!onSites) throw new Error('The method has no way to run.');
      requireRecord(region.fields);
      const scattered = await cellsAsSites(region, sites, tau, pauseIn(checkpoint, 'Ranking'));
      const lagged =
        distance === undefined ? { ...scattered, lag } : atDistance(scattered, distance);
      return [await onSites(lagged, request), placing];
    },

    async chooseModel(settings, ids, scope, { weights, checkpoint }): Promise<ModelChoice> {
      const [period, pause] = [
        periodOf(dataset, settings),
        pauseIn(checkpoint, 'Choosing the model'),
      ];
      const candidates = await Promise.all(
        ids.map(async (id) => (await weights.grid(id)).estimator),
      );
      const [first] = candidates;
      requireUsableGrid(period.fields, settings, first.serves);
      // Another method may take a level that the networks do not.
      const served = {
        ...settings,
        ...first.id,
        tau: clamp(settings.tau, ...first.serves.tau),
        level: undefined,
      };
      const samples =
        scope === 'map'
          ? await sampleWindows(period, served, first, pause)
          : [await sampleRegion(regionOf(period), served, first, pause)];
      return chooseModel(samples, candidates, pause);
    },

    async bootstrap(analysis, resampling, context): Promise<MapAnalysis> {
      const { settings } = analysis;
      const { estimator } = await context.weights.grid(settings, context.estimator);
      const job = { ...context, ...resampling, settings, estimator };
      return {
        ...analysis,
        map: await bootstrapMap(periodOf(dataset, settings), analysis.map, job),
      };
    },

    async analyse(settings, context, { cacheKey, journalFor, ...mapping }): Promise<Analysis> {
      const { checkpoint } = context;
      const period = periodOf(dataset, settings);
      const executor = context.executorFor(threadsFor(period.fields));
      const loaded = await context.weights.grid(settings, context.estimator);
      const truth = simulation && truthOf(simulation, settings);
      const about = { settings, prior: loaded.estimator.prior, weights: loaded.weights, truth };
      if (PROCESSES[settings.model].regional)
        return {
          ...about,
          fit: await fitRegion(
            regionOf(period),
            settings,
            loaded,
            pauseIn(checkpoint, 'Estimating'),
          ),
        };
      const journal = journalFor?.([settings, loaded.weights, period.part]);
      const cache = cacheKey === undefined ? undefined : cacheFor(settings, cacheKey);
      return {
        ...about,
        map: await mapDataset(period, settings, loaded, {
          ...mapping,
          checkpoint,
          executor,
          cache,
          journal,
        }),
      };
    },
  };
}
