/** Means and order statistics. */

type Numbers = Float32Array | Float64Array;

export const clamp = (x: number, low: number, high: number): number =>
  Math.min(Math.max(x, low), high);

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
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
  return below + (position - index) * (above - below);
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

type Rising = (value: number) => number;

/** Interpolates at `position` among the sorted `sign` times `values`. Quick for positions near 0. */
function nearEnd(values: Numbers, position: number, sign: number, transform: Rising): number {
  const last = Math.floor(position) + 1;
  const least = new Array<number>(last + 1).fill(Infinity);
  let bound = Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = sign * values[i];
    if (value >= bound) continue;
    let place = last;
    for (; place > 0 && least[place - 1] > value; place--) least[place] = least[place - 1];
    least[place] = value;
    bound = least[last];
  }
  const inner = transform(sign * least[last]);
  return inner + (last - position) * (transform(sign * least[last - 1]) - inner);
}

/**
 * The values of rank 0.025(n + 1) from either end, which leave 2.5% outside on average; n ≥ 39.
 * The result is as if `transform` had been applied to every value first.
 */
export function centralInterval(values: Numbers, transform: Rising = Number): [number, number] {
  const position = 0.025 * (values.length + 1) - 1;
  return [nearEnd(values, position, 1, transform), nearEnd(values, position, -1, transform)];
}
