/**
 * The likelihood of data that are scale·signal(z) + width·noise(e), with z the Gaussian layer and e independent normal.
 *
 * Held as they are, z and e would all but forbid a change of parameters. So they are built gauge by gauge, each given
 * those before (Genz 1992), from coordinates whose posterior is nearly standard normal whatever the parameters.
 * The pair of z's innovation and e is turned by an angle into a `rise`, along which the datum grows, and a `trade`
 * of signal against noise. An exact datum fixes the rise, and a censored one caps it, below which a `share` places it.
 * Any angle is right, and the best is the datum's own direction. So that it stays near that as the parameters move,
 * its tangent is the datum's `lean` times its day's noisiness, over the gauge's spread given those before.
 *
 * A position has a row of days for the normal score of their scales, a row of shares for each gauge, and then one of
 * trades. The position's prior is standard normal. Other arrays are by gauge and then by day.
 */
import { inKernel } from '../../kernels/kernel';
import { normalLogSurvival, normalQuantile, normalToExponential } from '../../math/normal';
import { type Spline, splineOf } from '../../math/spline';
import { changeBetween } from '../../math/summary';
import { type Censored, EXACT, MISSING } from '../censored';

export interface Day {
  scale: number;
  width: number;
  /** Roughly the noise's slope over the signal's. */
  noisiness: number;
  /** Of the scale's prior over the law that it was placed by. */
  logWeight: number;
}

/** What a day's data say of its scale at a glance. */
export interface Sight {
  /** Their power mean of order −4, which is smooth and never under the least of them. */
  low: number;
  /** The share of them that are exact. */
  exact: number;
}

export const UNSEEN: Sight = { low: Infinity, exact: 0 };

/** Both curves rise. */
export interface Curves {
  signal: Spline;
  noise: Spline;
  /** From a unit exponential. */
  dayAt: (exponential: number, sight: Sight) => Day;
}

export interface Link extends Censored, Curves {
  /** The factor of the layer's correlation. */
  lower: Float64Array;
}

/** Of finite differences. */
export const NUDGE = 1e-6;

/** −log Φ, and its inverse by the log of that. */
const RARITY = splineOf({ low: -36, high: 8, steps: 1408 }, (x) => -normalLogSurvival(-x));
const SCORE = splineOf({ low: -30, high: 6.25, steps: 1160 }, (log) => {
  const rarity = Math.exp(log);
  return log < 0 ? -normalQuantile(-Math.expm1(-rarity)) : normalQuantile(Math.exp(-rarity));
});

/** The kernel's own arrays, and how far past each it may run. */
const [ARRAYS, SLACK] = [8, 8];
const LEAST_LOW = 0.1;

/** By day, with how many data it has. */
function sightsOf({ kinds, limits }: Censored, count: number): (Sight & { seen: number })[] {
  const [powers, seen, exact] = [
    new Float64Array(count),
    new Int32Array(count),
    new Int32Array(count),
  ];
  for (let at = 0; at < kinds.length;)
    for (let t = 0; t < count; t++, at++) {
      if (kinds[at] === MISSING) continue;
      const square = limits[at] > LEAST_LOW ? limits[at] * limits[at] : LEAST_LOW * LEAST_LOW;
      powers[t] += 1 / (square * square);
      seen[t]++;
      if (kinds[at] === EXACT) exact[t]++;
    }
  return Array.from(powers, (total, t) => ({
    low: seen[t] > 0 ? Math.sqrt(Math.sqrt(seen[t] / total)) : UNSEEN.low,
    exact: exact[t] / seen[t] || UNSEEN.exact,
    seen: seen[t],
  }));
}

/** `byLow` is the slope by each day's low, over its number of data. */
function addThroughLows(
  { kinds, limits }: Censored,
  lows: Float64Array,
  byLow: Float64Array,
  byLimit: Float64Array,
): void {
  for (let at = 0; at < kinds.length;)
    for (let t = 0; t < lows.length; t++, at++) {
      if (kinds[at] === MISSING || limits[at] <= LEAST_LOW) continue;
      const ratio = lows[t] / limits[at];
      byLimit[at] += byLow[t] * ratio * ratio * ratio * ratio * ratio;
    }
}

/** Each `run` writes over the last one's results, since fresh arrays would take longer than the work. */
export class Pass {
  days: Day[] = [];
  private sights: (Sight & { seen: number })[] = [];
  /** By day: the log likelihood given the position, up to a constant. */
  readonly logs: Float64Array;
  readonly latent: Float64Array;
  /** Of the best angles. */
  readonly tangents: Float64Array;
  /** Slopes of the log likelihood: by the position, the data and the factor. */
  readonly slopes: Float64Array;
  readonly byLimit: Float64Array;
  readonly byLower: Float64Array;
  /** And by the days' scales, widths and log noisiness, and by the tables of the signal and the noise. */
  private readonly byDay: Float64Array[];
  private byTable: Float64Array[] = [];
  private readonly roots: Float64Array;

