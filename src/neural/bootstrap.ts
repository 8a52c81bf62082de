/** The bootstrap of a fit to a grid, and of its map. */
import { blockLengthFor } from '../counts/persistence';
import type { Dataset } from '../data/dataset';
import { cellCount, cropFields } from '../data/fields';
import { cellSizeIn } from '../data/grid';
import { pauseIn } from '../jobs/checkpoint';
import { blocksOf, type Region } from '../regions/grid';
import { regionUnder, windowsOf, within } from '../regions/windows';
import type { Fit } from '../results/fit';
import { type MapResult, rowAt, rowWriter } from '../results/map';
import { reporterFor } from '../results/reporter';
import { censorRecord } from './fit';
import type { GridNetworks } from './loading';
import { blocksOver } from './mapping/blocks';
import {
  blockLengthOf,
  type BootstrapJob,
  isEstimated,
  replaceIntervals,
  type Resampled,
} from './percentiles';
import type { ResampleInput } from './resamples';
import { RESAMPLE } from './tasks';

type GridJob = BootstrapJob<GridNetworks['estimator']>;

function inWindows(
  { settings, estimator, seed }: GridJob,
  fits: Resampled['fits'],
  targets: Pick<ResampleInput, 'fields' | 'windows' | 'pooled' | 'blockLength'>,
): Resampled {
  const [{ fields }, networks] = [targets, { estimator }];
  return {
    fits,
    reporter: reporterFor(settings.model, estimator.prior, settings),
    size: fields.values.length,
    async estimate(executor, first, count): Promise<Float32Array> {
      const input = (): ResampleInput => ({
        ...targets,
        fields: { ...fields, values: fields.values.slice() },
        ...{ settings, seed, first, count },
      });
      return (await executor.run(RESAMPLE, input, networks)).output;
    },
  };
}

export async function bootstrapFit({ fields, cell }: Region, fit: Fit, job: GridJob): Promise<Fit> {
  const record = await censorRecord(fields, job.settings, pauseIn(job.checkpoint, 'Ranking'));
  const windows = blocksOf(record, job.estimator.serves);
  const row = { ...fit.row };
  const blockLength = blockLengthFor(fit.row.inflation ?? 1, fields.count);
  await replaceIntervals(
    job,
    inWindows(job, [{ row, cell }], { fields, windows, pooled: true, blockLength }),
    (done) => job.checkpoint({ phase: 'Resampling', done, total: job.resamples }),
  );
  return { ...fit, row, intervals: 'bootstrap', blockLength };
}

export async function bootstrapMap(
  { fields, grid }: Dataset,
  map: MapResult,
  job: GridJob,
): Promise<MapResult> {
  const { settings, resamples, checkpoint } = job;
  const blockLength = blockLengthOf(map, fields.count);
  const columns: MapResult['columns'] = {};
  const tiles = blocksOver(fields).boxes;

  for (const [t, tile] of tiles.entries()) {
    const region = regionUnder(grid, tile, settings.window);
    const fits = windowsOf(grid, tile, settings.window).flatMap((window, i) => {
      const pixel =
        (tile.y + Math.floor(i / tile.width)) * fields.width + tile.x + (i % tile.width);
      return isEstimated(map, pixel)
        ? { pixel, window, row: rowAt(map.columns, pixel), cell: cellSizeIn(grid, window) }
        : [];
    });
    if (fits.length === 0) continue;
    const windows = fits.map(({ window }) => within(region, window));
    await replaceIntervals(
      job,
      inWindows(job, fits, {
        fields: cropFields(fields, region),
        windows,
        pooled: false,
        blockLength,
      }),
      (done) =>
        checkpoint({
          phase: 'Resampling',
          done: t * resamples + done,
          total: tiles.length * resamples,
        }),
    );
    for (const { pixel, row } of fits) rowWriter(columns, cellCount(fields))(pixel, row);
  }
  return { ...map, columns, intervals: 'bootstrap', blockLength };
}
