/**
 * The bootstrap of Richards et al. (2024): resample the fields, estimate again, and take the 2.5%
 * and 97.5% points. Fields that are dependent in time are resampled in circular blocks (Politis
 * and Romano 1992). Each resample is ranked afresh, as the estimators expect.
 */
import type { Dataset } from '../data/dataset';
import { cellCount, cropFields, type Fields, takeFields } from '../data/fields';
import { type CellSize, cellSizeIn } from '../data/grid';
import { requireWhole } from '../data/refusal';
import { estimatePosteriors, type Estimator } from '../estimator/estimator';
import { decoderFor } from '../estimator/posterior';
import { summarise } from '../estimator/summary';
import { Random } from '../math/random';
import { quantile } from '../math/summary';
import { blocksOf, censorRecord, type Fit, type Region, summariseBlocks } from './fit';
import { blockLengthFor } from './persistence';
import { addPercentiles, recordDraw, reporterFor } from './quantities';
import { type MapResult, QUANTITIES, type Row, rowAt, STATUSES, storeRow } from './results';
import { MAX_SEED, type Settings } from './settings';
import type { Checkpoint } from './task';
import { tilesOf, within } from './windows';

export interface BootstrapJob {
  settings: Settings;
  estimator: Estimator;
  resamples: number;
  seed: number;
  checkpoint: Checkpoint;
}

export function resampleIndices(count: number, blockLength: number, random: Random): Int32Array {
  const chosen = new Int32Array(count);
  for (let t = 0; t < count; t++) {
    chosen[t] = t % blockLength === 0 ? random.index(count) : (chosen[t - 1] + 1) % count;
  }
  return chosen;
}

interface Targets {
  fields: Fields;
  blockLength: number;
  /** Each row gets its intervals replaced. */
  windows: { row: Row; cell: CellSize }[];
  sumsOf: (resampled: Fields) => Promise<Float64Array[]>;
}

async function replaceIntervals(
  job: BootstrapJob,
  { fields, blockLength, windows, sumsOf }: Targets,
  report: (resamplesDone: number) => Promise<void>,
): Promise<void> {
  const { settings, estimator, resamples, seed } = job;
  requireWhole('The number of resamples', resamples, 40, 10000);
  requireWhole('The seed', seed, 0, MAX_SEED);
  const { model, tau, lag } = settings;
  const reporter = reporterFor(model, estimator.prior, tau, lag);
  const decode = decoderFor(estimator.prior);
  const draws = windows.map(() => new Float32Array(resamples * QUANTITIES.length));
  for (let b = 0; b < resamples; b++) {
    await report(b);
    // Resample b is the same in every tile, so a pixel's interval is that of its own window.
    const chosen = resampleIndices(fields.count, blockLength, new Random(seed, 'bootstrap', b));
    const sums = await sumsOf(takeFields(fields, chosen));
    const posteriors = await estimatePosteriors(
      estimator,
      sums.map((own) => ({ sums: own, tau })),
    );
    posteriors.forEach(({ centre }, i) =>
      recordDraw(reporter.values(decode(centre), windows[i].cell), b, draws[i]),
    );
  }
  windows.forEach(({ row }, i) => addPercentiles(row, reporter.quantities, draws[i]));
}

export async function bootstrapFit(
  { fields, cell }: Region,
  fit: Fit,
  job: BootstrapJob,
): Promise<Fit> {
  const { settings, estimator } = job;
  const blocks = blocksOf(censorRecord(fields, settings), estimator.serves);
  const row = { ...fit.row };
  const blockLength = blockLengthFor(fit.row.inflation ?? 1, fields.count);
  const sumsOf = async (resampled: Fields): Promise<Float64Array[]> => [
    await summariseBlocks(resampled, censorRecord(resampled, settings), blocks, estimator),
  ];
  await replaceIntervals(job, { fields, blockLength, windows: [{ row, cell }], sumsOf }, (done) =>
    job.checkpoint({ phase: 'Resampling', done, total: job.resamples }),
  );
  return { ...fit, row, intervals: 'bootstrap', blockLength };
}

/** One block length serves the whole map: that of the median window. */
export async function bootstrapMap(
  { fields, grid }: Dataset,
  map: MapResult,
  job: BootstrapJob,
): Promise<MapResult> {
  const size = cellCount(fields);
  const estimated = (pixel: number): boolean => STATUSES[map.status[pixel]] === 'ok';
  const inflations = map.columns.inflation?.filter((_, pixel) => estimated(pixel));
  const blockLength = inflations ? blockLengthFor(quantile(inflations, 0.5), fields.count) : 1;
  const columns: MapResult['columns'] = {};
  const tiles = tilesOf(grid, job.settings.window, fields.count)
    .map((tile) => ({ ...tile, pixels: tile.pixels.filter(({ index }) => estimated(index)) }))
    .filter(({ pixels }) => pixels.length > 0);

  for (const [t, { region, pixels }] of tiles.entries()) {
    const windows = pixels.map(({ index, window }) => ({
      row: rowAt(map.columns, index),
      cell: cellSizeIn(grid, window),
    }));
    const sumsOf = async (resampled: Fields): Promise<Float64Array[]> => {
      const windowSums = await summarise(censorRecord(resampled, job.settings), job.estimator.psi);
      return pixels.map(({ window }) => windowSums(within(region, window)));
    };
    await replaceIntervals(
      job,
      { fields: cropFields(fields, region), blockLength, windows, sumsOf },
      (done) =>
        job.checkpoint({
          phase: 'Resampling',
          done: t * job.resamples + done,
          total: tiles.length * job.resamples,
        }),
    );
    pixels.forEach(({ index }, i) => storeRow(columns, size, index, windows[i].row));
  }
  return { ...map, columns, intervals: 'bootstrap', blockLength };
}
