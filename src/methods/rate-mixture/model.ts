/**
 * The gamma–gamma model of Yadav, Huser and Opitz (2022): a scale times G/Λ, with G ~ Gamma(β₁) independent, and
 * Λ ~ Gamma(β₂) under a Gaussian copula with exponential correlation. ξ is 1/β₂. Here X is the log of that ratio with
 * both over their means, so that G is noise, −Λ is a signal, and exp X has the F law with 2β₁ and 2β₂ degrees of freedom.
 *
 * The paper's values are multiples of exp X. Ours also have a shift, which puts each gauge's threshold at its own
 * quantile. Without one, only a far too heavy tail could reach from the low threshold of a mostly dry record to its storms.
 */
import betainc from '@stdlib/math-base-special-betainc';
import betaincinv from '@stdlib/math-base-special-betaincinv';
import digamma from '@stdlib/math-base-special-digamma';
import gammaincinv from '@stdlib/math-base-special-gammaincinv';
import gammaln from '@stdlib/math-base-special-gammaln';
import { tabulate } from '../../math/interpolate';
import { normalCdf } from '../../math/normal';
import { once } from '../../math/once';
import { quickQuantile } from '../../math/quick-normal';
import { type Rising, risingOn } from '../../math/rising';
import { Spline, splineNodes } from '../../math/spline';
import type { Family, Instance, Problem } from '../../prediction/noisy/model';

const SCORES = { low: -6.5, high: 6.5, steps: 26 };
/** In the log of a shape, from under the least to over the most that the bounds allow. */
const SHAPES = [-0.8, 5.4, 62] as const;

/** A gamma quantile takes too long to be found at every step. */
const logQuantiles = once(() =>
  Array.from(splineNodes(SCORES), (score) =>
    tabulate(
      (logShape) =>
        Math.log(gammaincinv(normalCdf(-Math.abs(score)), Math.exp(logShape), score > 0)) -
        logShape,
      ...SHAPES,
    ),
  ),
);

/** From a normal score to the log of a gamma variable over its shape. With a `sign` of −1, to minus that of minus the score. */
export function gammaCurve(shape: number, sign: 1 | -1 = 1): Spline {
  const values = Float64Array.from(logQuantiles(), (at) => sign * at(Math.log(shape)));
  return new Spline(SCORES, sign > 0 ? values : values.reverse());
}

/** The rate of both penalised-complexity priors. */
const PENALTY = 1;

/** Towards the generalised Pareto case β₁ = 1, and towards a light tail. As densities in log β₁ and in ξ. */
export function complexityLogPrior(first: number, shape: number): number {
  const distanceAt = (beta: number): number =>
    Math.sign(beta - 1) * Math.sqrt(Math.max(0, 2 * ((beta - 1) * digamma(beta) - gammaln(beta))));
  const slope = (distanceAt(1.01 * first) - distanceAt(first / 1.01)) / 0.02;
  const ofShape =
    Math.log(1 - shape / 2) -
    1.5 * Math.log(1 - shape) -
    (Math.SQRT2 * PENALTY * shape) / Math.sqrt(1 - shape);
  return Math.log(slope) - PENALTY * Math.abs(distanceAt(first)) + ofShape;
}

interface RatioLaw {
  survival: (ratio: number) => number;
  /** The ratio that is passed with this chance. */
  above: (chance: number) => number;
  meanAbove: (ratio: number) => number;
}

/** Of exp X. It remembers its last quantile, which every place of a map asks for. */
export function ratioLaw(first: number, shape: number): RatioLaw {
  const [second, unit] = [1 / shape, first * shape];
  const survival = (ratio: number): number => betainc(1 / (1 + ratio * unit), second, first);
  let last = [NaN, NaN];
  return {
    survival,
    above(chance): number {
      if (chance !== last[0]) last = [chance, (1 / betaincinv(chance, second, first) - 1) / unit];
      return last[1];
    },
    meanAbove: (ratio) =>
      betainc(1 / (1 + ratio * unit), second - 1, first + 1) / (1 - shape) / survival(ratio),
  };
}

/** The table of scores reaches to a chance of this either way. */
const RAREST = 1e-5;

function instanceOf(first: number, shape: number, tau: number): Instance {
  const { survival, above, meanAbove } = ratioLaw(first, shape);
  const threshold = above(1 - tau);
  const meanExcess = meanAbove(threshold) - threshold;
  const logMean = Math.log(meanExcess);
  const day = { scale: 1, width: 1, noisiness: 1 / Math.sqrt(first * shape), logWeight: 0 };
  return {
    signal: gammaCurve(1 / shape, -1),
    noise: gammaCurve(first),
    dayAt: () => day,
    logPrior: complexityLogPrior(first, shape),
    threshold: Math.log(threshold),
    tail: {
      excessAt: (rarity) => (above((1 - tau) * Math.exp(-rarity)) - threshold) / meanExcess,
      rarityOf: (excess) => Math.log((1 - tau) / survival(threshold + meanExcess * excess)),
    },
    lift(excesses): number {
      let logSlopes = 0;
      for (let k = 0; k < excesses.length; k++)
        logSlopes += logMean - (excesses[k] = Math.log(threshold + meanExcess * excesses[k]));
      return logSlopes;
    },
    scores: (): Rising =>
      risingOn(
        (x) => -quickQuantile(survival(Math.exp(x))),
        Math.log(above(1 - RAREST)),
        Math.log(above(RAREST)),
        60,
      ),
  };
}

/** The parameters are β₁, ξ and the range. */
export const familyOf = ({ tau }: Pick<Problem, 'tau'>): Family => ({
  ofLayer: [2],
  correlationAt: ([, , range]) => ({ range, smoothness: 0.5, nugget: 0 }),
  at: ([first, shape]) => instanceOf(first, shape, tau),
});