  constructor(
    private readonly count: number,
    private readonly leans: Float64Array,
  ) {
    const cells = leans.length;
    [this.logs, ...this.byDay] = Array.from({ length: 4 }, () => new Float64Array(count));
    [this.latent, this.tangents, this.byLimit, this.roots] = Array.from(
      { length: 4 },
      () => new Float64Array(cells),
    );
    this.slopes = new Float64Array(count + 2 * cells);
    this.byLower = new Float64Array((cells / count) ** 2);
  }

  run(link: Link, position: Float64Array): this {
    const [{ dayAt }, { count, logs, slopes }] = [link, this];
    const exponentials = logs.map((_, t) => normalToExponential(position[t]));
    this.sights = sightsOf(link, count);
    this.days = this.sights.map((sight, t) => dayAt(exponentials[t], sight));
    this.runKernel(link, position);
    const [lows, byLow] = [new Float64Array(count), new Float64Array(count)];
    this.sights.forEach((sight, t) => {
      const { low, exact, seen } = sight;
      logs[t] += this.days[t].logWeight;
      slopes[t] = this.dayChange(t, dayAt(normalToExponential(position[t] + NUDGE), sight)) / NUDGE;
      const raised = dayAt(exponentials[t], { low: low * (1 + NUDGE), exact });
      byLow[t] = this.dayChange(t, raised) / (NUDGE * low * seen);
      lows[t] = low;
    });
    addThroughLows(link, lows, byLow, this.byLimit);
    return this;
  }

  /** After `run`: how much the log likelihood would change with curves that are a little different. */
  changeTo(own: Curves, other: Curves, position: Float64Array): number {
    return this.sights.reduce(
      (sum, sight, t) =>
        sum + this.dayChange(t, other.dayAt(normalToExponential(position[t]), sight)),
      changeBetween(this.byTable[0], own.signal.table, other.signal.table) +
        changeBetween(this.byTable[1], own.noise.table, other.noise.table),
    );
  }

  private dayChange(t: number, other: Day): number {
    const { byDay } = this;
    const own = this.days[t];
    return (
      byDay[0][t] * (other.scale - own.scale) +
      byDay[1][t] * (other.width - own.width) +
      byDay[2][t] * (other.noisiness / own.noisiness - 1) +
      (other.logWeight - own.logWeight)
    );
  }

  private runKernel({ kinds, limits, lower, signal, noise }: Link, position: Float64Array): void {
    const { count, days, slopes } = this;
    const [cells, size] = [kinds.length, kinds.length / count];
    const [scales, widths, noisiness] = [0, 1, 2].map(() => new Float64Array(count));
    days.forEach((day, t) => {
      scales[t] = day.scale;
      widths[t] = day.width;
      noisiness[t] = day.noisiness;
    });
    this.byTable = [signal, noise].map(({ table }) => new Float64Array(table.length));
    const byCoordinate = [0, 1].map((k) => slopes.subarray(count + k * cells).subarray(0, cells));
    const forward = [this.latent, this.logs];
    const backward = [
      ...[...byCoordinate, this.byLimit, ...this.byDay],
      ...[this.byLower, ...this.byTable, this.tangents],
    ];
    inKernel((kernel) => {
      const put = (all: ArrayBufferView[]): number[] => all.map((one) => kernel.put(one));
      const zeros = (all: Float64Array[]): number[] =>
        all.map((one) => kernel.zeros(one.byteLength));
      const [from, roots] = put([position, this.roots]);
      kernel.run.openPass(
        ...[size, count],
        ...put([kinds, limits, lower, scales, widths, signal.table, noise.table]),
        ...[from + 8 * (count + cells), roots],
        kernel.reserve(8 * (ARRAYS * (cells + SLACK) + count + size + 2 * SLACK)),
      );
      const [first, second] = [zeros(forward), zeros(backward)];
      const guides = put([this.leans, noisiness, RARITY.table, SCORE.table]);
      kernel.run.passForward(from + 8 * count, ...guides, ...first);
      kernel.run.passBackward(...second);
      const addresses = [roots, ...first, ...second];
      [this.roots, ...forward, ...backward].forEach((result, k) =>
        result.set(kernel.doubles(addresses[k], result.length)),
      );
    });
  }
}
