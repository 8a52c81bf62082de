/**
 * The bootstrap of Richards et al. (2024): resample the fields, estimate again, and take the 2.5%
 * and 97.5% points. Fields that are dependent in time are resampled in blocks.
 *
 * Each resample is ranked afresh, as the estimators expect. Its repeated fields tie, which looks
 * like roughness and lowers κ. So the resampled estimates are shifted,
 * in z, until their mean is the data's own estimate.
 */
import { blockLengthFor } from '../counts/persistence';
import type { CellSize } from '../data/grid';
import { decoderFor } from '../estimator/posterior';
import { type Executor, inLanes, type Job } from '../jobs/executor';
import { quantile } from '../math/summary';
import { coordinatesOf, type Prior } from '../processes/prior';
import type { MapResult } from '../results/map';
import { addPercentiles, type Reporter } from '../results/reporter';
import type { Row } from '../results/row';
import type { Settings } from '../results/settings';
import { STATUSES } from '../results/status';

export interface BootstrapJob<Estimator> extends Job {
  settings: Settings;
  estimator: Estimator;
  resamples: number;
  seed: number;
}

export interface Resampled {
  /** Each row gets its intervals replaced. */
  fits: { row: Row; cell: CellSize }[];
  reporter: Reporter;
  /** How many values one resample has. */
  size: number;
  /** The z of each estimate, by resample, then by fit, then by coordinate. */
  estimate: (executor: Executor, first: number, count: number) => Promise<Float32Array>;
}

/** Values in the resamples of one task: enough to repay sending the fields, few enough to cancel soon. */
const TASK_VALUES = 3e6;

export async function replaceIntervals(
  job: BootstrapJob<{ prior: Prior }>,
  { fits, reporter, size, estimate }: Resampled,
  report: (resamplesDone: number) => Promise<void>,
): Promise<void> {
  const { estimator, resamples } = job;
  const executor = job.executorFor(Infinity);
  const p = coordinatesOf(estimator.prior).length;
  const stride = fits.length * p;
  const latents = new Float32Array((resamples + 1) * stride);
  const each = Math.min(25, Math.max(4, Math.floor(TASK_VALUES / size)));
  const firsts = Array.from({ length: Math.ceil((resamples + 1) / each) }, (_, i) => i * each);
  let done = 0;
  await inLanes(firsts, 4 * executor.size, async (first) => {
    await report(Math.min(done, resamples));
    const count = Math.min(each, resamples + 1 - first);
    latents.set(await estimate(executor, first, count), first * stride);
    done += count;
  });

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

export const isEstimated = ({ status }: MapResult, site: number): boolean =>
  STATUSES[status[site]] === 'ok';

/** One block length serves a whole map: that of its median site. */
export function blockLengthOf(map: MapResult, fields: number): number {
  const inflations = map.columns.inflation?.filter((_, site) => isEstimated(map, site));
  return inflations ? blockLengthFor(quantile(inflations, 0.5), fields) : 1;
}
