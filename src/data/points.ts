/** Sites on a plane, and the pairs that they form. */
import { quantile } from '../math/summary';
import type { Fields } from './fields';

/** x is eastward and y northward, in one unit. */
export interface Points {
  x: Float64Array;
  y: Float64Array;
}

/** Fields that are one row, with a column for each point. */
export interface Scattered {
  fields: Fields;
  points: Points;
}

export interface Pair {
  first: number;
  second: number;
  dx: number;
  dy: number;
  distance: number;
}

export const distanceBetween = ({ x, y }: Points, i: number, j: number): number =>
  Math.sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2);

/** Every pair, nearest first. They are made on demand, since 500 sites have over 100,000. */
export function pairsByDistance(points: Points): { count: number; at: (place: number) => Pair } {
  const { x, y } = points;
  const count = (x.length * (x.length - 1)) / 2;
  // One number holds both, so that the sort needs no comparator.
  const [keys, slots] = [new Float64Array(count), x.length ** 2];
  const reach = Math.hypot(...[x, y].map((axis) => Math.max(...axis) - Math.min(...axis)));
  for (let i = 0, k = 0; i < x.length; i++) {
    for (let j = i + 1; j < x.length; j++)
      keys[k++] =
        Math.round((1e8 * distanceBetween(points, i, j)) / reach) * slots + i * x.length + j;
  }
  keys.sort();
  return {
    count,
    at(place): Pair {
      const slot = keys[place] % slots;
      const [first, second] = [Math.floor(slot / x.length), slot % x.length];
      const [dx, dy] = [x[second] - x[first], y[second] - y[first]];
      return { first, second, dx, dy, distance: Math.sqrt(dx * dx + dy * dy) };
    },
  };
}

/** At most `most` pairs, nearest first. */
export function nearestPairs(points: Points, most: number): Pair[] {
  const { count, at } = pairsByDistance(points);
  return Array.from({ length: Math.min(count, most) }, (_, place) => at(place));
}

/**
 * What stands in for a grid's cell: a quarter of the geometric mean of the median distance to a
 * nearest neighbour and the median distance between any two. Cells of a 30 × 30 grid have spacing 1.
 */
export function spacingOf(points: Points): number {
  const { length } = points.x;
  const nearest = new Float64Array(length).fill(Infinity);
  const all = new Float64Array((length * (length - 1)) / 2);
  for (let i = 0, k = 0; i < length; i++) {
    for (let j = i + 1; j < length; j++) {
      const distance = (all[k++] = distanceBetween(points, i, j));
      nearest[i] = Math.min(nearest[i], distance);
      nearest[j] = Math.min(nearest[j], distance);
    }
  }
  return Math.sqrt(quantile(nearest, 0.5) * quantile(all, 0.5)) / 4;
}

export const scaled = ({ x, y }: Points, factor: number): Points => ({
  x: x.map((value) => value * factor),
  y: y.map((value) => value * factor),
});

export const takePoints = ({ x, y }: Points, sites: readonly number[]): Points => ({
  x: Float64Array.from(sites, (site) => x[site]),
  y: Float64Array.from(sites, (site) => y[site]),
});

/** `count` sites that cover the rest: each is the farthest from those before. */
export function spreadSites(points: Points, count: number): number[] {
  const gaps = points.x.map(() => Infinity);
  const chosen = [0];
  while (chosen.length < Math.min(count, gaps.length)) {
    const last = chosen[chosen.length - 1];
    let farthest = 0;
    for (let i = 0; i < gaps.length; i++) {
      gaps[i] = Math.min(gaps[i], distanceBetween(points, i, last));
      if (gaps[i] > gaps[farthest]) farthest = i;
    }
    chosen.push(farthest);
  }
  return chosen.sort((a, b) => a - b);
}

/** `count` compact groups of nearly equal size, by cutting across the longer side again and again. */
export function compactGroups(
  points: Points,
  count: number,
  sites: number[] = [...points.x.keys()],
): number[][] {
  if (count <= 1) return [sites];
  const span = (axis: Float64Array): number =>
    Math.max(...sites.map((i) => axis[i])) - Math.min(...sites.map((i) => axis[i]));
  const [along, across] =
    span(points.x) >= span(points.y) ? [points.x, points.y] : [points.y, points.x];
  const sorted = sites.toSorted((a, b) => along[a] - along[b] || across[a] - across[b]);
  const cut = Math.round((sites.length * (count >> 1)) / count);
  return [
    ...compactGroups(points, count >> 1, sorted.slice(0, cut)),
    ...compactGroups(points, count - (count >> 1), sorted.slice(cut)),
  ];
}
