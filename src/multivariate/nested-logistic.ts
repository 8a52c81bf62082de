/**
 * The two-level nested logistic model (Tawn 1990), with the density of Vettori et al. (2018) rearranged to take
 * O(D²) steps. Sites are logistic with θ_0 `between` clusters, and with θ_k ≤ θ_0 `within` cluster k, which is the
 * paper's α_0·α_k. With S_k = Σ_{d∈k} z_d^(−1/θ_k) and T = Σ_k S_k^(θ_k/θ_0), the exponent is V = T^θ_0.
 */
import { logSum } from '../math/log-sums';
import { logPositiveStable, partitionWeights } from './logistic';
import type { MaxStable, Terms } from './model';
import { sitesOfBlock } from './partitions';

export interface Cluster {
  block: number;
  /** It has no effect on a lone site, which is given 1. */
  within: number;
}

export interface Nesting<Kind extends Cluster = Cluster> {
  between: number;
  clusters: Kind[];
}

/** The part of a sample's likelihood that neither θ_0 nor any other cluster changes. */
export interface SummedCluster extends Cluster {
  size: number;
  /** θ_k · log S_k, by observation. */
  logExponents: Float64Array;
  /** Σ log(−∂ log S_k/∂z_d) over its sites, by observation. */
  logSlopes: Float64Array;
}

/** log z, by site and then by observation. */
export const logsBySite = (sample: readonly Float64Array[]): Float64Array[] =>
  Array.from(sample[0], (_, site) => Float64Array.from(sample, (z) => Math.log(z[site])));

export function summed(logs: readonly Float64Array[], { block, within }: Cluster): SummedCluster {
  const own = sitesOfBlock(block).map((site) => logs[site]);
  const [size, logExponents] = [own.length, new Float64Array(logs[0].length)];
  const logSlopes = new Float64Array(logExponents.length).fill(-size * Math.log(within));
  for (let t = 0; t < logExponents.length; t++) {
    let least = Infinity;
    for (let d = 0; d < size; d++) if (own[d][t] < least) least = own[d][t];
    let sum = 0;
    for (let d = 0; d < size; d++) {
      const power = (least - own[d][t]) / within;
      sum += power === 0 ? 1 : Math.exp(power);
      logSlopes[t] += power - own[d][t];
    }
    const logRest = Math.log(sum);
    logExponents[t] = within * logRest - least;
    logSlopes[t] -= size * logRest;
  }
  return { block, within, size, logExponents, logSlopes };
}

/** Room for `multiply`, for as many sites as a block has bits. */
const factor = new Float64Array(32);

/**
 * Multiplies a polynomial in t by Σ_i weights[i]·(share·t)^(i−1), in place, and gives its new degree. One power
 * of the share is left for the caller to take in logs, since it may underflow.
 */
function multiply(
  product: Float64Array,
  degree: number,
  weights: Float64Array,
  share: number,
): number {
  const added = weights.length - 2;
  for (let i = 0, power = 1; i <= added; i++, power *= share) factor[i] = weights[i + 1] * power;
  for (let i = 1; i <= added; i++) product[degree + i] = 0;
  for (let m = degree; m >= 0; m--) {
    const own = product[m];
    product[m] = own * factor[0];
    for (let i = 1; i <= added; i++) product[m + i] += own * factor[i];
  }
  return degree + added;
}

/** Of a whole sample, exactly. `byRow` gets each observation's part. */
export function nestedLogLikelihood(
  { between, clusters }: Nesting<SummedCluster>,
  byRow?: Float64Array,
): number {
  const [count, rows] = [clusters.length, clusters[0].logExponents.length];
  const size = clusters.reduce((sum, cluster) => sum + cluster.size, 0);
  const outer = partitionWeights(size, between);
  const inner = clusters.map((one) => partitionWeights(one.size, one.within / between)[one.size]);
  const exponents = clusters.map(({ logExponents }) => logExponents);
  const [shares, product] = [new Float64Array(count), new Float64Array(size)];
  let total = 0;
  for (let t = 0; t < rows; t++) {
    let own = 0;
    let most = -Infinity;
    for (let k = 0; k < count; k++) if (exponents[k][t] > most) most = exponents[k][t];
    let sum = 0;
    for (let k = 0; k < count; k++) {
      const power = (exponents[k][t] - most) / between;
      sum += shares[k] = power === 0 ? 1 : Math.exp(power);
      own += power + clusters[k].logSlopes[t];
    }
    const logRest = Math.log(sum);
    const exponent = Math.exp(most + between * logRest);
    let degree = 0;
    product[0] = 1;
    for (let k = 0; k < count; k++) degree = multiply(product, degree, inner[k], shares[k] / sum);
    let partitions = 0;
    for (let m = 0; m <= degree; m++) {
      const weights = outer[count + m];
      let events = 0;
      for (let j = count + m; j > 0; j--) events = (events + weights[j]) * exponent;
      partitions += product[m] * events;
    }
    own += Math.log(partitions) - count * logRest - exponent;
    if (byRow) byRow[t] = own;
    total += own;
  }
  return total;
}

function termsOf({ between, clusters }: Nesting, z: Float64Array): Terms {
  const logs = z.map(Math.log);
  const logSums = clusters.map(({ block, within }) =>
    logSum(sitesOfBlock(block).map((site) => -logs[site] / within)),
  );
  const logParts = clusters.map(({ within }, k) => (within / between) * logSums[k]);
  const logTotal = logSum(logParts);
  const outer = partitionWeights(z.length, between);
  return {
    exponent: () => Math.exp(between * logTotal),
    logWeight(wanted): number {
      const product = new Float64Array(z.length).fill(1, 0, 1);
      let [log, degree, touched] = [between * logTotal, 0, 0];
      clusters.forEach(({ block, within }, k) => {
        const sites = sitesOfBlock(block & wanted);
        if (sites.length === 0) return;
        const weights = partitionWeights(sites.length, within / between)[sites.length];
        degree = multiply(product, degree, weights, Math.exp(logParts[k] - logTotal));
        log += logParts[k] - logTotal;
        for (const site of sites)
          log -= (1 + 1 / within) * logs[site] + Math.log(within) + logSums[k];
        touched++;
      });
      const ways = product.subarray(0, degree + 1);
      return log + Math.log(ways.reduce((sum, way, m) => sum + way * outer[touched + m][1], 0));
    },
  };
}

export function nestedLogistic(nesting: Nesting): MaxStable {
  const { between, clusters } = nesting;
  const size = clusters.flatMap(({ block }) => sitesOfBlock(block)).length;
  return {
    termsAt: (z) => termsOf(nesting, z),
    coefficient: (first, second) =>
      2 **
      (clusters.find(({ block }) => (block >> first) & (block >> second) & 1)?.within ?? between),
    simulate: (count, random) =>
      Array.from({ length: count }, () => {
        const [z, shared] = [new Float64Array(size), between * logPositiveStable(between, random)];
        for (const { block, within } of clusters) {
          const theta = Math.min(within, between);
          const own = logPositiveStable(theta / between, random);
          for (const site of sitesOfBlock(block))
            z[site] = Math.exp(shared + theta * (own - Math.log(random.exponential())));
        }
        return z;
      }),
  };
}
