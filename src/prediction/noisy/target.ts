/**
 * The log posterior of a model with noise, and its gradient. The `globals` are the parameters on their free scale, and
 * then the effects' offsets from their centre.
 */
import { changeBetween, countBelow, dot, sum } from '../../math/summary';
import { freeLogPrior, fromFree } from '../../multivariate/model';
import { BELOW, EXACT, kindsOf } from '../censored';
import { logDistances, lowerOf } from '../layer';
import { shapeOf } from '../margin';
import { product } from '../rows';
import type { Family, Instance, Problem } from './model';
import { type Link, NUDGE, type Pass } from './pass';

export const valuesAt = ({ parameters }: Problem, globals: Float64Array): number[] =>
  parameters.map((parameter, k) => fromFree(parameter, globals[k]));

export interface Point {
  /** What the log posterior has besides the pass's `logs`, the position's prior and the effects'. */
  base: number;
  /** By the globals, of that and the `logs`. */
  gradient: Float64Array;
}

export interface Target {
  linkAt: (globals: Float64Array) => Link;
  /** It runs the pass. */
  pointAt: (pass: Pass, globals: Float64Array, position: Float64Array) => Point;
}

/** An instance, with the exact data on its scale. */
interface Lifted {
  instance: Instance;
  lifted: Float64Array;
  /** By gauge. */
  logJacobians: Float64Array;
}

/** The pass gives slopes by all that it reads, and those few tables are differenced by the parameters. */
export function targetOf(problem: Problem, family: Family): Target {
  const { gauges, thresholds, parameters, effects, summary } = problem;
  const [{ count, values }, logs, first] = [gauges, logDistances(gauges), parameters.length];
  const siteOf = (at: number): number => Math.floor(at / count);
  const kinds = kindsOf(values, (value, at) => value > thresholds[siteOf(at)]);
  const exact = Int32Array.from(kinds.keys()).filter((at) => kinds[at] === EXACT);
  const excesses = Float64Array.from(exact, (at) => values[at] - thresholds[siteOf(at)]);
  const sites = Float64Array.from(exact, siteOf);
  /** By gauge: where its exact data begin among those of all. */
  const starts = Array.from({ length: thresholds.length + 1 }, (_, site) =>
    countBelow(sites, site),
  );
  const ofGauge = (all: Float64Array, site: number): Float64Array =>
    all.subarray(starts[site], starts[site + 1]);
  const [limits, byLifted] = [new Float64Array(values.length), new Float64Array(exact.length)];

  const lowerAt = (globals: Float64Array): Float64Array =>
    lowerOf(family.correlationAt(valuesAt(problem, globals)), logs);
  function liftedBy(instance: Instance, globals: Float64Array, nudge: number = 0): Lifted {
    const lifted = excesses.slice();
    const logJacobians = globals.slice(first).map((offset, site) => {
      const [effect, own] = [effects.centre + offset + nudge, ofGauge(lifted, site)];
      const unit = Math.exp(-effect);
      for (let k = 0; k < own.length; k++) own[k] *= unit;
      return instance.lift(own) - own.length * effect;
    });
    return { instance, lifted, logJacobians };
  }
  const liftedAt = (globals: Float64Array): Lifted =>
    liftedBy(family.at(valuesAt(problem, globals)), globals);
  function linkOf({ instance, lifted }: Lifted, globals: Float64Array): Link {
    limits.fill(instance.threshold);
    for (let k = 0; k < exact.length; k++) limits[exact[k]] = lifted[k];
    return { ...instance, kinds, limits, lower: lowerAt(globals) };
  }
  const baseOf = ({ instance: { logPrior, tail }, logJacobians }: Lifted): number =>
    logPrior +
    sum(logJacobians) -
    (summary ? (summary.shapePrecision * (shapeOf(tail) - summary.shape) ** 2) / 2 : 0);

  function pointAt(pass: Pass, globals: Float64Array, position: Float64Array): Point {
    const own = liftedAt(globals);
    const [link, base] = [linkOf(own, globals), baseOf(own)];
    const { byLimit } = pass.run(link, position);
    for (let k = 0; k < exact.length; k++) byLifted[k] = byLimit[exact[k]];
    let byThreshold = 0;
    for (let at = 0; at < kinds.length; at++) if (kinds[at] === BELOW) byThreshold += byLimit[at];
    function changeWith(k: number): number {
      const nudged = globals.with(k, globals[k] + NUDGE);
      const bounds = freeLogPrior(nudged[k]) - freeLogPrior(globals[k]);
      if (family.ofLayer.includes(k))
        return bounds + changeBetween(pass.byLower, link.lower, lowerAt(nudged));
      const other = liftedAt(nudged);
      return (
        bounds +
        (baseOf(other) - base) +
        byThreshold * (other.instance.threshold - own.instance.threshold) +
        changeBetween(byLifted, own.lifted, other.lifted) +
        pass.changeTo(link, other.instance, position)
      );
    }
    const wider = liftedBy(own.instance, globals, NUDGE);
    const gradient = globals.map((_, k) => {
      if (k < first) return changeWith(k) / NUDGE;
      const site = k - first;
      const [slopes, from, to] = [byLifted, own.lifted, wider.lifted].map((all) =>
        ofGauge(all, site),
      );
      return (
        (wider.logJacobians[site] - own.logJacobians[site] + changeBetween(slopes, from, to)) /
        NUDGE
      );
    });
    const point = { gradient, base: base + sum(globals.slice(0, first).map(freeLogPrior)) };
    return summary ? withNormal(point, globals, summary.precision, summary.offsets) : point;
  }
  return { pointAt, linkAt: (globals) => linkOf(liftedAt(globals), globals) };
}

/** Adds a normal log density of the offsets. */
export function withNormal(
  { base, gradient }: Point,
  globals: Float64Array,
  precision: Float64Array,
  means?: Float64Array,
): Point {
  const first = globals.length - Math.sqrt(precision.length);
  const misses = globals.slice(first).map((offset, site) => offset - (means?.[site] ?? 0));
  const pulls = product(precision, misses, 1);
  return {
    base: base - dot(misses, pulls) / 2,
    gradient: gradient.map((slope, k) => (k < first ? slope : slope - pulls[k - first])),
  };
}
