/**
 * The model of Huser and Wadsworth (2019), on the log scale: X(s) = δE + (1 − δ)E(s), where E is
 * one unit exponential per field and E(s) is the Matérn Gaussian layer on unit exponential
 * margins. Asymptotically dependent for δ > ½.
 */
import { cellCount } from '../data/fields';
import { quickLog, tabulateSurface } from '../math/interpolate';
import {
  jointSurvival,
  normalCdf,
  normalLogDensity,
  normalLogSurvival,
  normalQuantile,
  normalToExponential,
  slantOf,
} from '../math/normal';
import { gradedBreaks, integrate } from '../math/quadrature';
import { maternSampler, scaledSampler } from './event-samplers';
import { gaussian } from './gaussian';
import {
  correlation,
  makePersistent,
  quickCorrelation,
  simulateMaternLayer,
  westToEast,
} from './matern-layer';
import type { BySeparation, Process } from './process';
import {
  etaUnderScale,
  quantileAt,
  splitGiven,
  tabulatedUnderScale,
  toExponential,
} from './random-scale';

/**
 * Both sites exceed x when δE + (1 − δ)M > x, with M the smaller of their two E(s). That is
 * certain once M passes x/(1 − δ); below it, E must make up the rest.
 */
function chiBySlant(level: number, delta: number, slant: number): number {
  const x = quantileAt(level, delta);
  const kink = Math.min(9, -normalQuantile(Math.exp(-x / (1 - delta))));
  const certain = jointSurvival(kink, slant);
  if (delta < 1e-9) return certain / (1 - level);
  const helped = integrate(
    (z) =>
      2 *
      normalCdf(-slant * z) *
      Math.exp(normalLogDensity(z) + ((1 - delta) * normalToExponential(z) - x) / delta),
    gradedBreaks(kink, -8, Math.min(2, 2 * delta)),
  );
  return Math.min(1, (certain + helped) / (1 - level));
}

/** χ = (2δ − 1)/δ · E[exp(M(1 − δ)/δ)] for δ > ½. */
function limitBySlant(delta: number, slant: number): number {
  const power = (1 - delta) / delta;
  const reach = Math.sqrt(80 / (1 - power + slant * slant));
  const moment = integrate(
    (z) =>
      2 *
      Math.exp(normalLogDensity(z) + normalLogSurvival(slant * z) + power * normalToExponential(z)),
    [-8, ...gradedBreaks(0, reach, 3)],
  );
  return Math.min(1, (1 - power) * moment);
}

// Logarithmic, because the limit takes every value from 0 to 1 close to δ = ½ and ρ = 1.
export const limitTable = tabulateSurface(
  (logExcess, logSlant) => limitBySlant((1 + Math.exp(logExcess)) / 2, Math.exp(logSlant)),
  { low: -12, high: 0, steps: 30 },
  { low: -8, high: 0, steps: 20 },
);

const bySeparation: BySeparation = { chi: chiBySlant, steps: [24, 10] };

export const huserWadsworth: Process = {
  name: 'Huser–Wadsworth',
  hint: 'Lets the data say whether the worst events stay widespread.',
  description:
    'the Huser–Wadsworth random scale mixture (Huser and Wadsworth 2019) with Matérn correlation',
  references: [
    'Huser, R. and Wadsworth, J. L. (2019). Modeling spatial processes with unknown extremal dependence class. Journal of the American Statistical Association 114, 434–444.',
  ],
  like: 'gaussian',
  family: 'matern',
  hasDelta: true,
  regional: false,
  simulate(dependence, shape, random, options = {}) {
    const parts = options.given && splitGiven(options.given, dependence.delta, random);
    const values = simulateMaternLayer(dependence, shape, random, {
      ...options,
      given: parts?.local,
    });
    const factors = Float32Array.from({ length: shape.count }, () => random.normal());
    if (options.persistence) makePersistent(factors, 1, options.persistence);
    const columns = westToEast(dependence, options.east ?? dependence, shape.width);
    const deltas = Float64Array.from(columns, ({ delta }) => delta);
    const cells = cellCount(shape);
    for (let t = 0; t < shape.count; t++) {
      const common = parts?.common[t] ?? normalToExponential(factors[t]);
      for (let row = t * cells; row < (t + 1) * cells; row += shape.width) {
        for (let x = 0; x < shape.width; x++) {
          const local = normalToExponential(values[row + x]);
          values[row + x] = toExponential(local + deltas[x] * (common - local), deltas[x]);
        }
      }
    }
    return { ...shape, values };
  },
  eventSampler: scaledSampler(maternSampler),
  chiAt: (level) => (scaled, dependence) =>
    chiBySlant(level, dependence.delta, slantOf(correlation(scaled, dependence))),
  chiLimit: (scaled, dependence) =>
    dependence.delta <= 0.5
      ? 0
      : limitBySlant(dependence.delta, slantOf(correlation(scaled, dependence))),
  eta: etaUnderScale(gaussian.eta),
  bySeparation,
  tabulated: {
    chiAt: tabulatedUnderScale(bySeparation, (scaled, dependence) =>
      slantOf(quickCorrelation(scaled, dependence)),
    ),
    chiLimit(scaled, dependence) {
      if (dependence.delta <= 0.5) return 0;
      const slant = slantOf(quickCorrelation(scaled, dependence));
      return limitTable(quickLog(2 * dependence.delta - 1), quickLog(slant));
    },
  },
};
