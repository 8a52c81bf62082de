/** Mixtures of multivariate t distributions, fitted to weighted points as proposals (Cappé et al. 2008). Matrices are by rows. */
import gammaln from '@stdlib/math-base-special-gammaln';
import { type CholeskyFactor, pivotedCholesky, rowTimes, solve } from '../../math/cholesky';
import type { Random } from '../../math/random';

/** Tails heavier than the posterior's keep importance weights bounded. */
const FREEDOM = 6;

/** A component's covariance is pulled towards the pooled one, as if by this many points. */
const SHRINKAGE = 12;
const EM_STEPS = 10;

export interface Component {
  share: number;
  centre: Float64Array;
  factor: CholeskyFactor;
  precision: Float64Array;
  /** The share times the density at the centre. */
  peak: number;
}

export type Mixture = Component[];

export interface Weighted {
  point: Float64Array;
  /** Weights sum to the effective number of points. */
  weight: number;
}

export function componentOf(
  share: number,
  centre: Float64Array,
  scale: (i: number, j: number) => number,
): Component {
  const size = centre.length;
  // The ridge keeps full rank, however few the points.
  const factor = pivotedCholesky(size, (i, j) => scale(i, j) + (i === j ? 1e-8 : 0));
  const precision = new Float64Array(size * size);
  let logPeak =
    gammaln((FREEDOM + size) / 2) - gammaln(FREEDOM / 2) - (size / 2) * Math.log(FREEDOM * Math.PI);
  for (let i = 0; i < size; i++) {
    const unit = centre.map((_, j) => Number(i === j));
    precision.set(solve(factor, unit), i * size);
    logPeak -= Math.log(factor.lower[i * size + i]);
  }
  return { share, centre, factor, precision, peak: share * Math.exp(logPeak) };
}

function heightOf({ centre, precision, peak }: Component, point: Float64Array): number {
  const size = centre.length;
  let distance = 0;
  for (let i = 0; i < size; i++) {
    let row = 0;
    for (let j = 0; j < size; j++) row += precision[i * size + j] * (point[j] - centre[j]);
    distance += row * (point[i] - centre[i]);
  }
  return peak * (1 + distance / FREEDOM) ** (-(FREEDOM + size) / 2);
}

export const mixtureDensity = (mixture: Mixture, point: Float64Array): number =>
  mixture.reduce((sum, component) => sum + heightOf(component, point), 0);

/** One of the items, with a chance in proportion to its weight. */
export function pickBy<Item>(
  items: readonly Item[],
  weightOf: (item: Item) => number,
  random: Random,
): Item {
  const weights = items.map(weightOf);
  let left = random.uniform() * weights.reduce((a, b) => a + b);
  return items.find((_, i) => (left -= weights[i]) <= 0) ?? items[items.length - 1];
}

/** `from`, plus `stretch` times a normal step in the shape of a component. */
export function stepFrom(
  from: Float64Array,
  { factor }: Component,
  stretch: number,
  random: Random,
): Float64Array {
  const [point, noise] = [from.slice(), from.map(() => random.normal())];
  factor.order.forEach((i, k) => (point[i] += stretch * rowTimes(factor, k, noise)));
  return point;
}

export function drawFromMixture(mixture: Mixture, random: Random): Float64Array {
  const component = pickBy(mixture, ({ share }) => share, random);
  let chiSquare = 0;
  for (let i = 0; i < FREEDOM; i++) chiSquare += random.normal() ** 2;
  return stepFrom(component.centre, component, Math.sqrt(FREEDOM / chiSquare), random);
}

/** `memberships` has, for each point, its share in each component. */
function refit(points: Weighted[], memberships: number[][]): Mixture {
  const size = points[0].point.length;
  const groups = memberships[0].flatMap((_, k) => {
    const [centre, scatter] = [new Float64Array(size), new Float64Array(size * size)];
    const weights = points.map(({ weight }, n) => weight * memberships[n][k]);
    const count = weights.reduce((a, b) => a + b);
    if (!(count > 0.5)) return [];
    points.forEach(({ point }, n) => {
      for (let i = 0; i < size; i++) centre[i] += (weights[n] * point[i]) / count;
    });
    points.forEach(({ point }, n) => {
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++)
          scatter[i * size + j] += weights[n] * (point[i] - centre[i]) * (point[j] - centre[j]);
    });
    return { count, centre, scatter };
  });
  const total = groups.reduce((sum, { count }) => sum + count, 0);
  const pooled = (at: number): number =>
    groups.reduce((sum, { scatter }) => sum + scatter[at], 0) / total;
  return groups.map(({ count, centre, scatter }) =>
    componentOf(
      count / total,
      centre,
      (i, j) => (scatter[i * size + j] + SHRINKAGE * pooled(i * size + j)) / (count + SHRINKAGE),
    ),
  );
}

/** By EM from seeds that are far apart, as in k-means++. It has at most `components`. */
export function fitMixture(points: Weighted[], components: number, random: Random): Mixture {
  const seeds = [pickBy(points, ({ weight }) => weight, random).point];
  const distancesOf = (point: Float64Array): number[] =>
    seeds.map((seed) => seed.reduce((sum, value, i) => sum + (value - point[i]) ** 2, 0));
  while (seeds.length < components)
    seeds.push(
      pickBy(points, ({ point, weight }) => weight * Math.min(...distancesOf(point)), random).point,
    );
  let mixture = refit(
    points,
    points.map(({ point }) => {
      const distances = distancesOf(point);
      return seeds.map((_, k) => Number(k === distances.indexOf(Math.min(...distances))));
    }),
  );
  for (let step = 0; step < EM_STEPS && mixture.length > 1; step++) {
    const memberships = points.map(({ point }) => {
      const heights = mixture.map((component) => heightOf(component, point));
      const sum = heights.reduce((a, b) => a + b);
      return heights.map((height) => height / sum);
    });
    mixture = refit(points, memberships);
  }
  return mixture;
}
