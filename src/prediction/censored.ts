/**
 * Gaussian fields of which each value is missing, known to be below a limit, or exact. A sampler holds the hidden
 * values in two forms. As they are, Gibbs sweeps renew them. As shares of their conditional laws, site by site
 * (Genz 1992), they follow a change of parameters, which they would otherwise all but forbid.
 */
import { normalBelow, quantileBelow, quickLogCdf, shareBelow } from '../math/quick-normal';
import type { Random } from '../math/random';
import { type Factor, precisionOf } from './layer';
import { eachCombination } from './rows';

export const [MISSING, BELOW, EXACT] = [0, 1, 2];

/** Both are by site and then by field. A limit is the value itself where that is exact. */
export interface Censored {
  kinds: Uint8Array;
  limits: Float64Array;
}

export const kindsOf = (
  values: Float64Array,
  isExact: (value: number, index: number) => boolean,
): Uint8Array =>
  Uint8Array.from(values, (value, i) =>
    Number.isNaN(value) ? MISSING : isExact(value, i) ? EXACT : BELOW,
  );

/** From a matrix that takes a field to its residuals, the weights of each site's regression on the others. */
function regressionIn(matrix: Float64Array, size: number): Float64Array {
  const weights = new Float64Array(matrix.length);
  for (let i = 0, at = 0; i < size; i++, at += size)
    for (let j = 0; j < size; j++) if (j !== i) weights[at + j] = -matrix[at + j] / matrix[at + i];
  return weights;
}

/** Fills `latent` from `shares`, or the reverse. It gives each field's log likelihood given the shares, up to a constant. */
export function passOver(
  { size, whitener, lower }: Factor,
  { kinds, limits }: Censored,
  latent: Float64Array,
  shares: Float64Array,
  fill: 'latent' | 'shares',
): Float64Array {
  const [count, forward] = [kinds.length / size, fill === 'latent'];
  const logs = new Float64Array(count);
  eachCombination(regressionIn(whitener, size), latent, count, true, (site, means, row) => {
    const spread = lower[site * size + site];
    const logSpread = Math.log(spread);
    for (let t = 0, at = site * count; t < count; t++, at++) {
      const limit = (limits[at] - means[t]) / spread;
      if (kinds[at] === EXACT) {
        row[t] = limits[at];
        logs[t] -= (limit * limit) / 2 + logSpread;
      } else if (kinds[at] === MISSING) {
        if (forward) row[t] = means[t] + spread * shares[at];
        else shares[at] = (row[t] - means[t]) / spread;
      } else if (limit > -Infinity) {
        if (forward) row[t] = means[t] + spread * quantileBelow(shares[at], limit);
        else shares[at] = shareBelow((row[t] - means[t]) / spread, limit);
        logs[t] += quickLogCdf(limit);
      } else logs[t] = -Infinity;
    }
  });
  return logs;
}

export type SiteVisit = (
  site: number,
  means: Float64Array,
  spread: number,
  row: Float64Array,
) => void;

/** Gives `visit` each site's law given the others, and its `row` to change. */
export function sweepOver(layer: Factor, latent: Float64Array, visit: SiteVisit): void {
  const { size } = layer;
  let known = REGRESSIONS.get(layer);
  if (!known) {
    const precision = precisionOf(layer);
    REGRESSIONS.set(layer, (known = { precision, weights: regressionIn(precision, size) }));
  }
  const { precision, weights } = known;
  eachCombination(weights, latent, latent.length / size, false, (site, means, row) =>
    visit(site, means, 1 / Math.sqrt(precision[site * size + site]), row),
  );
}

const REGRESSIONS = new WeakMap<Factor, { precision: Float64Array; weights: Float64Array }>();

/** One Gibbs sweep of the hidden values, in place. */
export function impute(
  layer: Factor,
  { kinds, limits }: Censored,
  latent: Float64Array,
  random: Random,
): void {
  sweepOver(layer, latent, (site, means, spread, row) => {
    for (let t = 0, at = site * row.length; t < row.length; t++, at++)
      if (kinds[at] === MISSING) row[t] = means[t] + spread * random.normal();
      else if (kinds[at] === BELOW)
        row[t] = means[t] + spread * normalBelow((limits[at] - means[t]) / spread, random);
  });
}

/** Hidden values drawn site by site, which is a fair start for a chain. */
export function firstLatent(layer: Factor, censored: Censored, random: Random): Float64Array {
  const shares = Float64Array.from(censored.kinds, (kind) =>
    kind === MISSING ? random.normal() : random.uniform(),
  );
  const latent = new Float64Array(shares.length);
  passOver(layer, censored, latent, shares, 'latent');
  return latent;
}
