/**
 * Gaussian fields on many sites, each drawn given its nearest earlier ones (Vecchia 1988), in an order that
 * goes from coarse to fine (Guinness 2018). On up to `NEIGHBOURS` + 1 sites it is exact.
 */
import type { Points } from '../data/points';
import type { Steps } from '../jobs/steps';
import { pivotedCholesky, solve } from '../math/cholesky';
import type { Random } from '../math/random';
import { type Dependence, determinant, shapeOf } from './dependence';

export const NEIGHBOURS = 30;

/** The same sites where the range is 1 in every direction. */
export function inRanges({ x, y }: Points, dependence: Dependence): Points {
  const shape = shapeOf(dependence);
  const [across, up] = [Math.sqrt(shape.yy / determinant(shape)), 1 / Math.sqrt(shape.yy)];
  return {
    x: x.map((east, i) => across * (east - (shape.xy / shape.yy) * y[i])),
    y: y.map((north) => up * north),
  };
}

export interface Ordering {
  /** The site at each place. */
  order: Int32Array;
  /** `NEIGHBOURS` earlier sites for each place, nearest first. The first places have fewer. */
  nearest: Int32Array;
}

/** Each site is the farthest from those before. */
export function* orderingOf({ x, y }: Points): Steps<Ordering> {
  const { length } = x;
  const [order, nearest] = [new Int32Array(length), new Int32Array(length * NEIGHBOURS + 1)];
  const [gaps, found] = [new Float64Array(length).fill(Infinity), new Float64Array(NEIGHBOURS + 1)];
  for (let place = 0, site = 0; place < length; place++) {
    if (place % 256 === 255) yield;
    order[place] = site;
    const [east, north, at] = [x[site], y[site], place * NEIGHBOURS];
    let [count, next, widest] = [0, 0, -1];
    gaps[site] = -1;
    for (let other = 0; other < length; other++) {
      const squared = (x[other] - east) ** 2 + (y[other] - north) ** 2;
      if (gaps[other] >= 0) {
        if (squared < gaps[other]) gaps[other] = squared;
        if (gaps[other] > widest) widest = gaps[(next = other)];
      } else if (other !== site && (count < NEIGHBOURS || squared < found[NEIGHBOURS - 1])) {
        let k = count < NEIGHBOURS ? count++ : NEIGHBOURS - 1;
        for (; k > 0 && found[k - 1] > squared; k--) {
          found[k] = found[k - 1];
          nearest[at + k] = nearest[at + k - 1];
        }
        found[k] = squared;
        nearest[at + k] = other;
      }
    }
    site = next;
  }
  return { order, nearest };
}

/** Keeps the equations of a very smooth field solvable. */
const JITTER = 1e-7;

/** By distance: a correlation, or the semivariogram of a field that is 0 at the first site. */
export type Structure =
  { correlation: (distance: number) => number } | { variogram: (distance: number) => number };

/** Writes the kriging weights of `given`, and returns the variance that they leave. */
function krige(
  { x, y }: Points,
  structure: Structure,
  site: number,
  given: Int32Array,
  weights: Float64Array,
): number {
  const apart = (i: number, j: number): number =>
    Math.sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2);
  const anchored = 'variogram' in structure;
  if (given.length === 0) return anchored ? 0 : 1;
  // Without a variance, the field is measured from the nearest site.
  const sites = [...given.subarray(Number(anchored)), site];
  const fromAnchor = anchored
    ? sites.map((other) => structure.variogram(apart(other, given[0])))
    : [];
  const covariance = (i: number, j: number): number =>
    (anchored
      ? fromAnchor[i] + fromAnchor[j] - structure.variogram(apart(sites[i], sites[j]))
      : structure.correlation(apart(sites[i], sites[j]))) * (i === j ? 1 + JITTER : 1);
  const last = sites.length - 1;
  const towards = new Float64Array(last).map((_, i) => covariance(i, last));
  const solved = last > 0 ? solve(pivotedCholesky(last, covariance), towards) : towards;
  weights.set(solved, Number(anchored));
  if (anchored) weights[0] = solved.reduce((rest, weight) => rest - weight, 1);
  return solved.reduce((rest, weight, i) => rest - weight * towards[i], covariance(last, last));
}

/** Writes one field, by site. */
export type FieldDrawer = (random: Random, out: Float64Array) => void;

export function* vecchiaDrawer(
  points: Points,
  { order, nearest }: Ordering,
  structure: Structure,
): Steps<FieldDrawer> {
  const { length } = order;
  const [weights, spreads] = [new Float64Array(length * NEIGHBOURS), new Float64Array(length)];
  for (let place = 0; place < length; place++) {
    if (place % 256 === 255) yield;
    const at = place * NEIGHBOURS;
    const variance = krige(
      points,
      structure,
      order[place],
      nearest.subarray(at, at + Math.min(place, NEIGHBOURS)),
      weights.subarray(at),
    );
    spreads[place] = Math.sqrt(Math.max(0, variance));
  }
  return (random, out) => {
    for (let place = 0, at = 0; place < length; place++, at += NEIGHBOURS) {
      let sum = spreads[place] * random.normal();
      for (let k = at, end = at + Math.min(place, NEIGHBOURS); k < end; k++)
        sum += weights[k] * out[nearest[k]];
      out[order[place]] = sum;
    }
  };
}
