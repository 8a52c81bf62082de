/** The worker's methods that need a network. Apart, so that their code loads on demand. */
import type { Analysis } from '../analysis/analysis';
import type { Bench } from '../analysis/benchmark/benchmark';
import { bootstrapFit, bootstrapMap } from '../analysis/bootstrap';
import { fitsByModel, fitsByThreshold } from '../analysis/closer/alternatives';
import { chiCurves } from '../analysis/closer/chi-curves';
import { eventsOf } from '../analysis/closer/events';
import { jointRisk } from '../analysis/closer/joint-risk';
import { fitOf, type Look, lookAt, nearSite } from '../analysis/closer/look';
import { seriesOf } from '../analysis/closer/series';
import { threadsFor } from '../analysis/crew';
import { regionOf } from '../analysis/fit';
import type { MapCache } from '../analysis/mapping/cache';
import { mapDataset } from '../analysis/mapping/map';
import type { Loaders } from '../analysis/methods/run';
import type { Place } from '../analysis/methods/subject';
import { boxOf, stationOf } from '../analysis/selection';
import { periodOf, type Settings } from '../analysis/settings';
import { truthOf } from '../analysis/simulation';
import { stationChiCurves } from '../analysis/stations/chi-curves';
import { analyseStations, selectedNetwork } from '../analysis/stations/fit';
import type { StationRegion } from '../analysis/stations/region';
import { stationSettings } from '../analysis/stations/settings';
import type { Checkpoint } from '../analysis/task';
import { type Dataset, requireGrid, type StationDataset } from '../data/dataset';
import { sitesIn } from '../data/fields';
import { takeSites } from '../data/points';
import { type Backend, runOnBackend } from '../estimator/backend';
import { CUSTOM, DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import { theKernel } from '../kernels/kernel';
import { PROCESSES } from '../processes';
import { NO_STORE } from '../training/store';
import { crewFor, putCrewOn } from './crew';
import { cacheFor, forgetSums, held } from './data';
import type { Handlers, Job } from './job';
import type { NetworkMethods, WindowChoice } from './protocol';
import { sourceOf } from './source';
import { loadStationNetworks, loadToolkit } from './weights';

function run<Result>(
  job: Job,
  work: (checkpoint: Checkpoint, backend: Backend) => Result | Promise<Result>,
): Promise<Result> {
  return runOnBackend(job.backend, job.onBackend, async (abandoned, backend) => {
    putCrewOn(backend);
    const checkpoint: Checkpoint = async (progress) => {
      await job.checkpoint(progress);
      abandoned.throwIfAborted();
    };
    return work(checkpoint, backend);
  });
}

const gridFor = (settings: Settings): Dataset => periodOf(requireGrid(held.dataset), settings);

const networkIn = (dataset: StationDataset, { settings, selection }: WindowChoice): StationRegion =>
  selectedNetwork(dataset, stationSettings(settings), stationOf(selection));

function placeFor({ settings, selection }: WindowChoice): Place {
  const dataset = periodOf(held.dataset, settings);
  if ('stations' in dataset) return { stations: networkIn(dataset, { settings, selection }) };
  const box = boxOf(dataset.grid, selection, settings.window);
  return { grid: regionOf(dataset, selection && box), cells: sitesIn(box, dataset.fields) };
}

/** A method that works on one window. */
function looking<Request extends WindowChoice & { seed?: number }, Result>(
  work: (look: Look, request: Request, job: Job) => Result | Promise<Result>,
): (request: Request, job: Job) => Promise<Result> {
  return async (request, job) => {
    const toolkit = await loadToolkit(request.settings, job.estimator);
    const dataset = gridFor(request.settings);
    return run(job, (checkpoint) =>
      work(lookAt(dataset, { seed: 0, ...request }, toolkit, checkpoint), request, job),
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
  const crew = crewFor(threadsFor(dataset.fields));
  const toolkit = await loadToolkit(settings, job.estimator);
  const { origin } = held;
  const truth = 'simulation' in origin ? truthOf(origin.simulation, settings) : undefined;
  const about = { settings, prior: toolkit.estimator.prior, weights: toolkit.weights, truth };
  if (PROCESSES[settings.model].regional)
    return { ...about, fit: await fitWindow({ settings }, job) };
  const map = await run(job, (checkpoint, backend) =>
    mapDataset(dataset, settings, toolkit, {
      checkpoint,
      crew,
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
    const { runMethod } = await import('../analysis/methods/run');
    const { settings } = choice;
    const load: Loaders = {
      grid: () => loadToolkit(settings, job.estimator),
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
          crew: () => crewFor(Infinity),
        },
        load,
      ),
    );
  },
  bootstrapWindow: looking(async (look, { resamples }) =>
    bootstrapFit(look.region, await fitOf(look), {
      ...look,
      estimator: look.networks.estimator,
      crew: crewFor(Infinity),
      resamples,
    }),
  ),
  async bootstrapMap({ analysis, ...bootstrap }, job) {
    const { settings } = analysis;
    const { estimator } = await loadToolkit(settings, job.estimator);
    const map = await run(job, (checkpoint) =>
      bootstrapMap(gridFor(settings), analysis.map, {
        ...bootstrap,
        settings,
        estimator,
        checkpoint,
        crew: crewFor(Infinity),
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
  byModel: looking((look) => fitsByModel(look, loadToolkit)),
  series(request, job) {
    const { settings, selection } = request;
    const dataset = periodOf(held.dataset, settings);
    return 'grid' in dataset
      ? looking((look) => seriesOf(nearSite(look, 1).fields, look.times, settings))(request, job)
      : seriesOf(takeSites(dataset.fields, [stationOf(selection) ?? 0]), dataset.times, settings);
  },
  events: looking(eventsOf),
  jointRisk: looking((look, { period }) => jointRisk(look, period)),
  async prepare() {
    crewFor(2);
    theKernel();
    await loadToolkit(DEFAULT_ESTIMATOR);
    return undefined;
  },
  async benchmark(options, job) {
    const { benchmark } = await import('../analysis/benchmark/benchmark');
    return run(job, async (checkpoint) => {
      const bench: Bench = {
        load: loadToolkit,
        crew: () => crewFor(Infinity),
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
    const { estimator, weights } = await loadToolkit({ ...DEFAULT_ESTIMATOR, prior: CUSTOM }, file);
    return { id: estimator.id, prior: estimator.prior, serves: estimator.serves, weights };
  },
  async train(plan, { report, checkpoint, onBackend }) {
    const { trainOwn } = await import('../analysis/own-estimator');
    // Each step reads its gradients back, which would stall a GPU.
    return runOnBackend('wasm', onBackend, () =>
      trainOwn(plan, loadToolkit, { store: NO_STORE, report }, checkpoint),
    );
  },
};
