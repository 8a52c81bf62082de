/** The neural fit to some stations, and to each station's neighbours in turn. */
import { countBands } from '../counts/station-counts';
import { censorGradually } from '../data/censor';
import type { StationDataset } from '../data/dataset';
import { unpack } from '../data/packed';
import { chiLevel } from '../estimator/limits';
import { describeStations } from '../estimator/stations/estimator';
import { bandsOf, stationSummarySteps } from '../estimator/stations/summary';
import { type Checkpoint, type Pause, pauseIn, unwatched } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import { timed } from '../jobs/stopwatch';
import {
  allStations,
  atDistance,
  type LaggedSites,
  type SiteRegion,
  stationsAround,
  usableStations,
} from '../regions/stations';
import { packedAtSites, statisticsAtSites } from '../regions/statistics';
import type { Fit } from '../results/fit';
import { emptyMap, type MapResult, rowWriter, writeFlags } from '../results/map';
import { reporterFor } from '../results/reporter';
import type { Settings, StationChoices } from '../results/settings';
import { STATUSES } from '../results/status';
import type { Sample } from './fit';
import { interpret } from './interpret';
import type { StationNetworks } from './loading';

export async function sampleStations(
  region: LaggedSites,
  { tau, level }: Pick<Settings, 'tau' | 'level'>,
  pause: Pause,
): Promise<Sample> {
  const { fields, points, lag } = region;
  const [packed, bands] = [await packedAtSites(region, tau, pause), bandsOf(points)];
  const censored =
    packed.tau === tau ? unpack(packed) : await censorGradually(fields, tau, 'ranks', pause);
  const statistics = await statisticsAtSites(region, { tau, level }, lag, pause, packed);
  const summary = await gradually(stationSummarySteps(censored, bands, statistics.counts), pause);
  const chiCounts = await gradually(countBands(packed, bands, statistics.counts), pause);
  return { describe: () => describeStations([summary]), statistics: { ...statistics, chiCounts } };
}

export async function fitStations(
  region: LaggedSites,
  { model, tau, level }: Pick<Settings, 'model' | 'tau' | 'level'>,
  networks: StationNetworks,
  pause: Pause = unwatched,
): Promise<Fit> {
  const { lag, notes } = region;
  const { describe, statistics } = await sampleStations(region, { tau, level }, pause);
  const reporter = reporterFor(model, networks.estimator.prior, { tau: chiLevel(tau), lag, level });
  return {
    ...interpret(networks, reporter, describe, statistics),
    intervals: 'posterior',
    notes,
  };
}

/** One fit for all the stations, and a local one at each. */
export async function mapStations(
  dataset: StationDataset,
  settings: StationChoices & Pick<Settings, 'level'>,
  networks: StationNetworks,
  checkpoint: Checkpoint,
): Promise<{ fit: Fit; map: MapResult }> {
  const fitTo = (region: SiteRegion, pause: Pause): Promise<Fit> =>
    fitStations(atDistance(region, settings.distance), settings, networks, pause);
  const ranking = pauseIn(checkpoint, 'Ranking');
  const usable = await usableStations(dataset, settings.tau, ranking);
  const [seconds, fit] = await timed(() => fitTo(allStations(dataset, usable), ranking));

  const map = emptyMap(usable.statuses.length);
  const write = rowWriter(map.columns, map.status.length);
  map.status.set(usable.statuses.map((status) => STATUSES.indexOf(status)));
  for (const [done, site] of usable.sites.entries()) {
    const local = await fitTo(
      stationsAround(dataset, usable, site, settings.neighbours),
      pauseIn(checkpoint, 'Estimating', done, usable.sites.length),
    );
    write(site, local.row);
    writeFlags(map, site, local);
  }
  return { fit: { ...fit, seconds }, map };
}
