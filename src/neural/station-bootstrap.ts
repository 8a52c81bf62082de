/** The bootstrap of a fit to some stations, and of their map. */
import { blockLengthFor } from '../counts/persistence';
import { countSites } from '../counts/window-counts';
import type { StationDataset } from '../data/dataset';
import { takeFields } from '../data/fields';
import type { StationEstimator } from '../estimator/stations/estimator';
import { bandsOf } from '../estimator/stations/summary';
import { pauseIn } from '../jobs/checkpoint';
import type { Task } from '../jobs/executor';
import { gradually } from '../jobs/steps';
import {
  atDistance,
  type LaggedSites,
  type SiteRegion,
  stationsAround,
  usableStations,
} from '../regions/stations';
import { packedAtSites } from '../regions/statistics';
import type { Fit } from '../results/fit';
import { type MapResult, rowAt, rowWriter } from '../results/map';
import type { Row } from '../results/row';
import type { StationChoices } from '../results/settings';
import { estimatesOf } from './interpret';
import type { StationNetworks } from './loading';
import { blockLengthOf, type BootstrapJob, replaceIntervals, type Resampled } from './percentiles';
import { type Estimate, overResamples, type Resamples } from './resamples';
import { siteReporter, summariseSites } from './stations';

export interface SiteResamples extends Resamples {
  region: SiteRegion;
  tau: number;
}

export const RESAMPLE_SITES: Task<SiteResamples, Float32Array, StationNetworks> = {
  id: 'resample-sites',
  async run(input, { shared, pause }) {
    const { region, tau } = input;
    const [{ count: fields }, bands] = [region.fields, bandsOf(region.points)];
    // The record's own traits serve for every resample.
    const counts = await gradually(countSites(await packedAtSites(region, tau, pause)), pause);
    const estimate: Estimate = async (chosen) => {
      const drawn = { ...region, fields: takeFields(region.fields, chosen) };
      const ranked = { packed: await packedAtSites(drawn, tau, pause), bands, tau };
      const { described, chiCounts } = await summariseSites(drawn, ranked, counts, pause);
      return estimatesOf(shared.estimator, [
        { described, evidence: [{ counts, chiCounts, fields }] },
      ]);
    };
    return overResamples(input, fields, estimate, pause);
  },
};

type StationJob = BootstrapJob<StationEstimator>;

/** One `networks` object for all regions, so that each thread is sent it once. */
function resamplerFor(
  { settings, estimator, seed }: StationJob,
  blockLength: number,
): (region: LaggedSites, row: Row) => Resampled {
  const networks = { estimator };
  return (region, row) => ({
    fits: [{ row, cell: { east: region.spacing, north: region.spacing } }],
    reporter: siteReporter(region, settings, estimator.prior),
    size: region.fields.values.length,
    async estimate(executor, first, count): Promise<Float32Array> {
      const input = (): SiteResamples => ({
        region: structuredClone(region),
        ...{ tau: settings.tau, blockLength, seed, first, count },
      });
      return (await executor.run(RESAMPLE_SITES, input, networks)).output;
    },
  });
}

export async function bootstrapStations(
  region: LaggedSites,
  fit: Fit,
  job: StationJob,
): Promise<Fit> {
  const row = { ...fit.row };
  const blockLength = blockLengthFor(row.inflation ?? 1, region.fields.count);
  await replaceIntervals(job, resamplerFor(job, blockLength)(region, row), (done) =>
    job.checkpoint({ phase: 'Resampling', done, total: job.resamples }),
  );
  return { ...fit, row, intervals: 'bootstrap', blockLength };
}

export async function bootstrapStationMap(
  dataset: StationDataset,
  map: MapResult,
  job: StationJob & { settings: StationChoices },
): Promise<MapResult> {
  const { settings, resamples, checkpoint } = job;
  const usable = await usableStations(dataset, settings.tau, pauseIn(checkpoint, 'Ranking'));
  const blockLength = blockLengthOf(map, dataset.fields.count);
  const columns: MapResult['columns'] = {};
  const [resampled, write] = [
    resamplerFor(job, blockLength),
    rowWriter(columns, map.status.length),
  ];
  const total = usable.sites.length * resamples;
  for (const [k, site] of usable.sites.entries()) {
    const near = stationsAround(dataset, usable, site, settings.neighbours);
    const row = rowAt(map.columns, site);
    await replaceIntervals(job, resampled(atDistance(near, settings.distance), row), (done) =>
      checkpoint({ phase: 'Resampling each station', done: k * resamples + done, total }),
    );
    write(site, row);
  }
  return { ...map, columns, intervals: 'bootstrap', blockLength };
}
