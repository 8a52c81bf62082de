/**
 * The nine models X = S + R·W of Dell'Oro, Gaetan and Opitz, with W the Gaussian layer. S is 0, exponential, or one
 * exponential less another. R is held as weights on a grid of its logarithm.
 */
import gammainc from '@stdlib/math-base-special-gammainc';
import { drawByLogWeight, logSum } from '../../math/log-sums';
import { normalBelow, quickLogCdf, quickQuantile } from '../../math/quick-normal';
import type { Random } from '../../math/random';
import { type Rising, risingOn } from '../../math/rising';
import { reduced } from '../../math/tail-shape';
import type { Parameter } from '../../multivariate/model';
import type { Forms } from '../../prediction/layer';
import type { MixtureId } from './names';

export interface Law {
  /** Of S, upward and then downward. */
  rates: number[];
  scales: { scale: number; weight: number }[];
}

const STEP = 0.1;

function gridOf(cdf: (r: number) => number): Law['scales'] {
  const edges = Array.from({ length: 141 }, (_, k) =>
    k === 0 ? 0 : k === 140 ? 1 : cdf(Math.exp(-5 + STEP * k)),
  );
  return edges
    .slice(1)
    .map((edge, k) => ({ scale: Math.exp(-5 + STEP * (k + 0.5)), weight: edge - edges[k] }))
    .filter(({ weight }) => weight > 1e-8);
}

const UNIT = [{ scale: 1, weight: 1 }];
const LAPLACE = gridOf((r) => -Math.expm1((-r * r) / 2));

/** P(√E/G ≤ r), where G has mean 1. */
function overGamma(shape: number): Law['scales'] {
  const divisors = gridOf((g) => gammainc(shape * g, shape));
  return gridOf((r) =>
    divisors.reduce(
      (sum, { scale, weight }) => sum - weight * Math.expm1(-((r * scale) ** 2) / 2),
      0,
    ),
  );
}

const positive = (id: string, title: string, low: number, high: number): Parameter => ({
  id,
  title,
  low,
  high,
  log: true,
  start: Math.sqrt(low * high),
  decimals: 2,
});
const [RATE, LOWER_RATE] = [
  positive('rate', 'Rate of the location', 0.25, 8),
  positive('lower_rate', 'Its rate downward', 0.25, 8),
];

export const MIXTURES: Record<
  MixtureId,
  { parameters: Parameter[]; at: (values: number[]) => Law }
> = {
  lm1: { parameters: [RATE], at: (rates) => ({ rates, scales: UNIT }) },
  lm2: { parameters: [RATE, LOWER_RATE], at: (rates) => ({ rates, scales: UNIT }) },
  sm1: { parameters: [], at: () => ({ rates: [], scales: LAPLACE }) },
  sm2: {
    parameters: [positive('alpha', 'Shape α of the variance', 0.4, 30)],
    at: ([alpha]) => ({ rates: [], scales: gridOf((r) => gammainc(alpha * r * r, alpha)) }),
  },
  sm3: {
    parameters: [positive('freedom', 'Degrees of freedom ν', 1, 40)],
    at: ([nu]) => ({
      rates: [],
      scales: gridOf((r) => gammainc(nu / (2 * r * r), nu / 2, true, true)),
    }),
  },
  sm4: {
    parameters: [positive('gamma', 'Tail index γ', 0.02, 0.8)],
    at: ([gamma]) => ({ rates: [], scales: overGamma(1 / gamma) }),
  },
  sm5: {
    parameters: [{ id: 'gamma', title: 'Tail index γ', low: -1, high: 0.6, start: 0, decimals: 2 }],
    at: ([gamma]) => ({ rates: [], scales: gridOf((r) => -Math.expm1(-reduced(r, gamma))) }),
  },
  lsm1: { parameters: [RATE], at: (rates) => ({ rates, scales: LAPLACE }) },
  lsm2: { parameters: [RATE, LOWER_RATE], at: (rates) => ({ rates, scales: LAPLACE }) },
};

