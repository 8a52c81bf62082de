/** The days of a skew-t mixture given its regimes: their hidden values, their labels, and their w and σ². */
import { drawByLogWeight } from '../../math/log-sums';
import type { Random } from '../../math/random';
import { type Censored, impute } from '../../prediction/censored';
import { type Factor, formsOf } from '../../prediction/layer';
import { indicesBy, putColumns, takeColumns } from '../../prediction/rows';
import { type DayState, logDensities, type Regime, type Residuals, stateAt } from './regime';

export interface Assignment {
  /** The transformed values with the hidden ones filled in, by gauge and then by day. */
  filled: Float64Array;
  labels: number[];
  states: DayState[];
}

export function residualsOf(layer: Factor, means: Float64Array, filled: Float64Array): Residuals {
  const [count, offsets] = [filled.length / layer.size, filled.slice()];
  for (let at = 0, site = 0; at < offsets.length; site++)
    for (let t = 0; t < count; t++) offsets[at++] -= means[site];
  return { ...formsOf(layer, offsets), size: layer.size, logRoot: layer.logRoot };
}

/** A draw of each day's label, w and σ², were the days independent, and all the days' residuals under each regime. */
export function drawLabels(
  regimes: Regime[],
  layers: Factor[],
  filled: Float64Array,
  random: Random,
): Omit<Assignment, 'filled'> & { residuals: Residuals[] } {
  const residuals = regimes.map(({ means }, k) => residualsOf(layers[k], means, filled));
  const logs = regimes.map((regime, k) => logDensities(regime, residuals[k]));
  const weights = regimes.map(({ weight }) => Math.log(weight));
  const labels = Array.from(logs[0], (_, t) =>
    drawByLogWeight(
      logs.map((own, k) => own[t] + weights[k]),
      random,
    ),
  );
  return {
    residuals,
    labels,
    states: labels.map((k, t) =>
      stateAt(regimes[k], residuals[k], t, [random.uniform(), random.normal()]),
    ),
  };
}

/** The Gaussian layer of some `values`, or with `back` the values of some layer. They are of the `days` of one regime. */
export function standardised(
  { means, skew }: Regime,
  states: DayState[],
  days: number[],
  values: Float64Array,
  back: boolean = false,
): Float64Array {
  const [lifts, spreads] = [
    days.map((t) => skew * states[t][0]),
    days.map((t) => Math.sqrt(states[t][1])),
  ];
  const result = new Float64Array(values.length);
  for (let at = 0, site = 0; at < values.length; site++)
    for (let k = 0; k < days.length; k++, at++) {
      const centre = means[site] + lifts[k];
      result[at] = back ? centre + spreads[k] * values[at] : (values[at] - centre) / spreads[k];
    }
  return result;
}

/** One Gibbs sweep, in place. It gives the layer. */
export function fillHidden(
  regimes: Regime[],
  layers: Factor[],
  { kinds, limits }: Censored,
  { filled, labels, states }: Assignment,
  random: Random,
): Float64Array {
  const [count, all] = [labels.length, new Float64Array(filled.length)];
  for (const [k, days] of indicesBy(labels)) {
    const [latent, bounds] = [filled, limits].map((values) =>
      standardised(regimes[k], states, days, takeColumns(values, count, days)),
    );
    impute(layers[k], { kinds: takeColumns(kinds, count, days), limits: bounds }, latent, random);
    putColumns(filled, count, days, standardised(regimes[k], states, days, latent, true));
    putColumns(all, count, days, latent);
  }
  return all;
}
