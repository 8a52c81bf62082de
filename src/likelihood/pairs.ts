/** A window's pairs of sites within a distance, sorted by lag and by which of the two exceed. */
import type { Exceedances } from '../data/exceedances';

export interface LagPairs {
  dx: number;
  dy: number;
  /** (t, first value, second value) for each pair that exceeds together. */
  both: Float64Array;
  /** (t, value) for each pair in which one exceeds. */
  one: Float64Array;
  /** Per field, the pairs in which neither does. */
  none: Float64Array;
}

/** `transform` takes unit exponential values to the scale on which they are stored. */
export function collectPairs(
  data: Exceedances,
  maxDistance: number,
  transform: (x: number) => number,
): LagPairs[] {
  const { width, height, count, sites } = data;
  const threshold = -Math.log1p(-data.tau);
  // NaN where missing, and −∞ where censored.
  const series = sites.map(({ problem, observed, times, excesses }) => {
    const values = new Float64Array(count).fill(problem ? NaN : -Infinity);
    observed?.forEach((flag, t) => flag || (values[t] = NaN));
    times.forEach((t, i) => (values[t] = transform(threshold + excesses[i])));
    return values;
  });

  const atLag = (dx: number, dy: number): LagPairs => {
    const both: number[] = [];
    const one: number[] = [];
    const none = new Float64Array(count);
    for (let y = 0; y + dy < height; y++) {
      for (let x = Math.max(0, -dx); x < Math.min(width, width - dx); x++) {
        const [first, second] = [series[y * width + x], series[(y + dy) * width + x + dx]];
        for (let t = 0; t < count; t++) {
          const larger = Math.max(first[t], second[t]);
          if (larger === -Infinity) none[t]++;
          else if (first[t] + second[t] > -Infinity) both.push(t, first[t], second[t]);
          else if (!Number.isNaN(larger)) one.push(t, larger);
        }
      }
    }
    return { dx, dy, both: Float64Array.from(both), one: Float64Array.from(one), none };
  };

  const lags: LagPairs[] = [];
  for (let dy = 0; dy < height; dy++) {
    for (let dx = dy === 0 ? 1 : 1 - width; dx < width; dx++) {
      if (Math.hypot(dx, dy) <= maxDistance + 1e-9) lags.push(atLag(dx, dy));
    }
  }
  return lags;
}
