/**
 * The sampler of a model with noise: Hamiltonian Monte Carlo on the parameters, the effects and all that is hidden at once,
 * and then a draw of the effects' roughness. A draw has the parameters, the roughness's cell and variance, and the offsets.
 */
import { Matrix } from 'ml-matrix';
import type { Pause } from '../../jobs/checkpoint';
import { gradually } from '../../jobs/steps';
import type { Random } from '../../math/random';
import { dot, sum } from '../../math/summary';
import { toFree } from '../../multivariate/model';
import type { Step } from '../../sampling/chains';
import { withEigenvalues } from '../../sampling/leaps';
import type { Moment } from '../../sampling/walk';
import { factorOf, whitened } from '../layer';
import { product, stacked } from '../rows';
import { type Roughness, surfacesOf } from '../surface';
import { Flight, type Hidden, hiddenGiven, passFor, turn, weigh } from './hidden';
import type { Family, Problem } from './model';
import type { Pass } from './pass';
import { type Point, targetOf, valuesAt, withNormal } from './target';

export interface NoisyState {
  globals: Float64Array;
  roughness: Roughness;
  /** Made in the first iteration, as is the next. */
  hidden?: Hidden;
  /** Minus the Hessian of the globals, without the effects' prior. */
  curvature?: Float64Array;
  /** Of a leap. */
  size: number;
  adaptations: number;
}

/** Chains start this far apart on the free scale. */
const SCATTER = 0.3;

export function noisyStart({ gauges, parameters, effects }: Problem, random: Random): NoisyState {
  const offsets = effects.starts.map((start) => start - effects.centre);
  const free = parameters.map((one) => toFree(one, one.start) + SCATTER * random.normal());
  return {
    globals: Float64Array.of(...free, ...offsets),
    roughness: surfacesOf(gauges).roughnessGiven([offsets], effects.usual)(random),
    size: 0.1,
    adaptations: 0,
  };
}

/** In iterations of the warm-up: when the curvature is measured, until when the chain is still on its way, and until when the angles turn. */
const [MEASURED, SETTLING, TURNING] = [[0, 4, 10, 17, 25, 33, 40], 17, 25];
/** A flight's usual length, in which a standard normal goes round by that angle. */
const [LENGTH, MOST_LEAPS] = [2.6, 40];
const [LARGEST_SIZE, WANTED_ACCEPTANCE] = [0.4, 0.75];
/**
 * The size of a leap is held down by the sheer number of hidden coordinates, so the few parameters can go faster than
 * their curvature says. How much faster is drawn for each flight, since that curvature changes across the posterior.
 */
const [LIGHTENING, HASTE] = [0.5, [1.2, 4.5]] as const;

const LEAST_CURVATURE = 2;

/** Far from the mode the posterior may bend the wrong way, and near a bound hardly at all. */
function positivePart(curvature: Float64Array): Float64Array {
  const size = Math.sqrt(curvature.length);
  const rows = Matrix.from1DArray(size, size, curvature);
  const positive = withEigenvalues(rows.add(rows.transpose()).div(2), (values) =>
    values.map((value) => Math.max(LEAST_CURVATURE, Math.abs(value))),
  );
  return Float64Array.from(positive.to1DArray());
}

