/** The neural fit to some stations, and to each station's neighbours in turn. */
import type { ChiCounts } from '../counts/chi-counts';
import { countBands } from '../counts/station-counts';
import type { EmpiricalCounts } from '../counts/window-counts';
import { censorGradually } from '../data/censor';
import type { StationDataset } from '../data/dataset';
import { unpack, type Packed } from '../data/packed';
import type { Pair } from '../data/points';
import { Refusal } from '../data/refusal';
import type { Described } from '../estimator/features';
import { chiLevel } from '../estimator/limits';
import { describeStations } from '../estimator/stations/estimator';
import { bandsOf, stationSummarySteps } from '../estimator/stations/summary';
import { type Checkpoint, type Pause, pauseIn, unwatched } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import { timed } from '../jobs/stopwatch';
import type { Prior } from '../processes/prior';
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
import { reporterFor, type Reporter } from '../results/reporter';
import type { Settings, StationChoices } from '../results/settings';
import { STATUSES } from '../results/status';
import type { Sample } from './fit';
import { interpret } from './interpret';
import type { StationNetworks } from './loading';

/** `packed` is the region at the usual level of χ, and `traits` may be those of another record. */
export async function summariseSites(
  { fields }: SiteRegion,
  { packed, bands, tau }: { packed: Packed; bands: Pair[][]; tau: number },
  traits: EmpiricalCounts,
  pause: Pause,
): Promise<{ described: Described; chiCounts: ChiCounts }> {
  const censored =
    packed.tau === tau ? unpack(packed) : await censorGradually(fields, tau, 'ranks', pause);
  const summary = await gradually(stationSummarySteps(censored, bands, traits), pause);
  const chiCounts = await gradually(countBands(packed, bands, traits), pause);
  return { described: describeStations([summary]), chiCounts };
}

export async function sampleStations(
  region: LaggedSites,
  { tau, level }: Pick<Settings, 'tau' | 'level'>,
  pause: Pause,
): Promise<Sample> {
  const [packed, bands] = [await packedAtSites(region, tau, pause), bandsOf(region.points)];
  const statistics = await statisticsAtSites(region, { tau, level }, region.lag, pause, packed);
  const { described, chiCounts } = await summariseSites(
    region,
    { packed, bands, tau },
    statistics.counts,
    pause,
  );
  return { describe: () => described, statistics: { ...statistics, chiCounts } };
}

export const siteReporter = (
  { lag }: LaggedSites,
  { model, tau, level }: Pick<Settings, 'model' | 'tau' | 'level'>,
  prior: Prior,
): Reporter => reporterFor(model, prior, { tau: chiLevel(tau), lag, level });

export async function fitStations(
  region: LaggedSites,
  settings: Pick<Settings, 'model' | 'tau' | 'level'>,
  networks: StationNetworks,
  pause: Pause = unwatched,
): Promise<Fit> {
  const [{ notes, sites }, { prior, serves }] = [region, networks.estimator];
  if (sites.length > serves.window[1])
    throw new Refusal(
      `This estimator was trained for up to ${serves.window[1]} stations, and there are ${sites.length} (--estimator).`,
    );
  const { describe, statistics } = await sampleStations(region, settings, pause);
  const reporter = siteReporter(region, settings, prior);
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
