/** The hidden position of some days (see pass.ts), and its Hamiltonian steps (Neal 2011). */
import { atOnce, type Steps } from '../../jobs/steps';
import type { Random } from '../../math/random';
import { clamp } from '../../math/summary';
import { type Link, Pass } from './pass';

export interface Hidden {
  count: number;
  position: Float64Array;
  /** Guesses at each coordinate's precision. */
  masses: Float64Array;
  leans: Float64Array;
}

/**
 * Leapfrog steps, with a size for each day. Kicks are of tan(size/2) and drifts of sin(size), which follows a standard
 * normal exactly (Shahbaba et al. 2014), so that the many coordinates which the data hardly touch add no error.
 */
export class Flight {
  readonly position: Float64Array;
  private readonly momentum: Float64Array;
  private readonly kicks: Float64Array;
  private readonly drifts: Float64Array;

  constructor({ position, masses }: Hidden, sizes: Float64Array, random: Random) {
    this.position = position.slice();
    const [momentum, kicks, drifts] = [0, 1, 2].map(() => new Float64Array(position.length));
    const [tangents, sines] = [sizes.map((size) => Math.tan(size / 2)), sizes.map(Math.sin)];
    for (let at = 0; at < position.length;)
      for (let t = 0; t < sizes.length; t++, at++) {
        const reach = masses[at] > 1 ? 1 / Math.sqrt(masses[at]) : 1;
        momentum[at] = random.normal();
        kicks[at] = reach * tangents[t];
        drifts[at] = reach * sines[t];
      }
    [this.momentum, this.kicks, this.drifts] = [momentum, kicks, drifts];
  }

  /** So many half kicks, and then a drift unless it `lands`. */
  leap(slopes: Float64Array, halves: number, lands: boolean): void {
    const { position, momentum, kicks, drifts } = this;
    for (let at = 0; at < position.length; at++) {
      momentum[at] += halves * kicks[at] * (slopes[at] - position[at]);
      if (!lands) position[at] += drifts[at] * momentum[at];
    }
  }

  /** By day, from its log likelihood. */
  energies(logs: Float64Array): Float64Array {
    const [{ position, momentum }, energies] = [this, logs.map((log) => -log)];
    for (let at = 0; at < position.length;)
      for (let t = 0; t < logs.length; t++, at++)
        energies[t] += (position[at] * position[at] + momentum[at] * momentum[at]) / 2;
    return energies;
  }
}

export const passFor = ({ count, leans }: Hidden): Pass => new Pass(count, leans);

/** An angle keeps this far from both axes, along which a datum may be out of reach. */
const LEAST_ANGLE = 0.02;

/** Goes a `share` of the way to the best angles, which moves the hidden values too, and so belongs in a warm-up. */
export function turn(hidden: Hidden, link: Link, share: number): void {
  const { tangents, days } = passFor(hidden).run(link, hidden.position);
  const [{ count }, size] = [hidden, Math.sqrt(link.lower.length)];
  hidden.leans = hidden.leans.map((lean, at) => {
    const unit = days[at % count].noisiness / link.lower[Math.floor(at / count) * (size + 1)];
    const angle = Math.atan(lean * unit);
    const turned = angle + (share * (Math.atan(tangents[at]) - angle) || 0);
    return Math.tan(clamp(turned, LEAST_ANGLE, Math.PI / 2 - LEAST_ANGLE)) / unit;
  });
}

/** By Stein's identity, the likelihood's mean curvature is the mean of its slope times the posterior's. */
export function weigh({ position, masses }: Hidden, slopes: Float64Array, share: number): void {
  for (let at = 0; at < masses.length; at++) {
    const most = 10 * Math.max(1, masses[at]);
    const seen = clamp(1 + slopes[at] * (slopes[at] - position[at]), -most, most);
    masses[at] += share * (seen - masses[at]) || 0;
  }
}

const [FLIGHTS, LEAPS, FIRST_SIZE, LARGEST_SIZE] = [10, 5, 0.15, 0.45];

/** The end of a short chain, at parameters that stay as they are. Each day flies alone, and finds its own size of step. */
export function* hiddenGiven(link: Link, random: Random): Steps<Hidden> {
  const cells = link.kinds.length;
  const count = cells / Math.sqrt(link.lower.length);
  const position = new Float64Array(count + 2 * cells).map((_, at) =>
    at < count ? -0.5 : random.normal(),
  );
  const hidden = {
    ...{ count, position, masses: position.map(() => 1) },
    leans: new Float64Array(cells).fill(1),
  };
  const sizes = new Float64Array(count).fill(FIRST_SIZE);
  turn(hidden, link, 1);
  const pass = passFor(hidden).run(link, position);
  const [logs, slopes] = [pass.logs.slice(), pass.slopes.slice()];
  for (let done = 0; done < FLIGHTS; done++) {
    if (done < FLIGHTS / 2) weigh(hidden, slopes, 0.3);
    const flight = new Flight(hidden, sizes, random);
    const before = flight.energies(logs);
    flight.leap(slopes, 1, false);
    for (let leap = 1; leap <= LEAPS; leap++) {
      yield;
      flight.leap(pass.run(link, flight.position).slopes, leap < LEAPS ? 2 : 1, leap === LEAPS);
    }
    flight.energies(pass.logs).forEach((energy, t) => {
      const moves = before[t] - energy > -random.exponential();
      sizes[t] = Math.min(LARGEST_SIZE, sizes[t] * (moves ? 1.3 : 0.45));
      if (!moves) return;
      logs[t] = pass.logs[t];
      for (let at = t; at < slopes.length; at += count) {
        position[at] = flight.position[at];
        slopes[at] = pass.slopes[at];
      }
    });
  }
  return hidden;
}

/** Each day's scale and width, and its layer at the gauges. */
export function daysGiven(link: Link, random: Random): Pick<Pass, 'days' | 'latent'> {
  const hidden = atOnce(hiddenGiven(link, random));
  return passFor(hidden).run(link, hidden.position);
}
