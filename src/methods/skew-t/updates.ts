/** The priors of a regime, and its updates given its days. The data are in standard deviations from their mean. */
import { drawGamma } from '../../math/chi-squared';
import type { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { type Factor, factorOf, layerOf, precisionOf, whitened } from '../../prediction/layer';
import { product, transposed } from '../../prediction/rows';
import type { Roughness, Surfaces } from '../../prediction/surface';
import { residualsOf } from './days';
import type { DayState, Regime, Residuals } from './regime';

const [FREEDOM, LONGEST_RANGE, LEAST_NUGGET, SMOOTHEST] = [[0.5, 40], 6, 0.002, 4];

/** Of those that move by steps in their logs, and so with their Jacobians. */
function logPriorOf({ skew, freedom, scale, range, smoothness, nugget }: Regime): number {
  const inside =
    freedom > FREEDOM[0] &&
    freedom < FREEDOM[1] &&
    range < LONGEST_RANGE &&
    smoothness < SMOOTHEST &&
    nugget > LEAST_NUGGET &&
    nugget < 1;
  return inside
    ? Math.log(freedom * scale * range * nugget) -
        scale -
        skew ** 2 / 2 -
        (Math.log(smoothness) + 1.2) ** 2 / 2
    : -Infinity;
}

export function priorRegime(means: Float64Array, random: Random): Regime {
  const regime = {
    ...{
      means,
      weight: 1,
      skew: random.normal(),
      freedom: random.uniform(FREEDOM[0], FREEDOM[1]),
      scale: drawGamma(1, random),
    },
    ...{
      range: random.uniform(0, LONGEST_RANGE),
      smoothness: Math.exp(random.normal() - 1.2),
      nugget: random.uniform(LEAST_NUGGET, 1),
    },
  };
  return regime.smoothness < SMOOTHEST ? regime : priorRegime(means, random);
}

export interface Setting {
  /** The regime's own days, by gauge and then by day. */
  values: Float64Array;
  logs: Float64Array;
  surfaces: Surfaces;
  roughness: Roughness;
}

/** A draw of the means given the days' w and σ². */
export function drawMeans(
  { skew }: Regime,
  layer: Factor,
  states: DayState[],
  { values, surfaces, roughness }: Setting,
  random: Random,
): Float64Array {
  const [{ size }, inverses] = [layer, Float64Array.from(states, ([, variance]) => 1 / variance)];
  const [total, lift] = [
    states.length * mean(inverses),
    states.reduce((sum, [w, variance]) => sum + (skew * w) / variance, 0),
  ];
  const [precision, prior] = [precisionOf(layer), surfaces.precisionAt(roughness.cell)];
  const sums = product(inverses, transposed(values, states.length), size).map((sum) => sum - lift);
  const posterior = factorOf(
    size,
    (i, j) => total * precision[i * size + j] + prior[i * size + j] / roughness.variance,
  );
  const white = whitened(posterior, product(sums, precision, size)).map(
    (value) => value + random.normal(),
  );
  return product(white, posterior.whitener, size);
}

const shifted = (residuals: Residuals, by: number): Residuals => ({
  ...residuals,
  levels: residuals.levels.map((level) => level - by * residuals.ones),
  squares: residuals.squares.map(
    (square, t) => square - 2 * by * residuals.levels[t] + by * by * residuals.ones,
  ),
});

/** The days' mean log spread about their own levels. */
const logSpreadOf = ({ ones, levels, squares }: Residuals): number =>
  mean(squares.map((square, t) => Math.log(square - levels[t] ** 2 / ones)));

const CHEAP_ROUNDS = 3;

/** A regime, with its layer and its days' residuals. */
export interface Standpoint {
  regime: Regime;
  layer: Factor;
  residuals: Residuals;
}

/** Of a regime's days, under one that is tried. */
export type Likelihood = (regime: Regime, residuals: Residuals) => number;

/** Random steps of all but the pattern of the means. */
export function moveRegime(
  start: Standpoint,
  { values, logs, surfaces, roughness }: Setting,
  likelihood: Likelihood,
  random: Random,
): Standpoint {
  let { regime, layer, residuals } = start;
  const levelOf = (tried: Regime, own: Residuals): number =>
    logPriorOf(tried) + likelihood(tried, own);
  let level = levelOf(regime, residuals);
  const step = (size: number): number =>
    (size * random.logUniform(0.3, 3) * random.normal()) / Math.sqrt(residuals.levels.length);
  function consider(
    change: Partial<Regime>,
    own: Residuals = residuals,
    gain: number = 0,
  ): boolean {
    const tried = { ...regime, ...change };
    const next = logPriorOf(tried) > -Infinity ? levelOf(tried, own) : -Infinity;
    if (!(gain + next - level > -random.exponential())) return false;
    [regime, residuals, level] = [tried, own, next];
    return true;
  }

  // A smoother field with a shorter range and a larger nugget looks much the same, so one step goes along that ridge.
  const along = step(1);
  const moves = [
    random.uniform() < 0.6 ? [step(1.5), 0, 0] : [0, 0, step(2.5)],
    [-random.uniform(0, 4) * along, along, random.uniform(0, 4) * along],
  ];
  for (const move of moves) {
    const [range, smoothness, nugget] = [regime.range, regime.smoothness, regime.nugget].map(
      (value, k) => value * Math.exp(move[k]),
    );
    const tried = { ...regime, range, smoothness, nugget };
    if (!(logPriorOf(tried) > -Infinity)) continue;
    const other = layerOf(tried, logs);
    const own = residualsOf(other, regime.means, values);
    // The data fix the variogram's slope far better than the range, so the scale must move with it.
    const scale = regime.scale * Math.exp(logSpreadOf(own) - logSpreadOf(residuals));
    if (consider({ ...tried, scale }, own)) layer = other;
  }
  for (let round = 0; round < CHEAP_ROUNDS; round++) {
    consider({ freedom: regime.freedom * Math.exp(step(3)) });
    consider({ scale: regime.scale * Math.exp(step(1.5)) });
    // More skew raises the days' level by about this much, which the means give back.
    const more = round === 0 ? 0 : step(5);
    const by = Math.sqrt(regime.scale) * (round === 0 ? step(2) : -0.85 * more);
    const means = regime.means.map((value) => value + by);
    consider(
      { means, skew: regime.skew + more },
      shifted(residuals, by),
      surfaces.logPrior(means, roughness) - surfaces.logPrior(regime.means, roughness),
    );
  }
  return { regime, layer, residuals };
}