export function noisyStep(state: NoisyState, problem: Problem, family: Family): Step {
  const { gauges, parameters, effects } = problem;
  const [{ linkAt, pointAt }, surfaces] = [targetOf(problem, family), surfacesOf(gauges)];
  const [first, { length }] = [parameters.length, state.globals];

  async function curvatureAt(
    pass: Pass,
    position: Float64Array,
    pause: Pause,
  ): Promise<Float64Array> {
    const [{ globals }, rows, nudge] = [state, [] as Float64Array[], 2e-4];
    const { gradient } = pointAt(pass, globals, position);
    for (const [k, value] of globals.entries()) {
      await pause();
      const moved = pointAt(pass, globals.with(k, value + nudge), position).gradient;
      rows.push(gradient.map((slope, j) => (slope - moved[j]) / nudge || 0));
    }
    return stacked(rows);
  }

  /** Its chance of being accepted. */
  async function fly(
    hidden: Hidden,
    curvature: Float64Array,
    pass: Pass,
    { adapting, random }: Moment,
    pause: Pause,
  ): Promise<number> {
    const { cell, variance } = state.roughness;
    const prior = surfaces.precisionAt(cell).map((entry) => entry / variance);
    const entry = (i: number, j: number): number =>
      LIGHTENING * curvature[i * length + j] +
      (i < first ? 0 : prior[(i - first) * (length - first) + j - first]);
    // Momenta are whitened, and in reverse order, so that the parameters come last and take the effects along.
    const mass = factorOf(length, (i, j) => entry(length - 1 - i, length - 1 - j));
    const [size, haste] = [state.size * random.uniform(0.7, 1.2), random.logUniform(...HASTE)];
    const hastes = state.globals.map((_, k) => (k < length - first ? 1 : haste));
    // The first flights are short, since they start far from the mode.
    const leaps = Math.ceil(
      Math.min(MOST_LEAPS, LENGTH / state.size) *
        random.uniform(0.7, 1.3) *
        Math.min(1, (state.adaptations + 4) / 16),
    );
    const flight = new Flight(hidden, new Float64Array(gauges.count).fill(size), random);
    const [globals, momentum] = [state.globals.slice(), state.globals.map(() => random.normal())];
    const visit = (): Point => withNormal(pointAt(pass, globals, flight.position), globals, prior);
    const energyAt = ({ base }: Point): number =>
      sum(flight.energies(pass.logs)) + dot(momentum, momentum) / 2 - base;
    function leap({ gradient }: Point, halves: number, lands: boolean): void {
      flight.leap(pass.slopes, halves, lands);
      const kick = halves * Math.tan(size / 2);
      whitened(mass, gradient.toReversed()).forEach(
        (force, k) => (momentum[k] += kick * hastes[k] * force),
      );
      if (lands) return;
      const speeds = product(
        momentum.map((own, k) => own * hastes[k]),
        mass.whitener,
        length,
      );
      speeds.reverse().forEach((speed, k) => (globals[k] += Math.sin(size) * speed));
    }

    let point = visit();
    const before = energyAt(point);
    if (adapting) weigh(hidden, pass.slopes, 2 / (state.adaptations + 10));
    for (let done = 0; done < leaps; done++) {
      await pause();
      leap(point, done === 0 ? 1 : 2, false);
      if (!globals.every(Number.isFinite)) return 0;
      point = visit();
    }
    leap(point, 1, true);
    const chance = Math.min(1, Math.exp(before - energyAt(point))) || 0;
    if (random.uniform() < chance) [state.globals, hidden.position] = [globals, flight.position];
    return chance;
  }

  return async (moment, pause) => {
    const { random, adapting } = moment;
    const hidden = (state.hidden ??= await gradually(
      hiddenGiven(linkAt(state.globals), random),
      pause,
    ));
    if (adapting && state.adaptations < TURNING) turn(hidden, linkAt(state.globals), 0.25);
    const pass = passFor(hidden);
    if (!state.curvature || (adapting && MEASURED.includes(state.adaptations))) {
      const found = await curvatureAt(pass, hidden.position, pause);
      // One position is a poor guide, so those since the chain arrived are averaged.
      const share =
        1 / Math.max(1, MEASURED.filter((at) => at >= SETTLING && at <= state.adaptations).length);
      state.curvature = positivePart(
        state.curvature?.map((old, k) => old + share * (found[k] - old)) ?? found,
      );
    }
    const chance = await fly(hidden, state.curvature, pass, moment, pause);
    if (adapting) {
      const rate = 2.5 / (++state.adaptations + 4) ** 0.6;
      state.size = Math.min(
        LARGEST_SIZE,
        state.size * Math.exp(rate * (chance - WANTED_ACCEPTANCE)),
      );
    }
    const offsets = state.globals.slice(first);
    state.roughness = surfaces.roughnessGiven([offsets], effects.usual)(random);
    const { cell, variance } = state.roughness;
    return [...valuesAt(problem, state.globals), cell, variance, ...offsets];
  };
}

export function readDraw(
  { parameters: { length }, effects }: Problem,
  draw: number[],
): { values: number[]; roughness: Roughness; logMeans: Float64Array } {
  return {
    values: draw.slice(0, length),
    roughness: { cell: draw[length], variance: draw[length + 1] },
    logMeans: Float64Array.from(draw.slice(length + 2), (offset) => effects.centre + offset),
  };
}