/** The ways that S can go: its sign, rate and chance. */
const sidesOf = ({ rates }: Law): number[][] =>
  rates.map((rate, k) => [
    k === 0 ? 1 : -1,
    rate,
    rates.length === 1 ? 1 : rates[1 - k] / (rates[0] + rates[1]),
  ]);

/** P(S + R·`spread`·N > x), or with a `way` of −1 the chance of a lower value. */
export function tailOf(law: Law, spread: number): (x: number, way?: number) => number {
  const sides = sidesOf(law);
  return (x, way = 1) => {
    let sum = 0;
    for (const { scale, weight } of law.scales) {
      const width = scale * spread;
      // Below this a chance is nothing, and slow to work out.
      let own = (way * x) / width > 11 ? 0 : Math.exp(quickLogCdf((-way * x) / width));
      for (const [sign, rate, chance] of sides) {
        const z = (sign * x) / width - rate * width;
        const log =
          z > -11
            ? quickLogCdf(z)
            : -(z * z) / 2 - Math.log(-z * Math.sqrt(2 * Math.PI)) - 1 / (z * z);
        own += way * sign * chance * Math.exp(log - rate * sign * x + (rate * width) ** 2 / 2);
      }
      sum += weight * own;
    }
    return sum;
  };
}

/** Tables reach to a chance of this either way. */
const RAREST = 2e-5;

/** Between S + R·`spread`·N and its normal score. */
export function scoresOf(law: Law, spread: number = 1): Rising {
  const tail = tailOf(law, spread);
  // A scale that can be near 0 gives a sharp peak there.
  const unit = 0.2 * spread;
  const [low, high] = [-1, 1].map((way) => {
    let x = way * spread;
    while (tail(x, way) > RAREST && Math.abs(x) < 1e6) x *= 1.3;
    return Math.asinh(x / unit);
  });
  const table = risingOn(
    (v) =>
      (v > 0 ? -1 : 1) * quickQuantile(Math.max(1e-200, tail(unit * Math.sinh(v), v > 0 ? 1 : -1))),
    low,
    high,
    40,
  );
  return {
    at: (x) => table.at(Math.asinh(x / unit)),
    inverse: (score) => unit * Math.sinh(table.inverse(score)),
  };
}

export type DayState = [location: number, scale: number];

export function freshDayState(law: Law, random: Random): DayState {
  let left = random.uniform();
  const { scale } = law.scales.find(({ weight }) => (left -= weight) < 0) ?? law.scales[0];
  return [
    law.rates.reduce((sum, rate, k) => sum + ((k === 0 ? 1 : -1) * random.exponential()) / rate, 0),
    scale,
  ];
}

/** An exact draw given a whole field at `size` gauges, in place of the paper's Metropolis steps. */
export function dayStateGiven(
  law: Law,
  { ones, levels, squares }: Forms,
  t: number,
  size: number,
  random: Random,
): DayState {
  const [sides, centre] = [sidesOf(law), levels[t] / ones];
  const rest = squares[t] - (sides.length > 0 ? centre * levels[t] : 0);
  const plain = law.scales.map(
    ({ scale, weight }) =>
      Math.log(weight) -
      (size - Math.min(1, sides.length)) * Math.log(scale) -
      rest / (2 * scale * scale),
  );
  if (sides.length === 0) return [0, law.scales[drawByLogWeight(plain, random)].scale];
  const meanAt = (width: number, [sign, rate]: number[]): number =>
    sign * centre - rate * width * width;
  const bySide = law.scales.map(({ scale }) => {
    const width = scale / Math.sqrt(ones);
    return sides.map((side) => {
      const [sign, rate, chance] = side;
      return (
        Math.log(chance * rate) -
        rate * sign * centre +
        (rate * width) ** 2 / 2 +
        quickLogCdf(meanAt(width, side) / width)
      );
    });
  });
  const k = drawByLogWeight(
    plain.map((log, i) => log + logSum(bySide[i])),
    random,
  );
  const [{ scale }, side] = [law.scales[k], sides[drawByLogWeight(bySide[k], random)]];
  const width = scale / Math.sqrt(ones);
  return [
    side[0] * (meanAt(width, side) - width * normalBelow(meanAt(width, side) / width, random)),
    scale,
  ];
}
