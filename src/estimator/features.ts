/**
 * The inputs of φ: ratios and logs of a window's sums, with τ and the amount of data behind them.
 *
 * Each mean is shrunk a little towards the one at the lag before. A lag that is too long for the
 * window, or has no joint exceedance, therefore repeats its predecessor instead of jumping.
 */
import { quickLog } from '../math/interpolate';
import { clamp } from '../math/summary';
import {
  DIRECTIONS,
  LEARNED_OUTPUTS,
  LEARNED_START,
  PAIR,
  PAIR_LAGS,
  pairStart,
  SITE,
  TRIPLE,
  TRIPLE_LAGS,
  tripleStart,
} from './channels';

export const FEATURES =
  6 + DIRECTIONS.length * (PAIR_LAGS.length * 10 + TRIPLE_LAGS.length * 6) + 1 + LEARNED_OUTPUTS;

/** The weight of the previous lag, in observations. */
const SHRINKAGE = 0.5;

/** What the first lag is shrunk towards, by offset in `PAIR`: roughly independent sites. */
const INDEPENDENT = [0, -0.4, 1.2, 0.9, 1.5, -0.2, 0.9, 1, 0, 0.9];

/** Keeps the logs finite where summed differences cancel to a rounding error. */
const safeLog = (x: number): number => quickLog(x > 0 ? x + 1e-6 : 1e-6);

/** Writes `FEATURES` values to `out`. */
export function writeFeatures(sums: Float64Array, tau: number, out: Float64Array): void {
  let next = 0;
  const means = new Float64Array(PAIR.size);
  let share = 0;

  const update = (at: number, offset: number, count: number): number =>
    (means[offset] = (sums[at + offset] + SHRINKAGE * means[offset]) / (count + SHRINKAGE));

  const restart = (): void => {
    means.set(INDEPENDENT);
    share = 0.5;
  };

  const writeShared = (at: number, successes: number, trials: number): void => {
    const joint = sums[at + PAIR.joint];
    share = (successes + clamp(share, 0.05, 0.95)) / (trials + 1);
    out[next++] = quickLog(share / (1 - share));
    const log = update(at, PAIR.L, joint);
    out[next++] = log;
    out[next++] = update(at, PAIR.L2, joint) - log * log;
    out[next++] = safeLog(update(at, PAIR.d, joint));
    out[next++] = safeLog(update(at, PAIR.d2, joint));
    out[next++] = update(at, PAIR.wL, joint) - log;
  };

  const observations = sums[SITE.observations] + 1;
  const exceedances = sums[SITE.exceedances] + 1;
  const cells = Math.max(1, sums[SITE.usable]);
  out[next++] = Math.log(1 - tau);
  out[next++] = Math.log(cells);
  out[next++] = Math.log(observations / cells);
  out[next++] = Math.sqrt(cells / exceedances);
  out[next++] = Math.log(exceedances / observations / (1 - tau));
  out[next++] = sums[SITE.w] / exceedances;

  for (let direction = 0; direction < DIRECTIONS.length; direction++) {
    restart();
    for (let lag = 0; lag < PAIR_LAGS.length; lag++) {
      const at = pairStart(direction, lag);
      const joint = sums[at + PAIR.joint];
      const trials = 2 * joint + sums[at + PAIR.alone];
      writeShared(at, 2 * joint, trials);
      out[next++] = update(at, PAIR.w, joint);
      out[next++] = safeLog(update(at, PAIR.wd, joint));
      out[next++] = safeLog(update(at, PAIR.aloneW, sums[at + PAIR.alone]));
      out[next++] = Math.sqrt(trials / exceedances);
    }
    restart();
    for (let lag = 0; lag < TRIPLE_LAGS.length; lag++) {
      const at = tripleStart(direction, lag);
      writeShared(at, sums[at + TRIPLE.joint], sums[at + TRIPLE.observed]);
    }
  }

  const neighbourhoods = sums[LEARNED_START];
  out[next++] = Math.sqrt(neighbourhoods / exceedances);
  for (let k = 1; k <= LEARNED_OUTPUTS; k++) {
    out[next++] = sums[LEARNED_START + k] / (neighbourhoods + SHRINKAGE);
  }
}
