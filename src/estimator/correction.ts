/**
 * Lets the counted χ correct the network, as far as their noise allows.
 *
 * A network has an error of its own, which no length of record removes, and it misreads data that its
 * model only approximates. So from the network's posterior N(μ, Σ) of z, the estimate moves to the
 * least of Σ_k w_k (χ̂_k − χ_k(z))² + (z − μ)ᵀF⁻¹(z − μ). The slack F is a share of Σ, and grows with
 * how far the network is from the counts. mixed-posterior.ts gives the result its spread.
 */
import { type ChiCounts, fittedCounts } from '../counts/chi-counts';
import type { EmpiricalCounts } from '../counts/window-counts';
import { leastSquaresNear } from '../math/least-squares';
import { crossProducts, factorise, identity, solveFactorised } from '../math/small-matrix';
import { clamp } from '../math/summary';
import { type ModelId, quickChi } from '../processes';
import { evenLags, overAxes } from '../processes/dependence';
import type { Bounds, Prior } from '../processes/prior';
import { errorsOf, mixedPosterior } from './mixed-posterior';
import { CHI_LAGS, chiToLogit, decoderFor, type Posterior } from './posterior';

/**
 * Counts of few exceedances are biased. Trust in them grows from none to full over the first span of
 * exceedances at a site. Short of that only a clear misfit calls them in, and only from the second
 * span of independent ones.
 */
const TRUSTED: Bounds = [50, 150];
const HEARD: Bounds = [5, 10];

/** Misfit is the mean squared standardised gap. Chance explains the first figure where counts are trusted, and the second where not. */
const EXPLAINED = { trusted: 1, otherwise: 5 };

/** The counts of one window share their events, so each is worth about this many times less than its variance says. */
const DESIGN_EFFECT = 5;

/** No count is taken to be more exact than this. */
const FINEST = 0.002;

/** The slack is a share of Σ, plus a variance for each unit of unexplained misfit. The prior has variance 1. */
const SLACK = { usual: 0.5, forMisfit: 0.02, most: 0.25 };

/** A gap below this is no sign of misfit. */
const HARMLESS = 0.005;

/** Up to this many exceedances the network errs with the same noise as the counts. Beyond, its own error takes over. */
const SHARED_NOISE = 200;

const shareAlong = ([low, high]: Bounds, value: number): number =>
  clamp((value - low) / (high - low), 0, 1);

/** Rarer levels weigh more than their precision alone would give them, since they are what a fit is for. */
export const weightsOf = ({ variance, levels }: ChiCounts): Float64Array =>
  variance.map((own, k) => {
    const rarity = (1 - levels[k % levels.length]) / (1 - levels[0]);
    return 1 / (DESIGN_EFFECT * own * rarity ** (2 / 3) + FINEST ** 2);
  });

/** The variance that misfit adds to the slack of each coordinate. */
function slackForMisfit({ chi, variance }: ChiCounts, fitted: Float64Array, trust: number): number {
  let misfit = 0;
  for (let k = 0; k < chi.length; k++)
    misfit += (chi[k] - fitted[k]) ** 2 / (variance[k] + HARMLESS ** 2) / chi.length;
  const explained = trust * EXPLAINED.trusted + (1 - trust) * EXPLAINED.otherwise;
  return clamp(SLACK.forMisfit * (misfit - explained), 0, SLACK.most);
}

export function corrected(
  model: ModelId,
  prior: Prior,
  network: Posterior,
  counts: ChiCounts,
  { observationsPerSite, inflation }: EmpiricalCounts,
): Posterior {
  const [{ chi }, [tau]] = [counts, counts.levels];
  const [p, exceedances] = [network.centre.length, observationsPerSite * (1 - tau)];
  const trust = shareAlong(TRUSTED, exceedances);
  const heard = Math.max(trust, shareAlong(HEARD, exceedances / inflation));
  if (!(heard > 0 && chi.length > 0)) return network;

  const [decode, fittedAt] = [decoderFor(prior), fittedCounts(model, counts)];

  const doubt = heard * slackForMisfit(counts, fittedAt(decode(network.centre)), trust);
  if (!(trust + doubt > 1e-9)) return network;

  const [start, root] = [Float64Array.from(network.centre), Float64Array.from(network.root)];
  const [covariance, forMisfit] = [crossProducts(root, root, p), identity(p, doubt)];
  const slack = covariance.map((entry, i) => trust * SLACK.usual * entry + forMisfit[i]);
  const scales = weightsOf(counts).map(Math.sqrt);
  const stiffness = solveFactorised(factorise(slack, p), p, identity(p));
  const solution = leastSquaresNear(start, stiffness, (z) =>
    fittedAt(decode(z)).map((fitted, k) => scales[k] * (fitted - chi[k])),
  );

  const correlation = Math.min(1, Math.sqrt(SHARED_NOISE / exceedances));
  const errors = errorsOf(solution, stiffness, { covariance, forMisfit }, counts, scales);
  const atThreshold = quickChi(model, tau);
  function logitsAt(z: Float64Array): Float64Array {
    const dependence = decode(z);
    return Float64Array.from(CHI_LAGS, (lag) =>
      chiToLogit(overAxes(atThreshold, dependence, evenLags(lag))),
    );
  }
  return mixedPosterior(network, solution.estimate, { ...errors, correlation, trust }, logitsAt);
}
