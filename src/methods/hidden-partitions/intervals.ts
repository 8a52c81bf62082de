/** A studentised bootstrap that needs no refit, since each resample takes one Newton step. */
import { Matrix } from 'ml-matrix';
import { type Pause, pauseIn } from '../../jobs/checkpoint';
import type { Bound } from '../../likelihood/scoring';
import { Random } from '../../math/random';
import { quantile } from '../../math/summary';
import type { FitRequest } from '../method';
import { type Space, nudged, SHORT_STEP } from './space';
import type { FullOptions } from './problem';

/** How many standard errors hold 95% of the studentised steps, each of which sums a resample of `influences`. */
async function criticalValue(
  influences: readonly number[],
  resamples: number,
  random: Random,
  pause: Pause,
): Promise<number> {
  const [count, ratios] = [influences.length, new Float64Array(resamples)];
  for (let b = 0; b < resamples; b++) {
    await pause();
    let [sum, squares] = [0, 0];
    for (let t = 0; t < count; t++) {
      const influence = random.pick(influences);
      sum += influence;
      squares += influence ** 2;
    }
    ratios[b] = Math.abs(sum) / Math.sqrt(squares - sum ** 2 / count);
  }
  return quantile(ratios, 0.95);
}

/** `influences` is by coordinate and then by row. An interval is symmetric, in the logarithm for λ. */
export async function intervalsAt(
  { parameters, valuesAt }: Space,
  point: number[],
  influences: number[][],
  { options, seed, checkpoint }: FitRequest<FullOptions>,
): Promise<Bound[]> {
  const [values, intervals] = [valuesAt(point), [] as Bound[]];
  for (const [k, { log, low, high }] of parameters.entries()) {
    const slopes = point.map((_, j) => {
      const moved = valuesAt(nudged(point, j, SHORT_STEP))[k];
      return (log ? Math.log(moved / values[k]) : moved - values[k]) / SHORT_STEP;
    });
    const own = Matrix.rowVector(slopes).mmul(new Matrix(influences));
    const [random, pause] = [new Random(seed, 'resamples'), pauseIn(checkpoint, 'Resampling')];
    const reach =
      own.norm() * (await criticalValue(own.to1DArray(), options.bootstrap, random, pause));
    intervals.push(
      log
        ? { low: values[k] * Math.exp(-reach), high: values[k] * Math.exp(reach) }
        : { low: Math.max(low, values[k] - reach), high: Math.min(high, values[k] + reach) },
    );
  }
  return intervals;
}
