/** Predictive draws under model.ts: of the step after the series, and of a step of which nothing is known. */
import type { Steps } from '../../jobs/steps';
import type { Random } from '../../math/random';
import { countBelow } from '../../math/summary';
import { nodeAt } from './lattice';
import { observe, type Parameters, scaleAt } from './model';
import { filterByQuadrature } from './quadrature';

/** Both are in ascending order. */
export interface Forecast {
  next: Float64Array;
  usual: Float64Array;
}

/** For each posterior draw it filters the series, and adds new innovations and noise to the last state. */
export function* forecast(
  values: Float64Array,
  draws: Parameters[],
  each: number,
  random: Random,
): Steps<Forecast> {
  const [next, usual] = [0, 1].map(() => new Float64Array(draws.length * each));
  for (const [k, parameters] of draws.entries()) {
    yield;
    const { lattice, carried } = filterByQuadrature(values, parameters);
    let sum = 0;
    const upTo = carried.map((mass) => (sum += mass));
    for (let i = 0; i < each; i++) {
      const cell = countBelow(upTo, random.uniform() * sum) + random.uniform(-0.5, 0.5);
      // Stratified over all the draws, which steadies the high quantiles.
      const fresh = -1 / Math.log((i + (k + random.uniform()) / draws.length) / each);
      const x = Math.max(Math.exp(nodeAt(lattice, cell)), scaleAt(parameters.alpha, 0) * fresh);
      next[k * each + i] = observe(parameters, x, random);
      usual[k * each + i] = observe(parameters, fresh, random);
    }
  }
  return { next: next.sort(), usual: usual.sort() };
}
