/** The worker's methods that need a network. Apart, so that their code loads on demand. */
import type { Loaders } from '../api/run-method';
import { stationSettings } from '../api/station-settings';
import { fitsByModel, fitsByThreshold } from '../checks/alternatives';
import { chiCurves } from '../checks/chi-curves';
import { eventsOf } from '../checks/events';
import { checkAt, fitOf, type ModelCheck, nearSite } from '../checks/model-check';
import { seriesOf } from '../checks/series';
import { stationChiCurves } from '../checks/station-chi-curves';
import { type Dataset, requireGrid, type StationDataset } from '../data/dataset';
import { sitesIn } from '../data/fields';
import { takeSites } from '../data/points';
import { type Backend, runOnBackend } from '../estimator/backend';
import { CUSTOM, DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import type { Checkpoint } from '../jobs/checkpoint';
import { threadsFor } from '../jobs/executor';
import { theKernel } from '../kernels/kernel';
import type { Place } from '../methods/method';
import { bootstrapFit, bootstrapMap } from '../neural/bootstrap';
import { regionOf } from '../neural/fit';
import type { MapCache } from '../neural/mapping/cache';
import { mapDataset } from '../neural/mapping/map';
import { analyseStations, selectedStations } from '../neural/stations';
import { PROCESSES } from '../processes';
import { boxOf, stationOf } from '../regions/selection';
import type { StationRegion } from '../regions/stations';
import type { Analysis } from '../results/analysis';
import { periodOf, type Settings } from '../results/settings';
import { jointRisk } from '../risk/joint-risk';
import { truthOf } from '../simulation/simulate';
import type { Bench } from '../studies/benchmark/benchmark';
import { NO_STORE } from '../training/store';
import { executorFor, putPoolOn } from './browser-pool';
import { cacheFor, forgetSums, held } from './data';
import type { Handlers, Job } from './job';
import type { NetworkMethods, WindowChoice } from './protocol';
import { sourceOf } from './source';
import { loadEstimator, loadStationNetworks } from './weights';

function run<Result>(
  job: Job,
  work: (checkpoint: Checkpoint, backend: Backend) => Result | Promise<Result>,
): Promise<Result> {
  return runOnBackend(job.backend, job.onBackend, async (abandoned, backend) => {
    putPoolOn(backend);
    const checkpoint: Checkpoint = async (progress) => {
      await job.checkpoint(progress);
      abandoned.throwIfAborted();
    };
    return work(checkpoint, backend);
  });
}

const gridFor = (settings: Settings): Dataset => periodOf(requireGrid(held.dataset), settings);

const networkIn = (dataset: StationDataset, { settings, selection }: WindowChoice): StationRegion =>
  selectedStations(dataset, stationSettings(settings), stationOf(selection));

function placeFor({ settings, selection }: WindowChoice): Place {
  const dataset = periodOf(held.dataset, settings);
  if ('stations' in dataset) return { stations: networkIn(dataset, { settings, selection }) };
  const box = boxOf(dataset.grid, selection, settings.window);
  return { grid: regionOf(dataset, selection && box), cells: sitesIn(box, dataset.fields) };
}

/** A method that works on one window. */
function looking<Request extends WindowChoice & { seed?: number }, Result>(
  work: (check: ModelCheck, request: Request, job: Job) => Result | Promise<Result>,
): (request: Request, job: Job) => Promise<Result> {
  return async (request, job) => {
    const networks = await loadEstimator(request.settings, job.estimator);
    const dataset = gridFor(request.settings);
    return run(job, (checkpoint) =>
      work(checkAt(dataset, { seed: 0, ...request }, networks, checkpoint), request, job),
    );
  };
}

let lastBackend: Backend | undefined;

/** Sums from another backend are not reused: they may come from a GPU that then failed. */
function cacheOn(backend: Backend, settings: Settings): MapCache {
  if (backend !== lastBackend) forgetSums();
  lastBackend = backend;
  return cacheFor(settings);
}

const fitWindow = looking(fitOf);

async function analyse(settings: Settings, job: Job): Promise<Analysis> {
  const dataset = periodOf(held.dataset, settings);
  if ('stations' in dataset) {
    const networks = await loadStationNetworks(settings);
    return run(job, (checkpoint) =>
      analyseStations(dataset, stationSettings(settings), networks, checkpoint),
    );
  }
  const executor = executorFor(threadsFor(dataset.fields));
  const networks = await loadEstimator(settings, job.estimator);
  const { origin } = held;
  const truth = 'simulation' in origin ? truthOf(origin.simulation, settings) : undefined;
  const about = { settings, prior: networks.estimator.prior, weights: networks.weights, truth };
  if (PROCESSES[settings.model].regional)
    return { ...about, fit: await fitWindow({ settings }, job) };
  const map = await run(job, (checkpoint, backend) =>
    mapDataset(dataset, settings, networks, {
      checkpoint,
      executor,
      cache: cacheOn(backend, settings),
      onTile: (tile, result) => job.onPiece({ tile, result }),
    }),
  );
  return { ...about, map };
}

export const networkHandlers: Handlers<keyof NetworkMethods> = {
  analyse,
  fitWindow,
  async runMethod({ method, options, seed, ...choice }, job) {
    const { runMethod } = await import('../api/run-method');
    const { settings } = choice;
    const load: Loaders = {
      grid: () => loadEstimator(settings, job.estimator),
      stations: () => loadStationNetworks(settings),
    };
    return run(job, (checkpoint) =>
      runMethod(
        method,
        {
          place: placeFor(choice),
          settings,
          options,
          seed,
          checkpoint,
          executor: () => executorFor(Infinity),
        },
        load,
      ),
    );
  },
  bootstrapWindow: looking(async (check, { resamples }) =>
    bootstrapFit(check.region, await fitOf(check), {
      ...check,
      estimator: check.networks.estimator,
      executor: executorFor(Infinity),
      resamples,
    }),
  ),
  async bootstrapMap({ analysis, ...bootstrap }, job) {
    const { settings } = analysis;
    const { estimator } = await loadEstimator(settings, job.estimator);
    const map = await run(job, (checkpoint) =>
      bootstrapMap(gridFor(settings), analysis.map, {
        ...bootstrap,
        settings,
        estimator,
        checkpoint,
        executor: executorFor(Infinity),
      }),
    );
    return { ...analysis, map, bootstrap };
  },
  async chiCurves(request, job) {
    const { settings, seed } = request;
    const dataset = periodOf(held.dataset, settings);
    if ('grid' in dataset) return looking(chiCurves)(request, job);
    const region = networkIn(dataset, request);
    const networks = await loadStationNetworks(settings);
    return run(job, (checkpoint) =>
      stationChiCurves(region, stationSettings(settings), { networks, seed, checkpoint }),
    );
  },
  byThreshold: looking(fitsByThreshold),
  byModel: looking((check) => fitsByModel(check, loadEstimator)),
  series(request, job) {
    const { settings, selection } = request;
    const dataset = periodOf(held.dataset, settings);
    return 'grid' in dataset
      ? looking((check) => seriesOf(nearSite(check, 1).fields, check.times, settings))(request, job)
      : seriesOf(takeSites(dataset.fields, [stationOf(selection) ?? 0]), dataset.times, settings);
  },
  events: looking(eventsOf),
  jointRisk: looking((check, { period }) => jointRisk(check, period)),
  async prepare() {
    executorFor(2);
    theKernel();
    await loadEstimator(DEFAULT_ESTIMATOR);
    return undefined;
  },
  async benchmark(options, job) {
    const { benchmark } = await import('../studies/benchmark/benchmark');
    return run(job, async (checkpoint) => {
      const bench: Bench = {
        load: loadEstimator,
        executor: () => executorFor(Infinity),
        // Blobs may live on disk, unlike the pieces themselves.
        store: (pieces) =>
          Promise.resolve(
            sourceOf(
              new File(
                Array.from(pieces, (piece) => new Blob([piece])),
                'bench.nc',
              ),
            ),
          ),
        checkpoint,
      };
      for await (const measurement of benchmark(bench, options)) job.onPiece({ measurement });
      return undefined;
    });
  },
  async readEstimator(file) {
    const { estimator, weights } = await loadEstimator(
      { ...DEFAULT_ESTIMATOR, prior: CUSTOM },
      file,
    );
    return { id: estimator.id, prior: estimator.prior, serves: estimator.serves, weights };
  },
  async train(plan, { report, checkpoint, onBackend }) {
    const { trainCustom } = await import('../studies/custom-estimator');
    // Each step reads its gradients back, which would stall a GPU.
    return runOnBackend('wasm', onBackend, () =>
      trainCustom(plan, loadEstimator, { store: NO_STORE, report }, checkpoint),
    );
  },
};
