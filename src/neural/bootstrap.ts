/**
 * The bootstrap of Richards et al. (2024): resample the fields, estimate again, and take the 2.5%
 * and 97.5% points. Fields that are dependent in time are resampled in blocks.
 *
 * Each resample is ranked afresh, as the estimators expect. Its repeated fields tie, which looks
 * like roughness and lowers κ. So the resampled estimates are shifted,
 * in z, until their mean is the data's own estimate.
 */
import { blockLengthFor } from '../counts/persistence';
import type { Dataset } from '../data/dataset';
import { cellCount, cropFields } from '../data/fields';
import { type CellSize, cellSizeIn } from '../data/grid';
import { decoderFor } from '../estimator/posterior';
import { pauseIn } from '../jobs/checkpoint';
import { inLanes, type Job } from '../jobs/executor';
import { quantile } from '../math/summary';
import { coordinatesOf } from '../processes/prior';
import { blocksOf, type Region } from '../regions/grid';
import { regionUnder, windowsOf, within } from '../regions/windows';
import type { Fit } from '../results/fit';
import { type MapResult, rowAt, rowWriter } from '../results/map';
import { addPercentiles, reporterFor } from '../results/reporter';
import type { Row } from '../results/row';
import type { Settings } from '../results/settings';
import { STATUSES } from '../results/status';
import { censorRecord } from './fit';
import type { GridNetworks } from './loading';
import { blocksOver } from './mapping/blocks';
import type { ResampleInput } from './resamples';
import { RESAMPLE } from './tasks';

export interface BootstrapJob extends Job {
  settings: Settings;
  estimator: GridNetworks['estimator'];
  resamples: number;
  seed: number;
}

type Targets = Pick<ResampleInput, 'fields' | 'windows' | 'pooled' | 'blockLength'> & {
  /** Each row gets its intervals replaced. */
  fits: { row: Row; cell: CellSize }[];
};

/** Values in the resamples of one task: enough to repay sending the fields, few enough to cancel soon. */
const TASK_VALUES = 3e6;

async function replaceIntervals(
  job: BootstrapJob,
  { fits, ...targets }: Targets,
  report: (resamplesDone: number) => Promise<void>,
): Promise<void> {
  const { settings, estimator, resamples, seed } = job;
  const executor = job.executorFor(Infinity);
  const { fields } = targets;
  const p = coordinatesOf(estimator.prior).length;
  const stride = fits.length * p;
  const latents = new Float32Array((resamples + 1) * stride);
  const each = Math.min(25, Math.max(4, Math.floor(TASK_VALUES / fields.values.length)));
  const firsts = Array.from({ length: Math.ceil((resamples + 1) / each) }, (_, i) => i * each);
  const networks = { estimator };
  let done = 0;
  await inLanes(firsts, 4 * executor.size, async (first) => {
    await report(Math.min(done, resamples));
    const count = Math.min(each, resamples + 1 - first);
    const input = (): ResampleInput => ({
      ...targets,
      fields: { ...fields, values: fields.values.slice() },
      settings,
      seed,
      first,
      count,
    });
    latents.set((await executor.run(RESAMPLE, input, networks)).output, first * stride);
    done += count;
  });

  const reporter = reporterFor(settings.model, estimator.prior, settings);
  const decode = decoderFor(estimator.prior);
  const z = new Float64Array(p);
  for (const [i, { row, cell }] of fits.entries()) {
    await report(resamples);
    const shift = Float64Array.from(latents.subarray(i * p, (i + 1) * p));
    for (let b = 1; b <= resamples; b++)
      for (let k = 0; k < p; k++) shift[k] -= latents[b * stride + i * p + k] / resamples;
    const drawn = Array.from({ length: resamples }, (_, b) => {
      for (let k = 0; k < p; k++) z[k] = latents[(b + 1) * stride + i * p + k] + shift[k];
      return decode(z);
    });
    addPercentiles(row, reporter.quantities, drawn, reporter.geometryAt(cell));
  }
}

export async function bootstrapFit(
  { fields, cell }: Region,
  fit: Fit,
  job: BootstrapJob,
): Promise<Fit> {
  const record = await censorRecord(fields, job.settings, pauseIn(job.checkpoint, 'Ranking'));
  const windows = blocksOf(record, job.estimator.serves);
  const row = { ...fit.row };
  const blockLength = blockLengthFor(fit.row.inflation ?? 1, fields.count);
  await replaceIntervals(
    job,
    { fields, windows, pooled: true, blockLength, fits: [{ row, cell }] },
    (done) => job.checkpoint({ phase: 'Resampling', done, total: job.resamples }),
  );
  return { ...fit, row, intervals: 'bootstrap', blockLength };
}

/** One block length serves the whole map: that of the median window. */
export async function bootstrapMap(
  { fields, grid }: Dataset,
  map: MapResult,
  job: BootstrapJob,
): Promise<MapResult> {
  const { settings, resamples, checkpoint } = job;
  const estimated = (pixel: number): boolean => STATUSES[map.status[pixel]] === 'ok';
  const inflations = map.columns.inflation?.filter((_, pixel) => estimated(pixel));
  const blockLength = inflations ? blockLengthFor(quantile(inflations, 0.5), fields.count) : 1;
  const columns: MapResult['columns'] = {};
  const tiles = blocksOver(fields).boxes;

  for (const [t, tile] of tiles.entries()) {
    const region = regionUnder(grid, tile, settings.window);
    const fits = windowsOf(grid, tile, settings.window).flatMap((window, i) => {
      const pixel =
        (tile.y + Math.floor(i / tile.width)) * fields.width + tile.x + (i % tile.width);
      return estimated(pixel)
        ? { pixel, window, row: rowAt(map.columns, pixel), cell: cellSizeIn(grid, window) }
        : [];
    });
    if (fits.length === 0) continue;
    const windows = fits.map(({ window }) => within(region, window));
    await replaceIntervals(
      job,
      { fields: cropFields(fields, region), windows, pooled: false, blockLength, fits },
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
