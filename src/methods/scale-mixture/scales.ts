/**
 * X = R·g(Z) + ε of Zhang, Shaby and Wadsworth (2020), with ε normal. Under Huser–Wadsworth, g is unit Pareto and
 * P(R > r) = r^(−(1−δ)/δ). Under Huser–Opitz–Thibaud, g(z) = z and P(R > r) = exp(−(r^β − 1)/β), with γ = 1.
 */
import { normalDensity, normalCdf } from '../../math/normal';
import { integrate, gradedBreaks } from '../../math/quadrature';
import { quickCdf, quickQuantile } from '../../math/quick-normal';
import { type Rising, risingOn, solveRising } from '../../math/rising';
import { splineOf } from '../../math/spline';
import { sum } from '../../math/summary';
import { grown, reduced } from '../../math/tail-shape';
import type { Curves, Day, Sight } from '../../prediction/noisy/pass';
import type { ScaleModel } from './names';

/** log P(R·g(Z) > x), in a form that does not cancel near δ = ½. */
export function paretoLogSurvival(logX: number, delta: number): number {
  const excess = (1 - 2 * delta) / delta;
  return Math.log1p(grown(logX, -excess)) - logX;
}

/** Tables reach to about this −log of a chance. */
const RAREST = 17;

const SCORES = { low: -6, high: 7.5, steps: 216 };
const PARETO = splineOf(SCORES, (z) => 1 / normalCdf(-z));
const STRAIGHT = splineOf({ low: 0, high: 1, steps: 1 }, (x) => x);

const paretoLogQuantile = (rarity: number, delta: number): number =>
  solveRising((logX) => -paretoLogSurvival(logX, delta), rarity, 0, 400);

/** The law of X. */
interface Law extends Curves {
  /** The standard deviation of ε. */
  spread: number;
  /** P(X > x), by quadrature. */
  survival: (x: number) => number;
  /** For its table: where it is centred, its unit there, and its ends. */
  reach: () => [origin: number, unit: number, lowest: number, highest: number];
}

/**
 * On a day of large scale the paper's noise is as nothing beside the signal, and where the layer is low too, all the gauges
 * must agree far more closely than estimated margins can. So the noise also has this share of the scale, which changes
 * neither the tail class nor, by more than a few parts in a thousand, the margin.
 */
export const NOISE_OF_SCALE = 0.1;
/** A day's scale is under each of its data, but for noise, which is taken to reach no more standard deviations than this. */
const DEEPEST = 4;

/** Roughly how many independent gauges the least of a day's stands for. It changes only how fast the chains move. */
const INDEPENDENT = 2.5;

/**
 * The scale is exp(power · E), with E unit exponential. So that E need not move when the parameters do, it is placed by a guess
 * at its posterior: exponential under the cap that the day's low sets, and leaning towards that cap the more gauges are high.
 */
function paretoDay(power: number, noise: number, exponential: number, { low, exact }: Sight): Day {
  const [share, reach] = [DEEPEST * NOISE_OF_SCALE, DEEPEST * noise];
  const rest = 1 - share * share;
  // It solves cap − low = DEEPEST · width.
  const cap = Math.max(
    1.01,
    (low + Math.sqrt(share * share * low * low + rest * reach * reach)) / rest,
  );
  const tilt = INDEPENDENT * power * exact * exact - 1;
  const total = grown(Math.log(cap) / power, tilt);
  const placed = reduced(-Math.expm1(-exponential) * total, tilt);
  const scale = Math.exp(power * placed);
  const [width, gap] = [Math.sqrt(noise * noise + (NOISE_OF_SCALE * scale) ** 2), low - scale];
  // The signal's slope is about its height above its floor.
  const noisiness = (2 * width) / (gap + Math.sqrt(gap * gap + width * width)) || 1;
  return { scale, width, noisiness, logWeight: Math.log(total) - (tilt + 1) * placed };
}

/** The noise's standard deviation is a `share` of the 0.8 quantile without it. */
function huserWadsworth(delta: number, share: number): Law {
  const noise = share * Math.exp(paretoLogQuantile(Math.log(5), delta));
  const clean = (x: number): number => Math.exp(paretoLogSurvival(Math.log(x), delta));
  return {
    spread: noise,
    signal: PARETO,
    noise: STRAIGHT,
    dayAt: (exponential, sight) => paretoDay(delta / (1 - delta), noise, exponential, sight),
    survival(x): number {
      // The noise at which the signal would be at its least, and its survival function has a kink.
      const kink = (x - 1) / noise;
      const part = (e: number): number => normalDensity(e) * clean(Math.max(1, x - noise * e));
      if (kink > 8) return integrate(part, [-5.5, 5.5]) / (1 - 2 * quickCdf(-5.5));
      const end = Math.min(kink, 0) - 6;
      return quickCdf(-kink) + integrate(part, gradedBreaks(kink, end, Math.min(0.5, 3 / noise)));
    },
    reach: () => [1, noise, 1 - 3 * noise, Math.exp(paretoLogQuantile(RAREST, delta))],
  };
}

/** A trapezoid rule in the log of a unit exponential. */
const EXPONENTIALS = Array.from({ length: 48 }, (_, k) => Math.exp(-9 + 0.26 * k));
const WEIGHTS = EXPONENTIALS.map((exponential) => exponential * Math.exp(-exponential));
const TOTAL_WEIGHT = sum(WEIGHTS);

function huserOpitzThibaud(beta: number, noise: number): Law {
  const scaleOf = (exponential: number): number => Math.exp(reduced(exponential, beta));
  return {
    spread: noise,
    signal: STRAIGHT,
    noise: STRAIGHT,
    dayAt(exponential): Day {
      const scale = scaleOf(exponential);
      return { scale, width: noise, noisiness: noise / scale, logWeight: 0 };
    },
    survival: (x) =>
      EXPONENTIALS.reduce(
        (total, exponential, k) =>
          total +
          WEIGHTS[k] *
            quickCdf(Math.max(-11.9, -x / Math.sqrt(scaleOf(exponential) ** 2 + noise ** 2))),
        0,
      ) / TOTAL_WEIGHT,
    reach(): ReturnType<Law['reach']> {
      const end = 2.5 * Math.hypot(scaleOf(0.7 * RAREST), noise);
      return [0, 1, -end, end];
    },
  };
}

/** `weight` is δ or β. */
export const lawOf = (model: ScaleModel, weight: number, noise: number): Law =>
  (model === 'huser-wadsworth' ? huserWadsworth : huserOpitzThibaud)(weight, noise);

/** Between x and its normal score. Far tails are squeezed twice, so that one table serves from the noise's own size to e¹⁰⁰. */
export function scoresOf({ survival, reach }: Law): Rising {
  const [origin, unit, lowest, highest] = reach();
  const squeezed = (x: number): number => Math.asinh(Math.asinh((x - origin) / unit));
  const spread = (w: number): number => origin + unit * Math.sinh(Math.sinh(w));
  const table = risingOn(
    (w) => -quickQuantile(Math.min(1 - 1e-12, survival(spread(w)))),
    squeezed(lowest),
    squeezed(highest),
    80,
  );
  return { at: (x) => table.at(squeezed(x)), inverse: (score) => spread(table.inverse(score)) };
}
