/**
 * Metropolis–Hastings for a posterior of a few dimensions that may have several modes. Rounds of
 * importance sampling fit a mixture to it (Cappé et al. 2008). That is then fixed, and chains propose
 * from it or by a random walk. Its proposals are independent, so they also give the marginal likelihood.
 */
import type { Pause } from '../../jobs/checkpoint';
import type { Random } from '../../math/random';
import { clamp, mean, standardDeviation } from '../../math/summary';
import {
  type Component,
  drawFromMixture,
  fitMixture,
  type Mixture,
  mixtureDensity,
  pickBy,
  stepFrom,
  type Weighted,
} from './mixture';

export interface Target {
  /** Of the prior times the likelihood. */
  logDensity: (point: Float64Array) => number;
  /** Under a group of maps that keep volume, each as likely as its inverse. A proposal is moved to one. */
  imagesOf: (point: Float64Array) => { point: Float64Array; chance: number }[];
  /** The one of several equivalent points that stands for them: `point` itself, if that is it. */
  canonical: (point: Float64Array) => Float64Array;
  components: number;
}

export interface Estimate {
  estimate: number;
  standardError: number;
}

export interface Sample {
  chains: Float64Array[][];
  acceptance: number;
  /** The point of highest density that a chain reached. */
  best: Float64Array;
  logMarginalLikelihood: Estimate;
}

export interface Plan {
  /** Over all chains. */
  draws: number;
  /** Steps for each draw that is kept. */
  thinning: number;
}

export const CHAINS = 4;
const RANDOM_WALK_SHARE = 0.2;
const BURN_IN_SHARE = 0.08;

/** Tuning ends after `settled` rounds whose weights needed no flattening. */
const ROUNDS = { most: 16, settled: 4 };

/** Weights are flattened until this share of a round's points count. */
const LEAST_EFFECTIVE = 0.15;

interface State {
  point: Float64Array;
  logDensity: number;
  /** Of the target over the mixture. */
  logWeight: number;
}

function stateAt(target: Target, mixture: Mixture, point: Float64Array): State {
  const found = target.logDensity(point);
  // Far out in a proposal's tails, the parameters overflow.
  if (!Number.isFinite(found)) return { point, logDensity: -Infinity, logWeight: -Infinity };
  const proposal = target
    .imagesOf(point)
    .reduce((sum, image) => sum + image.chance * mixtureDensity(mixture, image.point), 0);
  return { point, logDensity: found, logWeight: found - Math.log(proposal) };
}

function propose(target: Target, mixture: Mixture, random: Random): State {
  const images = target.imagesOf(drawFromMixture(mixture, random));
  const { point } = pickBy(images, ({ chance }) => chance, random);
  return stateAt(target, mixture, target.canonical(point));
}

const largestOf = (values: number[]): number => values.reduce((a, b) => Math.max(a, b));

/** With the standard error of the delta method. */
export function logMeanOf(logs: number[]): Estimate {
  const largest = largestOf(logs);
  const ratios = logs.map((log) => Math.exp(log - largest));
  return {
    estimate: largest + Math.log(mean(ratios)),
    standardError: standardDeviation(ratios) / mean(ratios) / Math.sqrt(logs.length),
  };
}

/** Raises the weights to the largest power, up to 1, that leaves enough points effective. */
function flattened(states: State[]): { points: Weighted[]; power: number } {
  const largest = largestOf(states.map(({ logWeight }) => logWeight));
  for (let power = 1; ; power *= 0.8) {
    const weights = states.map(({ logWeight }) => Math.exp(power * (logWeight - largest)));
    const [first, second] = [mean(weights), mean(weights.map((weight) => weight ** 2))];
    if (first ** 2 / second >= LEAST_EFFECTIVE)
      return {
        power,
        points: states.map(({ point }, i) => ({ point, weight: (weights[i] * first) / second })),
      };
  }
}

const roundSize = ({ draws, thinning }: Plan): number =>
  clamp(Math.round((draws * thinning) / 12), 150, 2000);

/** Undefined if the posterior is zero nearly wherever `start` reaches. */
export async function tuneProposal(
  target: Target,
  start: Component,
  plan: Plan,
  random: Random,
  pause: Pause,
): Promise<Mixture | undefined> {
  let [mixture, kept, settled]: [Mixture, Weighted[][], number] = [[start], [], 0];
  for (let round = 0; round < ROUNDS.most && settled < ROUNDS.settled; round++) {
    const states: State[] = [];
    for (let i = 0; i < roundSize(plan); i++) {
      await pause();
      const state = propose(target, mixture, random);
      if (state.logWeight > -Infinity) states.push(state);
    }
    if (states.length < 20) return undefined;
    const { points, power } = flattened(states);
    const pool = [...kept, points].slice(-ROUNDS.settled);
    // While it is far off, one wide component loses no mode.
    mixture = fitMixture(pool.flat(), power < 0.2 ? 1 : target.components, random);
    if (power > 0.5) kept = pool;
    if (power === 1) settled++;
  }
  return mixture;
}

/** `onStep` gets the steps done and their total, and is awaited. */
export async function sampleChains(
  target: Target,
  mixture: Mixture,
  { draws, thinning }: Plan,
  random: Random,
  onStep: (done: number, total: number) => Promise<void>,
): Promise<Sample> {
  const steps = Math.ceil(draws / CHAINS) * thinning;
  const burnIn = Math.ceil(BURN_IN_SHARE * steps);
  const stride = 2 / Math.sqrt(mixture[0].centre.length);
  const anyComponent = (): Component => pickBy(mixture, ({ share }) => share, random);
  const [chains, logWeights]: [Float64Array[][], number[]] = [[], []];
  let [done, accepted] = [0, 0];
  let best = stateAt(target, mixture, mixture[0].centre);

  function walk({ point }: State): State {
    // A step out of the canonical region is refused, since folding it back would not be symmetric.
    const moved = stepFrom(point, anyComponent(), stride, random);
    const inside = target.canonical(moved) === moved;
    return inside
      ? stateAt(target, mixture, moved)
      : { point, logDensity: -Infinity, logWeight: -Infinity };
  }

  for (let k = 0; k < CHAINS; k++) {
    // Twice as far out as the posterior, so that R̂ can tell if a chain stays there.
    const home = anyComponent();
    let state = stateAt(target, mixture, target.canonical(stepFrom(home.centre, home, 2, random)));
    const chain: Float64Array[] = [];
    for (let step = -burnIn; step < steps; step++) {
      await onStep(done++, CHAINS * (burnIn + steps));
      const walks = random.uniform() < RANDOM_WALK_SHARE;
      const next = walks ? walk(state) : propose(target, mixture, random);
      if (!walks) logWeights.push(next.logWeight);
      const gain = walks ? next.logDensity - state.logDensity : next.logWeight - state.logWeight;
      if (gain > -random.exponential()) {
        state = next;
        accepted++;
      }
      if (state.logDensity > best.logDensity) best = state;
      if (step >= 0 && step % thinning === 0) chain.push(state.point);
    }
    chains.push(chain);
  }
  return {
    chains,
    acceptance: accepted / done,
    best: best.point,
    logMarginalLikelihood: logMeanOf(logWeights),
  };
}
