/** Gaussian fields of which each value is missing, known to be below a limit, or exact. Gibbs sweeps renew the hidden ones. */
import { Datum } from '../kernels/layout';
import { normalBelow, quantileBelow } from '../math/quick-normal';
import type { Random } from '../math/random';
import { type Factor, precisionOf } from './layer';
import { eachCombination } from './rows';

export const [MISSING, BELOW, EXACT]: number[] = [Datum.Missing, Datum.Below, Datum.Exact];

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

type SiteVisit = (site: number, means: Float64Array, spread: number, row: Float64Array) => void;

/** Gives `visit` each site's law given the others, and its `row` to change. */
function sweepOver(layer: Factor, latent: Float64Array, visit: SiteVisit): void {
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

/** Hidden values drawn site by site (Genz 1992), which is a fair start for a chain. */
export function firstLatent(
  { size, whitener, lower }: Factor,
  { kinds, limits }: Censored,
  random: Random,
): Float64Array {
  const [count, latent] = [kinds.length / size, new Float64Array(kinds.length)];
  const shares = Float64Array.from(kinds, (kind) =>
    kind === MISSING ? random.normal() : random.uniform(),
  );
  eachCombination(regressionIn(whitener, size), latent, count, true, (site, means, row) => {
    const spread = lower[site * size + site];
    for (let t = 0, at = site * count; t < count; t++, at++) {
      const limit = (limits[at] - means[t]) / spread;
      if (kinds[at] === EXACT) row[t] = limits[at];
      else if (kinds[at] === MISSING) row[t] = means[t] + spread * shares[at];
      else if (limit > -Infinity) row[t] = means[t] + spread * quantileBelow(shares[at], limit);
    }
  });
  return latent;
}
