/** The posterior of logit χ_τ at any distance, from the one that the network gives at `CHI_LAGS`. */
import {
  CHI_LAGS,
  chiToLogit,
  type Decoder,
  drawFrom,
  logitToChi,
  type Normal,
  type Posterior,
} from '../estimator/posterior';
import { Z_975 } from '../math/normal';
import { clamp } from '../math/summary';
import { type Dependence, evenLags } from '../processes/dependence';
import { halfwayChi, scaledDistanceAt } from '../processes/reach';
import type { Reporter } from '../results/reporter';

/** Its centre is measured from the fitted curve. Between the network's lags it is interpolated, and beyond them held. */
export function bandAt(
  { chi }: Posterior,
  estimate: Dependence,
  { chiAt }: Reporter,
  lag: number,
): Normal {
  const near = clamp(lag, CHI_LAGS[0], CHI_LAGS[CHI_LAGS.length - 1]);
  const above = Math.max(
    1,
    CHI_LAGS.findIndex((known) => known >= near),
  );
  const share =
    Math.log(near / CHI_LAGS[above - 1]) / Math.log(CHI_LAGS[above] / CHI_LAGS[above - 1]);
  const between = (at: (k: number) => number): number =>
    share === 1 ? at(above) : (1 - share) * at(above - 1) + share * at(above);
  return {
    centre: between((k) => chi[k].centre - chiToLogit(chiAt(estimate, evenLags(CHI_LAGS[k])))),
    spread: between((k) => chi[k].spread),
  };
}

/** Within the network's lags it is 1. Beyond, it is how much wider the parameters' posterior makes the band than at the last of them. */
function extrapolation(
  posterior: Posterior,
  decode: Decoder,
  { chiAt }: Reporter,
  lag: number,
): number {
  const near = clamp(lag, CHI_LAGS[0], CHI_LAGS[CHI_LAGS.length - 1]);
  if (near === lag) return 1;
  const { centre } = posterior;
  const steps = centre.map((_, j) =>
    decode(
      drawFrom(
        posterior,
        centre.map((__, k) => (j === k ? 0.1 : 0)),
      ),
    ),
  );
  const [far, last] = [clamp(lag, 1e-9, 1e6), near].map((at) => {
    const logitOf = (dependence: Dependence): number => chiToLogit(chiAt(dependence, evenLags(at)));
    const middle = logitOf(decode(centre));
    return Math.hypot(...steps.map((step) => logitOf(step) - middle));
  });
  return Math.max(1, far / (last + 1e-9));
}

/** The distances, in cells, at which the two edges of the 95% band are halfway down. `reach` is in cells too. */
export function reachBounds(
  posterior: Posterior,
  decode: Decoder,
  estimate: Dependence,
  reporter: Reporter,
  reach: number,
): number[] {
  const { centre, spread } = bandAt(posterior, estimate, reporter, reach);
  const margin = Z_975 * spread * extrapolation(posterior, decode, reporter, reach);
  const halfway = chiToLogit(halfwayChi(reporter.tau)) - centre;
  return [margin, -margin].map(
    (shift) =>
      estimate.range *
      scaledDistanceAt(
        reporter.atThreshold,
        estimate,
        logitToChi(halfway + shift),
        reach / estimate.range,
      ),
  );
}
