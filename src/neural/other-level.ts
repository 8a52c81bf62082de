/**
 * A 95% credible interval for χ at a level other than the network's own.
 *
 * Draws from the normal posterior stray from the ridge along which the parameters trade off, and so
 * overstate the spread of every χ. The network's χ_τ is calibrated, however. So logit χ_q is regressed
 * on logit χ_τ over the draws, and each draw keeps its residual but takes χ_τ from that posterior.
 */
import { chiToLogit, logitToChi } from '../estimator/posterior';
import { normalQuantile } from '../math/normal';
import { NORMAL_POINTS } from '../math/normal-points';
import { centralInterval, mean } from '../math/summary';

/** Even steps of a normal distribution, in an order that owes nothing to that of the draws. */
const SCORES = Float64Array.from(NORMAL_POINTS, (_, i) =>
  normalQuantile((((i * 77) % NORMAL_POINTS.length) + 0.5) / NORMAL_POINTS.length),
);
const [LOW_SCORE, HIGH_SCORE] = centralInterval(SCORES.slice());

/** `calibrated` bounds χ_τ. The lists have χ_τ and χ_q for the draw at each of `NORMAL_POINTS`. */
export function boundsAtOtherLevel(
  calibrated: [number, number],
  atThreshold: number[],
  atLevel: number[],
): [number, number] {
  const [[low, high], xs, ys] = [calibrated, atThreshold, atLevel].map((chis) =>
    chis.map(chiToLogit),
  );
  const [meanX, meanY] = [mean(xs), mean(ys)];
  const variance = mean(xs.map((x) => (x - meanX) ** 2));
  const slope = variance > 0 ? mean(xs.map((x, i) => (x - meanX) * (ys[i] - meanY))) / variance : 1;
  const moved = SCORES.map((score, i) => {
    const x = low + ((high - low) * (score - LOW_SCORE)) / (HIGH_SCORE - LOW_SCORE);
    return ys[i] + slope * (x - xs[i]);
  });
  const [lower, upper] = centralInterval(moved);
  return [logitToChi(lower), logitToChi(upper)];
}
