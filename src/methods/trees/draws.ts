/** What is kept of each tree, and what the draws add up to. A draw has `QUANTITIES`, then each site's block, and then each site's θ_k. */
import { mean, quantile } from '../../math/summary';
import type { Nesting } from '../../multivariate/nested-logistic';
import { singletons, sitesOfBlock } from '../../multivariate/partitions';
import type { Tree } from '../../results/parts';
import type { ValueInfo } from '../../results/quantities';
import type { Chains } from '../../sampling/chains';
import { pooled } from '../../sampling/posterior';
import { pairsAmong } from '../joint-parts';
import { isLone } from './prior';

export const PARAMETERS: ValueInfo[] = [
  { id: 'between', title: 'Dependence θ between clusters', decimals: 3 },
  { id: 'coefficient', title: 'Extremal coefficient of all the sites', decimals: 2 },
];

/** The likelihood shows up chains that are held in different modes. */
export const QUANTITIES: ValueInfo[] = [
  ...PARAMETERS,
  { id: 'log_likelihood', title: 'Log likelihood', decimals: 1 },
];

/** One cluster of all the sites is the plain logistic model, and so is no cluster at all. */
const canonical = (nesting: Nesting, size: number): Nesting =>
  nesting.clusters.length > 1
    ? nesting
    : {
        between: nesting.clusters[0].within,
        clusters: singletons(size).map((block) => ({ block, within: 1 })),
      };

export function drawOf(nesting: Nesting, logLikelihood: number, size: number): number[] {
  const { between, clusters } = canonical(nesting, size);
  const bySite = new Array<number>(2 * size).fill(0);
  let total = 0;
  for (const { block, within } of clusters) {
    const sites = sitesOfBlock(block);
    total += sites.length ** (within / between);
    for (const site of sites) [bySite[site], bySite[size + site]] = [block, within];
  }
  return [between, total ** between, logLikelihood, ...bySite];
}

const sizeOf = (chains: Chains): number => (chains[0].length - QUANTITIES.length) / 2;
const blockAt = (site: number): number => QUANTITIES.length + site;
const withinAt = (chains: Chains, site: number): number => blockAt(site) + sizeOf(chains);

/** The tree of one chain's draw `t`. */
export function nestingIn(chains: Chains, chain: number, t: number): Nesting {
  const at = (k: number): number => chains[chain][k][t];
  const sites = [...Array(sizeOf(chains)).keys()];
  const clusters = sites
    .filter((site) => sitesOfBlock(at(blockAt(site)))[0] === site)
    .map((site) => ({ block: at(blockAt(site)), within: at(withinAt(chains, site)) }));
  return { between: at(0), clusters };
}

/** The share of draws in which two sites are in one cluster. */
export const togetherIn = (chains: Chains, first: number, second: number): number =>
  mean(chains.map((chain) => mean(chain[blockAt(first)].map((block) => (block >> second) & 1))));

/** Their extremal coefficient, averaged over the draws. */
export const coefficientIn = (chains: Chains, first: number, second: number): number =>
  mean(
    chains.map((chain) =>
      mean(
        chain[blockAt(first)].map(
          (block, t) => 2 ** chain[(block >> second) & 1 ? withinAt(chains, first) : 0][t],
        ),
      ),
    ),
  );

/** Each tree that was visited, with the indices of its draws among all the chains'. The likeliest is first. */
function visitsIn(chains: Chains): { blocks: number[]; draws: number[] }[] {
  const bySite = Array.from({ length: sizeOf(chains) }, (_, site) => pooled(chains, blockAt(site)));
  const visits = new Map<string, { blocks: number[]; draws: number[] }>();
  for (const t of bySite[0].keys()) {
    const blocks = [...new Set(bySite.map((trace) => trace[t]))];
    const key = blocks.join();
    if (!visits.get(key)?.draws.push(t)) visits.set(key, { blocks, draws: [t] });
  }
  return [...visits.values()].sort((a, b) => b.draws.length - a.draws.length);
}

/** With the median of each θ in that tree, and with sites numbered from 0. */
export function likeliestTrees(chains: Chains, most: number): Tree[] {
  const length = chains[0][0].length;
  return visitsIn(chains)
    .slice(0, most)
    .map(({ blocks, draws }) => {
      const median = (k: number): number =>
        quantile(
          Float64Array.from(draws, (t) => chains[Math.floor(t / length)][k][t % length]),
          0.5,
        );
      return {
        probability: draws.length / (chains.length * length),
        between: median(0),
        clusters: blocks.map((block) => {
          const sites = sitesOfBlock(block);
          return { sites, within: isLone({ block }) ? NaN : median(withinAt(chains, sites[0])) };
        }),
      };
    });
}

/** The furthest that one chain is from them all, in the probability of the likeliest tree or of any two sites being together. */
export function disagreementOf(chains: Chains): number {
  const [length, [{ draws }]] = [chains[0][0].length, visitsIn(chains)];
  const shares = [
    chains.map((_, k) => draws.filter((t) => Math.floor(t / length) === k).length / length),
    ...pairsAmong(sizeOf(chains)).map(([i, j]) => chains.map((chain) => togetherIn([chain], i, j))),
  ];
  return Math.max(
    ...shares.flatMap((byChain) => byChain.map((share) => Math.abs(share - mean(byChain)))),
  );
}
