/** Means and order statistics. */

type Numbers = Float32Array | Float64Array;

export const clamp = (x: number, low: number, high: number): number =>
  Math.min(Math.max(x, low), high);

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** To first order, of a function with these `slopes`. */
export function changeBetween(slopes: Float64Array, from: Float64Array, to: Float64Array): number {
  let change = 0;
  if (from !== to) for (let k = 0; k < slopes.length; k++) change += slopes[k] * (to[k] - from[k]);
  return change;
}

export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return Math.sqrt(sum / (values.length - 1));
}

/** The value that sorting would put at `position`, by Hoare's selection. Reorders `values`. */
export function select(values: Numbers, position: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[position];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const kept = values[i];
      values[i++] = values[j];
      values[j--] = kept;
    }
    if (j < position) low = i;
    if (position < i) high = j;
  }
  return values[position];
}

/** The p-quantile, with the r-th of n values at (r − ½)/n (Hazen). Reorders `values`. */
export function quantile(values: Numbers, p: number): number {
  if (values.length === 0) return NaN;
  const position = clamp(p * values.length - 0.5, 0, values.length - 1);
  const index = Math.floor(position);
  const below = select(values, index);
  if (index === position) return below;
  let above = Infinity;
  for (let i = index + 1; i < values.length; i++) above = Math.min(above, values[i]);
  // Both may be infinite.
  return above === below ? below : below + (position - index) * (above - below);
}

/** How many of the ascending `sorted` are less than `value`, or also equal to it. */
export function countBelow(sorted: Numbers, value: number, orEqual: boolean = false): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The values of rank 0.025(n + 1) from either end, which leave 2.5% outside on average. Reorders `values`. */
export function centralInterval(values: Numbers): [number, number] {
  const tail = (0.025 * (values.length + 1) - 0.5) / values.length;
  return [quantile(values, tail), quantile(values, 1 - tail)];
}

/** A copy of at most `most` values, spread by an irrational stride, which cannot fall into step with a grid. */
export function sampleOf(values: Float32Array, most: number): Float32Array {
  if (values.length <= most) return values.slice();
  const sample = new Float32Array(most);
  for (let i = 0; i < most; i++)
    sample[i] = values[Math.floor(((i * Math.SQRT2) % 1) * values.length)];
  return sample;
}

/** At most `most` items, evenly spread. */
export const evenlyTaken = <Item>(items: Item[], most: number): Item[] =>
  items.length <= most
    ? items
    : Array.from({ length: most }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / most)]);

export function centred(values: Float64Array): Float64Array {
  const centre = mean(values);
  return values.map((value) => value - centre);
}
