/**
 * The random scale of Huser and Wadsworth (2019) on an inverted Brown–Resnick field V:
 * X(s) = δE + (1 − δ)V(s). It is the inverted model at δ = 0, and asymptotically dependent for δ > ½.
 *
 * The lesser of V at two sites is exponential with rate θ, their extremal coefficient. So the lesser
 * of X is δE + (1 − δ)E′/θ, a sum of the same kind as its margin, and every χ has a closed form.
 */
import { cellCount, type Fields } from '../data/fields';
import { normalToExponential } from '../math/normal';
import { Random } from '../math/random';
import { invertedBrownResnick, invertedSampler } from './brown-resnick';
import { scaledSampler } from './event-samplers';
import { huserWadsworth } from './huser-wadsworth';
import { makePersistent } from './matern-layer';
import type { BySeparation, Process } from './process';
import {
  etaUnderScale,
  quantileAt,
  splitGiven,
  tabulatedUnderScale,
  toExponential,
} from './random-scale';
import { extremalCoefficient, quickCoefficient } from './storms';

/** From fields of V, which are left as they are. `common` has each field's E. */
export function underScale(inverted: Fields, delta: number, common: ArrayLike<number>): Fields {
  const [values, cells] = [inverted.values.slice(), cellCount(inverted)];
  for (let t = 0; t < inverted.count; t++) {
    for (let i = t * cells; i < (t + 1) * cells; i++)
      values[i] = toExponential(delta * common[t] + (1 - delta) * values[i], delta);
  }
  return { ...inverted, values };
}

export function drawScales(count: number, random: Random, persistence: number = 0): Float32Array {
  if (persistence === 0) return Float32Array.from({ length: count }, () => random.exponential());
  const normals = Float32Array.from({ length: count }, () => random.normal());
  makePersistent(normals, 1, persistence);
  return normals.map(normalToExponential);
}

function chiByTheta(level: number, delta: number, theta: number): number {
  const threshold = quantileAt(level, delta);
  const total = delta + (1 - delta) / theta;
  return Math.exp(-toExponential(threshold / total, delta / total)) / (1 - level);
}

const limitByTheta = (delta: number, theta: number): number =>
  delta <= 0.5 ? 0 : (2 * delta - 1) / (delta - (1 - delta) / theta);

const bySeparation: BySeparation = {
  chi: (level, delta, separation) => chiByTheta(level, delta, 1 + separation),
  steps: [40, 20],
};

export const scaledInverted: Process = {
  name: 'Scaled inverted Brown–Resnick',
  hint: 'Like Huser–Wadsworth, but where events shrink they do so at a steadier pace.',
  description:
    'a random scale mixture (Huser and Wadsworth 2019) of the inverted Brown–Resnick process (Wadsworth and Tawn 2012) with a power variogram',
  references: [...huserWadsworth.references, ...invertedBrownResnick.references],
  like: 'huser-wadsworth',
  family: 'variogram',
  hasDelta: true,
  regional: false,
  simulate(dependence, shape, random, options = {}) {
    const { delta } = dependence;
    const parts = options.given && splitGiven(options.given, delta, random);
    const inverted = invertedBrownResnick.simulate(dependence, shape, random, {
      ...options,
      given: parts?.local,
    });
    return underScale(
      inverted,
      delta,
      parts?.common ?? drawScales(shape.count, random, options.persistence),
    );
  },
  eventSampler: scaledSampler(invertedSampler),
  chiAt: (level) => (scaled, dependence) =>
    chiByTheta(level, dependence.delta, extremalCoefficient(scaled, dependence)),
  chiLimit: (scaled, dependence) =>
    limitByTheta(dependence.delta, extremalCoefficient(scaled, dependence)),
  bySeparation,
  tabulated: {
    chiAt: tabulatedUnderScale(
      bySeparation,
      (scaled, dependence) => quickCoefficient(scaled, dependence) - 1,
    ),
    chiLimit: (scaled, dependence) =>
      limitByTheta(dependence.delta, quickCoefficient(scaled, dependence)),
  },
  eta: etaUnderScale(invertedBrownResnick.eta),
};
