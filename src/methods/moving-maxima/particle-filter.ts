/**
 * Particle filters for model.ts, whose particles are values of log B. Each returns the log of an
 * unbiased estimate of the likelihood.
 *
 * As in the paper, the adapted filter proposes innovations in the light of the observation. Its proposal
 * is the prior times a step function that follows the observation's density, in place of the paper's
 * truncated normals, so it needs neither an optimiser nor a normal mixture for the Gumbel. The lattice
 * only guides it: the weights use the exact density.
 */
import type { Steps } from '../../jobs/steps';
import { normalDensity, normalLogDensity } from '../../math/normal';
import type { Random } from '../../math/random';
import { dot } from '../../math/summary';
import { cellAt, densitiesOf, frechetMasses, type Lattice, latticeFor } from './lattice';
import { levelAt, type Parameters, scaleAt } from './model';

export type ParticleFilter = (
  values: Float64Array,
  parameters: Parameters,
  particles: number,
  random: Random,
) => Steps<number>;

const GUIDE_SPACING = 0.05;

/** The share of a guide that is the prior, so that nothing is impossible under it. */
const DEFENCE = 1e-4;

/** A high value may stem from an innovation that left no trace the step before, so some particles look ahead to it. */
const LOOK_AHEAD = { share: 0.2, fromLogX: 2 };

const densityOf = (value: number, parameters: Parameters, logX: number): number =>
  Number.isNaN(value)
    ? 1
    : normalDensity((value - levelAt(parameters, logX)) / parameters.sigma) / parameters.sigma;

/** Systematic resampling into `chosen`. Returns the mean weight. */
function resample(
  states: Float64Array,
  weights: Float64Array,
  chosen: Float64Array,
  random: Random,
): number {
  const count = states.length;
  let sum = 0;
  for (let i = 0; i < count; i++) sum += weights[i];
  const [mean, offset] = [sum / count, random.uniform()];
  for (let i = 0, from = 0, upTo = weights[0]; i < count; i++) {
    while (upTo < (i + offset) * mean && from < count - 1) upTo += weights[++from];
    chosen[i] = states[from];
  }
  return mean;
}

const stationaryStates = ({ alpha }: Parameters, count: number, random: Random): Float64Array =>
  new Float64Array(count).map(() => Math.log(scaleAt(alpha, 1) / random.exponential()));

/** A Fréchet distribution times a step function on the lattice. */
class Guide {
  readonly heights: Float64Array;
  /** The mass from each cell up. */
  private readonly tails: Float64Array;
  private readonly masses: Float64Array;
  /** The Fréchet's chance of lying above each edge. */
  private readonly survival: Float64Array;

  constructor(
    private readonly lattice: Lattice,
    private readonly scale: number,
  ) {
    this.heights = new Float64Array(lattice.size);
    this.tails = new Float64Array(lattice.size + 1);
    this.masses = frechetMasses(lattice, scale);
    this.survival = lattice.edges.map((edge) => -Math.expm1(-scale * edge));
  }

  follow(value: number): void {
    const { heights, tails, masses, lattice } = this;
    heights.fill(0, densitiesOf(value, lattice, heights));
    const floor = DEFENCE * dot(heights, masses) + 1e-300;
    for (let cell = lattice.size - 1; cell >= 0; cell--) {
      heights[cell] += floor;
      tails[cell] = tails[cell + 1] + heights[cell] * masses[cell];
    }
  }

  /** Its total, when every cell below `least` has the height of that one. */
  total(least: number): number {
    return this.tails[least + 1] + this.heights[least] * (1 - this.survival[least + 1]);
  }

  /** The reciprocal of a draw from the same, by inversion from the top. */
  draw(least: number, random: Random): number {
    const { heights, tails, survival } = this;
    const mass = random.uniform() * this.total(least);
    let cell = least;
    if (mass < tails[least + 1]) {
      for (let above = heights.length; above - cell > 1;) {
        const middle = (cell + above) >> 1;
        if (tails[middle] > mass) cell = middle;
        else above = middle;
      }
    }
    const beyond = survival[cell + 1] + (mass - tails[cell + 1]) / heights[cell];
    return -Math.log1p(-Math.min(beyond, 1 - 1e-16)) / this.scale;
  }
}

