/**
 * Reversible jumps (Green 1995) among nested logistic trees. A jump draws a fresh θ for each cluster that it makes,
 * so it has no Jacobian, and the other clusters keep their sums.
 */
import { Random } from '../../math/random';
import {
  type Cluster,
  nestedLogLikelihood,
  type Nesting,
  summed,
  type SummedCluster,
} from '../../multivariate/nested-logistic';
import { CHAINS, chainTask, type Step } from '../../sampling/chains';
import { drawOf } from './draws';
import {
  drawFrom,
  type Guess,
  guessesFor,
  logChanceOf,
  meanBetween,
  type Observed,
  WIDEST_SCALE,
} from './guide';
import { isLone, treePrior } from './prior';
import { moveSite, type Regroup, splitOrMerge } from './regroup';

export interface Target extends Observed {
  /** The prior chance that an α is 1. */
  atom: number;
}

export interface TreeChain {
  nesting: Nesting;
  /** Of the likelihood. It rises to 1 early in the warm-up, so that a chain is not held by the first mode it meets. */
  power: number;
}

export const WARM_UP = 120;
const FIRST_POWER = 0.02;
const COOLING = FIRST_POWER ** (-1 / (0.6 * WARM_UP));

/** Far apart: one cluster, as in the paper, and then ever more of them at random. */
export const startsFor = (size: number, seed: number): TreeChain[] =>
  Array.from({ length: CHAINS }, (_, chain) => {
    const random = new Random(seed, 'start', chain);
    const blocks = new Array<number>(Math.ceil(size ** (chain / (CHAINS - 1)))).fill(0);
    for (let site = 0; site < size; site++) blocks[random.index(blocks.length)] |= 1 << site;
    const between = random.uniform(0.5, 1);
    const clusters = blocks.filter(Boolean).map((block) => ({
      block,
      within: isLone({ block }) ? 1 : between * random.uniform(0.5, 1),
    }));
    return { nesting: { between, clusters }, power: FIRST_POWER };
  });

/** A cluster that a move keeps is the same object, and keeps its sums. */
function likelihoodOn(logs: readonly Float64Array[]): (nesting: Nesting) => number {
  const sums = new WeakMap<Cluster, SummedCluster>();
  function sumOf(cluster: Cluster): SummedCluster {
    let sum = sums.get(cluster);
    if (!sum) sums.set(cluster, (sum = summed(logs, cluster)));
    return sum;
  }
  return ({ between, clusters }) => nestedLogLikelihood({ between, clusters: clusters.map(sumOf) });
}

/** One row in so many screens a jump, and a difference in their log likelihood counts only beyond the slack. */
const [SCREENED, SLACK] = [5, 0.7];

