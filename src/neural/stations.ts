/** The neural fit to a network of stations, and to each station's neighbours in turn. */
import type { StationSettings } from '../api/station-settings';
import { censor } from '../data/censor';
import type { StationDataset } from '../data/dataset';
import { wholeGrid } from '../data/fields';
import { unpack } from '../data/packed';
import { distanceBetween } from '../data/points';
import { rank } from '../data/ranks';
import { CLASSES } from '../estimator/classes';
import { chiLevel } from '../estimator/limits';
import { describeStations } from '../estimator/stations/estimator';
import { bandsOf, summariseStations } from '../estimator/stations/summary';
import type { Checkpoint } from '../jobs/checkpoint';
import { timed } from '../jobs/stopwatch';
import { countRegion } from '../regions/counts';
import { countPairs, shareIn } from '../regions/pair-counts';
import {
  allStations,
  type StationRegion,
  stationsAround,
  type Usable,
  usableStations,
} from '../regions/stations';
import type { Analysis } from '../results/analysis';
import { reporterFor } from '../results/reporter';
import { emptyMap, FLAGS, type MapResult, rowWriter, STATUSES } from '../results/results';
import type { Fit } from './fit';
import { interpret, type WindowStatistics } from './interpret';
import type { StationNetworks } from './loading';

/** Pairs count as being at a distance if they are within this factor of it. */
const NEARLY = 1.25;

/** `lag` is in spacings. */
export function couplesNear({ points }: StationRegion, lag: number): number[][] {
  const couples: number[][] = [];
  for (let i = 0; i < points.x.length; i++) {
    for (let j = 0; j < i; j++) {
      const ratio = distanceBetween(points, i, j) / lag;
      if (ratio < NEARLY && ratio * NEARLY > 1) couples.push([j, i]);
    }
  }
  return couples;
}

/** Counts are taken at the level of χ, since without censoring there are no exceedances to count. */
export function statisticsOf(region: StationRegion, tau: number, lag: number): WindowStatistics {
  const { fields, points, spacing } = region;
  const packed = rank(fields, chiLevel(tau));
  const counts = countRegion(packed, 1)([wholeGrid(fields)]);
  const [width, height] = [points.x, points.y].map((axis) => Math.max(...axis) - Math.min(...axis));
  return {
    tau,
    fields: fields.count,
    window: { width, height },
    cell: { east: spacing, north: spacing },
    counts: {
      ...counts,
      chiEmpirical: shareIn(countPairs(unpack(packed), couplesNear(region, lag))),
      tiedShare: tau === chiLevel(tau) ? counts.tiedShare : 0,
    },
  };
}

export async function fitStations(
  region: StationRegion,
  { model, tau, distance }: Pick<StationSettings, 'model' | 'tau' | 'distance'>,
  networks: StationNetworks,
): Promise<Fit> {
  const lag = distance / region.spacing;
  const summary = summariseStations(censor(region.fields, tau, 'ranks'), bandsOf(region.points));
  const reporter = reporterFor(model, networks.estimator.prior, chiLevel(tau), lag);
  const fitOf = await interpret(networks, reporter, () => describeStations([summary]));
  return {
    ...fitOf(0, statisticsOf(region, tau, lag)),
    intervals: 'posterior',
    notes: region.notes,
  };
}

async function mapStations(
  dataset: StationDataset,
  usable: Usable,
  settings: StationSettings,
  networks: StationNetworks,
  checkpoint: Checkpoint,
): Promise<MapResult> {
  const map = emptyMap(usable.statuses.length);
  const write = rowWriter(map.columns, map.status.length);
  map.status.set(usable.statuses.map((status) => STATUSES.indexOf(status)));
  for (const [done, site] of usable.sites.entries()) {
    await checkpoint({ phase: 'Estimating', done, total: usable.sites.length });
    const { row, flags, suspect } = await fitStations(
      stationsAround(dataset, usable, site, settings.neighbours),
      settings,
      networks,
    );
    write(site, row);
    for (const flag of flags) map.flags[site] |= 1 << FLAGS.indexOf(flag);
    if (suspect) map.suspects[site] = CLASSES.indexOf(suspect);
  }
  return map;
}

/** One fit for the whole network, and a local one at each station. */
export async function analyseStations(
  dataset: StationDataset,
  settings: StationSettings,
  networks: StationNetworks & { weights: string },
  checkpoint: Checkpoint,
): Promise<Analysis & Required<Pick<Analysis, 'fit' | 'map'>>> {
  const usable = usableStations(dataset, settings.tau);
  const [seconds, fit] = await timed(() =>
    fitStations(allStations(dataset, usable), settings, networks),
  );
  const map = await mapStations(dataset, usable, settings, networks, checkpoint);
  return {
    settings,
    prior: networks.estimator.prior,
    weights: networks.weights,
    fit: { ...fit, seconds },
    map,
  };
}

/** The selected station's neighbours, or else the whole network. */
export function selectedStations(
  dataset: StationDataset,
  settings: StationSettings,
  site?: number,
): StationRegion {
  const usable = usableStations(dataset, settings.tau);
  return site === undefined
    ? allStations(dataset, usable)
    : stationsAround(dataset, usable, site, settings.neighbours);
}