/** Draws B given A, at lag 0, or A given B, at lag 1. Both are reciprocals, for 1/z is exponential. */
function partnerOf(given: number, lag: 0 | 1, alpha: readonly number[], random: Random): number {
  const driver = random.uniform() * scaleAt(alpha, lag) < alpha[lag] ? 0 : 2;
  const other = 2 - driver;
  return Math.min(
    (alpha[driver + lag] * given) / alpha[driver + 1 - lag],
    (alpha[other + lag] * given + random.exponential()) / alpha[other + 1 - lag],
  );
}

export const adaptedFilter: ParticleFilter = function* (values, parameters, particles, random) {
  const { alpha } = parameters;
  const lattice = latticeFor(values, parameters, GUIDE_SPACING);
  const own = new Guide(lattice, scaleAt(alpha, 0));
  const ahead = scaleAt(alpha, 1) > 0 ? new Guide(lattice, scaleAt(alpha, 1)) : undefined;
  const high = levelAt(parameters, LOOK_AHEAD.fromLogX);
  const states = stationaryStates(parameters, particles, random);
  const [weights, chosen] = [new Float64Array(particles).fill(1), new Float64Array(particles)];

  function advance(value: number, next: Guide | undefined): number {
    own.follow(value);
    for (let i = 0; i < particles; i++) weights[i] *= own.total(cellAt(lattice, states[i]));
    const mean = resample(states, weights, chosen, random);
    const share = next ? LOOK_AHEAD.share : 0;
    for (let i = 0; i < particles; i++) {
      const least = cellAt(lattice, chosen[i]);
      const looks = next !== undefined && random.uniform() < share;
      const drawn = looks ? next.draw(0, random) : own.draw(least, random);
      const partner = ahead ? partnerOf(drawn, looks ? 1 : 0, alpha, random) : Infinity;
      const logX = Math.max(chosen[i], -Math.log(looks ? partner : drawn));
      states[i] = -Math.log(looks ? drawn : partner);
      // The proposal over the prior, times the factor by which the particle was resampled.
      let proposal = (1 - share) * own.heights[cellAt(lattice, logX)];
      if (next)
        proposal +=
          (share * own.total(least) * next.heights[cellAt(lattice, states[i])]) / next.total(0);
      weights[i] = densityOf(value, parameters, logX) / proposal;
    }
    return mean;
  }

  let logLikelihood = 0;
  for (let t = 0; t < values.length && logLikelihood > -Infinity; t++) {
    yield;
    const next = t + 1 < values.length && values[t + 1] > high ? ahead : undefined;
    next?.follow(values[t + 1]);
    logLikelihood += Math.log(advance(values[t], next));
  }
  return logLikelihood + Math.log(resample(states, weights, chosen, random));
};

/** Proposes from the prior. It is the yardstick for the other. */
export const bootstrapFilter: ParticleFilter = function* (values, parameters, particles, random) {
  const [a00, a01, a10, a11] = parameters.alpha;
  const [sigma, logSigma] = [parameters.sigma, Math.log(parameters.sigma)];
  const states = stationaryStates(parameters, particles, random);
  const [weights, moved] = [new Float64Array(particles), new Float64Array(particles)];

  /** On the log scale, since every particle may be far from a high value. */
  function advance(value: number): number {
    let largest = -Infinity;
    for (let i = 0; i < particles; i++) {
      const first = 1 / random.exponential();
      const second = 1 / random.exponential();
      const logX = Math.max(states[i], Math.log(Math.max(a00 * first, a10 * second)));
      weights[i] = Number.isNaN(value)
        ? 0
        : normalLogDensity((value - levelAt(parameters, logX)) / sigma) - logSigma;
      largest = Math.max(largest, weights[i]);
      moved[i] = Math.log(Math.max(a01 * first, a11 * second));
    }
    for (let i = 0; i < particles; i++) weights[i] = Math.exp(weights[i] - largest);
    return largest + Math.log(resample(moved, weights, states, random));
  }

  let logLikelihood = 0;
  for (const value of values) {
    yield;
    logLikelihood += advance(value);
  }
  return logLikelihood;
};