function resume(chain: TreeChain, target: Target): Step {
  const { logs } = target;
  const [logPrior, guesses] = [treePrior(logs.length, target.atom), guessesFor(target)];
  const likelihoodOf = likelihoodOn(logs);
  const glanceAt = likelihoodOn(logs.map((own) => own.filter((_, t) => t % SCREENED === 0)));
  let logLikelihood = likelihoodOf(chain.nesting);
  let glanced: number | undefined;

  function consider(proposed: Nesting, logRatio: number, random: Random): void {
    const gain = logRatio + logPrior(proposed) - logPrior(chain.nesting);
    if (!(gain > -Infinity)) return;
    const next = likelihoodOf(proposed);
    if (gain + chain.power * (next - logLikelihood) > -random.exponential())
      [chain.nesting, logLikelihood, glanced] = [proposed, next, undefined];
  }

  /** Most jumps are hopeless, and delayed acceptance (Christen and Fox 2005) drops them early without changing the posterior. */
  function screen(proposed: Nesting, logRatio: number, random: Random): void {
    if (!(logPrior(proposed) > -Infinity)) return;
    const change = chain.power * (glanceAt(proposed) - (glanced ??= glanceAt(chain.nesting)));
    const first = Math.sign(change) * Math.max(0, Math.abs(change) - SLACK);
    if (first > -random.exponential()) consider(proposed, logRatio - first, random);
  }

  const widened = (scale: number): number => Math.min(WIDEST_SCALE, scale / Math.sqrt(chain.power));
  function guessAt(block: number): Guess {
    const { centre, scale } = guesses(block);
    return { centre, scale: widened(scale) };
  }
  const logChance = (cluster: Cluster): number =>
    isLone(cluster) ? 0 : logChanceOf(guessAt(cluster.block), cluster.within);
  /** About the standard error of the log of a θ that rests on two sites. */
  const noise = (): number => widened(1 / Math.sqrt(logs[0].length));

  function jump(regroup: Regroup, random: Random): void {
    const { between, clusters } = chain.nesting;
    const before = clusters.map(({ block }) => block);
    const { partition, logRatio } = regroup(before, target, random);
    const kept = clusters.filter(({ block }) => partition.includes(block));
    const lost = clusters.filter((cluster) => !kept.includes(cluster));
    const made = partition
      .filter((block) => !before.includes(block))
      .map((block) => ({
        block,
        within: isLone({ block }) ? 1 : drawFrom(guessAt(block), random),
      }));
    if (made.length === 0) return;
    // Other pairs now lie between clusters, and θ_0 may have to follow them.
    const follows = between < 1 && random.uniform() < 0.5;
    const shift = follows ? meanBetween(target, partition) - meanBetween(target, before) || 0 : 0;
    const total = (some: Cluster[]): number =>
      some.reduce((sum, cluster) => sum + logChance(cluster), 0);
    screen(
      { between: between + shift, clusters: [...kept, ...made] },
      logRatio + total(lost) - total(made),
      random,
    );
  }

  function stepWithin(cluster: Cluster, random: Random): void {
    const { between, clusters } = chain.nesting;
    const { block, within } = cluster;
    const step = 3 * guessAt(block).scale * random.normal();
    const moved = { block, within: within * Math.exp(step) };
    consider({ between, clusters: clusters.with(clusters.indexOf(cluster), moved) }, step, random);
  }

  /** Alone, or with every θ_k, which may be pressing on it. */
  function stepBetween(together: boolean, random: Random): void {
    const { between, clusters } = chain.nesting;
    if (between === 1) return;
    const step = noise() * random.logUniform(0.3, 2) * random.normal();
    const moved = clusters.map((cluster) =>
      together && !isLone(cluster)
        ? { ...cluster, within: cluster.within * Math.exp(step) }
        : cluster,
    );
    const count = 1 + moved.filter((cluster, k) => cluster !== clusters[k]).length;
    consider({ between: between * Math.exp(step), clusters: moved }, count * step, random);
  }

  /** To independence between clusters, or from it to an exponential distance below. */
  function toggleIndependence(random: Random): void {
    const [{ between, clusters }, reach] = [chain.nesting, noise() / 2];
    const gap = between === 1 ? reach * random.exponential() : 1 - between;
    const logDensity = -gap / reach - Math.log(reach);
    if (between === 1) consider({ between: 1 - gap, clusters }, -logDensity, random);
    else consider({ between: 1, clusters }, logDensity, random);
  }

  return async ({ random }, pause) => {
    chain.power = Math.min(1, chain.power * COOLING);
    for (let move = 0; move < logs.length; move++) {
      await pause();
      jump(random.uniform() < 0.6 ? moveSite : splitOrMerge, random);
    }
    for (const cluster of chain.nesting.clusters) if (!isLone(cluster)) stepWithin(cluster, random);
    stepBetween(false, random);
    if (random.uniform() < 0.3) stepBetween(true, random);
    toggleIndependence(random);
    return drawOf(chain.nesting, logLikelihood, logs.length);
  };
}

export const treeTask = chainTask('trees.chain', resume);
