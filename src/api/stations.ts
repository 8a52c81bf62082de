/** The analyser of stations. */
import type { StationCheck } from '../checks/model-check';
import type { StationDataset } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { planarPoints } from '../data/stations';
import { STATION_LIMITS, USUAL_LAG } from '../estimator/limits';
import { type Checkpoint, type Pause, pauseIn } from '../jobs/checkpoint';
import { clamp } from '../math/summary';
import type { Findings } from '../methods/method';
import { chooseModel } from '../neural/choice';
import { censorRecord } from '../neural/fit';
import { bootstrapStationMap, bootstrapStations } from '../neural/station-bootstrap';
import { mapStations, sampleStations } from '../neural/stations';
import { stationOf } from '../regions/selection';
import {
  allStations,
  atDistance,
  type LaggedSites,
  stationsAround,
  usableStations,
} from '../regions/stations';
import { type Analysis, type MapAnalysis } from '../results/analysis';
import type { ModelChoice } from '../results/choice';
import {
  DEFAULT_SETTINGS,
  levelOf,
  periodOf,
  type Settings,
  type StationChoices,
} from '../results/settings';
import type { Simulation } from '../simulation/settings';
import { truthOf } from '../simulation/simulate';
import type { Analyser, Placing, WindowChoice } from './analyser';

/** One value a year, or maxima that Tailmap took itself. */
function holdsMaxima({ times }: StationDataset, { blockMaxima }: DataOptions): boolean {
  const years = times.map((time) => /^\d{4}/.exec(time)?.[0]);
  return (
    blockMaxima !== undefined || (years.every(Boolean) && new Set(years).size === years.length)
  );
}

async function suggestedChoices(
  dataset: StationDataset,
  options: DataOptions,
  pause: Pause,
): Promise<StationChoices> {
  const usable = await usableStations(dataset, 0, pause);
  // A short record keeps about ten exceedances.
  const level = clamp(1 - 10 / dataset.fields.count, 0.7, DEFAULT_SETTINGS.tau);
  const maxima = holdsMaxima(dataset, options);
  return {
    model: maxima ? 'brown-resnick' : DEFAULT_SETTINGS.model,
    tau: maxima ? 0 : Number(level.toFixed(2)),
    neighbours: clamp(Math.round(usable.sites.length / 3), STATION_LIMITS.window[0], 40),
    distance: Number((USUAL_LAG * allStations(dataset, usable).spacing).toPrecision(2)),
  };
}

/** Checked settings for stations have both. */
const choicesIn = ({ model, tau, neighbours = NaN, distance = NaN }: Settings): StationChoices => ({
  model,
  tau,
  neighbours,
  distance,
});

export function stationAnalyser(
  dataset: StationDataset,
  preparation: DataOptions,
  simulation?: Simulation,
): Analyser {
  /** The selected station's neighbours, or else all the stations. */
  async function regionFor(
    { settings, selection }: WindowChoice,
    checkpoint: Checkpoint,
  ): Promise<LaggedSites> {
    const [period, site] = [periodOf(dataset, settings), stationOf(selection)];
    const { tau, neighbours, distance } = choicesIn(settings);
    const usable = await usableStations(period, tau, pauseIn(checkpoint, 'Ranking'));
    return atDistance(
      site === undefined
        ? allStations(period, usable)
        : stationsAround(period, usable, site, neighbours),
      distance,
    );
  }
  const { stations } = dataset;

  /** Of `sites`, the place of the one nearest the selected station, or else their middle. */
  function placeAmong(sites: number[], selected: number | undefined): number {
    const { x, y } = planarPoints(stations, sites, selected);
    const distances = x.map((east, i) => Math.hypot(east, y[i]));
    return distances.indexOf(Math.min(...distances));
  }

  return {
    requireAnalysable: async (pause) => void (await usableStations(dataset, 0, pause)),
    suggest: (period, pause) => suggestedChoices(periodOf(dataset, period), preparation, pause),
    siteIn: (selection) => stationOf(selection) ?? 0,
    thresholds: async (settings, pause) =>
      (await censorRecord(periodOf(dataset, settings).fields, settings, pause)).thresholds,

    async run({ onSites }, request, selection): Promise<[Findings, Placing]> {
      if (!onSites) throw new Error('The method has no way to run on stations.');
      const { settings, checkpoint } = request;
      const region = await regionFor({ settings, selection }, checkpoint);
      const chi = { distance: choicesIn(settings).distance, level: levelOf(settings) };
      return [await onSites(region, request), { stations: region.sites.length, chi }];
    },

    async chooseModel(settings, ids, _, { weights, checkpoint }): Promise<ModelChoice> {
      const pause = pauseIn(checkpoint, 'Choosing the model');
      const candidates = await Promise.all(
        ids.map(async (id) => (await weights.stations(id)).estimator),
      );
      const sample = await sampleStations(
        await regionFor({ settings }, checkpoint),
        settings,
        pause,
      );
      return chooseModel([sample], candidates, pause);
    },

    async bootstrap(analysis, resampling, context): Promise<MapAnalysis> {
      const settings = { ...analysis.settings, ...choicesIn(analysis.settings) };
      const { estimator } = await context.weights.stations(settings, context.estimator);
      const job = { ...context, ...resampling, settings, estimator };
      const whole = await regionFor({ settings }, context.checkpoint);
      return {
        ...analysis,
        fit: analysis.fit && (await bootstrapStations(whole, analysis.fit, job)),
        map: await bootstrapStationMap(periodOf(dataset, settings), analysis.map, job),
      };
    },

    async analyse(settings, { weights, estimator, checkpoint }): Promise<Analysis> {
      const loaded = await weights.stations(settings, estimator);
      const results = await mapStations(
        periodOf(dataset, settings),
        { ...settings, ...choicesIn(settings) },
        loaded,
        checkpoint,
      );
      const truth = simulation && truthOf(simulation, settings);
      return {
        settings,
        prior: loaded.estimator.prior,
        weights: loaded.weights,
        truth,
        ...results,
      };
    },

    async checkAt({ settings, selection, seed }, context): Promise<StationCheck> {
      const { weights, estimator, checkpoint } = context;
      const regionAt = (tau: number): Promise<LaggedSites> =>
        regionFor({ settings: { ...settings, tau }, selection }, checkpoint);
      const [networks, region] = [
        await weights.stations(settings, estimator),
        await regionAt(settings.tau),
      ];
      const [site, { times }] = [
        placeAmong(region.sites, stationOf(selection)),
        periodOf(dataset, settings),
      ];
      return { settings, networks, region, regionAt, site, times, seed, checkpoint };
    },
  };
}
