/**
 * The paper's priors and the two posteriors, on unbounded coordinates: μ, log ψ, ξ and log σ, and with
 * clustering also logit(α_10 + α_11), log(α_01/α_00) and log(α_11/α_10).
 *
 * μ ~ N(0, 10), ξ ~ N(0, 4), ψ ~ Gamma(2, rate 2), σ⁻² ~ Gamma(2.5, rate 0.025), α ~ Dirichlet(1, 1, 1, 1).
 */
import gammaln from '@stdlib/math-base-special-gammaln';
import { normalLogDensity } from '../../math/normal';
import { NO_CLUSTERING, type Parameters } from './model';
import { filterByQuadrature, independentLogLikelihood } from './quadrature';
import type { Target } from './sampler';

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** The labels of the patterns mean nothing, so the one with the larger α_l0 comes first, as in the paper. */
export function parametersAt(point: Float64Array): Parameters {
  const [mu, logPsi, xi, logSigma, share, ...ratios] = point;
  const patterns = ratios
    .map((ratio, l) =>
      [-ratio, ratio].map((lag) => logistic(l === 0 ? -share : share) * logistic(lag)),
    )
    .sort((a, b) => b[0] - a[0]);
  const alpha = patterns.length > 0 ? patterns.flat() : NO_CLUSTERING;
  return { mu, psi: Math.exp(logPsi), xi, sigma: Math.exp(logSigma), alpha };
}

const logNormal = (x: number, variance: number): number =>
  normalLogDensity(x / Math.sqrt(variance)) - Math.log(variance) / 2;

/** The density of the log of a gamma variable. */
const logGamma = (log: number, shape: number, rate: number): number =>
  shape * (log + Math.log(rate)) - rate * Math.exp(log) - gammaln(shape);

const logLogistic = (x: number): number => Math.log(logistic(x) * logistic(-x));

export function logPrior(point: Float64Array): number {
  const [mu, logPsi, xi, logSigma, share, first, second] = point;
  const ofMargins =
    logNormal(mu, 10) +
    logGamma(logPsi, 2, 2) +
    logNormal(xi, 4) +
    (logGamma(-2 * logSigma, 2.5, 0.025) + Math.LN2);
  if (point.length === 4) return ofMargins;
  // Under the Dirichlet a pattern's share is Beta(2, 2), and its split between the lags is uniform.
  return (
    ofMargins + Math.log(6) + 2 * logLogistic(share) + logLogistic(first) + logLogistic(second)
  );
}

/** Of the three coordinates of α under their prior. */
export const PATTERN_SPREADS = [1.1, 1.8, 1.8];

export const independentPosterior = (values: Float64Array): Target => ({
  logDensity: (point) => logPrior(point) + independentLogLikelihood(values, parametersAt(point)),
  imagesOf: (point) => [{ point, chance: 1 }],
  canonical: (point) => point,
  components: 3,
});

const withPatterns = (point: Float64Array, ...patterns: number[]): Float64Array => {
  const changed = point.slice();
  changed.set(patterns, 4);
  return changed;
};

const relabelled = (point: Float64Array): Float64Array =>
  withPatterns(point, -point[4], point[6], point[5]);

/**
 * A pattern with all its weight on one lag is the same model whichever lag that is, so one that nearly
 * has gives the posterior a second mode, at its mirror image. This is the chance of proposing that.
 */
const MIRRORED = 0.05;

export const clusteredPosterior = (values: Float64Array): Target => ({
  logDensity: (point) =>
    logPrior(point) + filterByQuadrature(values, parametersAt(point)).logLikelihood,
  imagesOf(point): ReturnType<Target['imagesOf']> {
    const chanceOf = (sign: number): number => (sign < 0 ? MIRRORED : 1 - MIRRORED);
    return [1, -1].flatMap((first) =>
      [1, -1].flatMap((second) => {
        const image = withPatterns(point, point[4], first * point[5], second * point[6]);
        const chance = (chanceOf(first) * chanceOf(second)) / 2;
        return [image, relabelled(image)].map((either) => ({ point: either, chance }));
      }),
    );
  },
  canonical: (point) => (point[5] <= point[6] ? point : relabelled(point)),
  components: 6,
});
