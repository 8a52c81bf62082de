/**
 * Margins from each gauge's whole record: its own quantiles up to a threshold, and above that a generalised Pareto
 * tail by L-moments, with one shape for all (Hosking and Wallis 1997). Surfaces carry them to new places.
 */
import type { Pause } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { resampleIndices } from '../math/resampling';
import { clamp, countBelow, mean, standardDeviation, centred } from '../math/summary';
import { grown, reduced } from '../math/tail-shape';
import { type Gauges, type Places, type Readings, sortedRecords } from './gauges';
import type { Margin } from './member';
import { fieldAt, surfacesOf } from './surface';

export interface SiteMargins {
  /** Rising, up to that of the threshold. */
  levels: number[];
  /** By level and then by gauge. */
  quantiles: Float64Array[];
  logScales: Float64Array;
  shape: number;
}

/** The share of values at the floor, at the gauge that has most. */
export const driestShare = (gauges: Gauges): number =>
  Math.max(
    ...sortedRecords(gauges).map((sorted) => countBelow(sorted, gauges.wet) / sorted.length),
  );

/** With the r-th of n values at (r − ½)/n. */
export function quantileIn(sorted: Float64Array, level: number): number {
  const position = clamp(level * sorted.length - 0.5, 0, sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** As shares of the threshold's level. They crowd at the top, where a dry record begins to rise. */
const STEPS = [
  0.002, 0.02, 0.06, 0.12, 0.2, 0.3, 0.4, 0.5, 0.58, 0.66, 0.73, 0.8, 0.86, 0.91, 0.96, 1,
];
/** A gauge's mean excess is pulled towards that of all by this many values. */
const PRIOR_EXCESSES = 1;

/** Each gauge's values ascend. */
function marginsFrom(sorted: Float64Array[], tau: number): SiteMargins {
  const levels = STEPS.map((step) => step * tau);
  const quantiles = levels.map((level) =>
    Float64Array.from(sorted, (own) => quantileIn(own, level)),
  );
  let [ratios, weights] = [0, 0];
  const excesses = sorted.map((own, site) => {
    const threshold = quantiles[levels.length - 1][site];
    const above = own.subarray(countBelow(own, threshold, true)).map((value) => value - threshold);
    const [{ length }, total] = [above, above.reduce((a, b) => a + b, 0)];
    if (length > 2) {
      ratios +=
        (length *
          above.reduce((sum, excess, k) => sum + excess * ((2 * k) / (length - 1) - 1), 0)) /
        total;
      weights += length;
    }
    return { length, total };
  });
  const shape = clamp(2 - weights / ratios || 0, -0.49, 0.49);
  const usual =
    mean(excesses.map(({ total }) => total)) / mean(excesses.map(({ length }) => length));
  const logScales = Float64Array.from(excesses, ({ length, total }) =>
    Math.log(((1 - shape) * (total + PRIOR_EXCESSES * usual)) / (length + PRIOR_EXCESSES)),
  );
  return { levels, quantiles, logScales, shape };
}

/** Runs of days are resampled whole, for all gauges at once, so errors that they share are kept. */
const RUNS = 30;

/** Of resamples of the record. A gauge that a resample misses keeps its own. */
export async function resampledMargins(
  gauges: Gauges,
  tau: number,
  resamples: number,
  seed: number,
  pause: Pause,
): Promise<SiteMargins[]> {
  const [{ count, values }, own, all] = [gauges, sortedRecords(gauges), [] as SiteMargins[]];
  // Each day's place in its gauge's order saves sorting every resample.
  const places = Int32Array.from(values, (value, at) =>
    Number.isNaN(value) ? -1 : countBelow(own[Math.floor(at / count)], value),
  );
  for (let b = 0; b < resamples; b++) {
    await pause();
    const days = resampleIndices(count, Math.ceil(count / RUNS), new Random(seed, 'margins', b));
    const drawn = own.map((sorted, site) => {
      const [repeats, result] = [new Int32Array(sorted.length), new Float64Array(count)];
      for (let t = 0; t < count; t++) {
        const place = places[site * count + days[t]];
        if (place >= 0) repeats[place]++;
      }
      let length = 0;
      for (let k = 0; k < sorted.length; k++)
        for (let left = repeats[k]; left > 0; left--) result[length++] = sorted[k];
      return length > 0 ? result.subarray(0, length) : sorted;
    });
    all.push(marginsFrom(drawn, tau));
  }
  return all;
}

/** `quantiles` rise with `levels`, and the tail starts at the last. */
function marginFrom(
  levels: number[],
  quantiles: Float64Array,
  scale: number,
  shape: number,
): Margin {
  const last = levels.length - 1;
  const [tau, threshold] = [levels[last], quantiles[last]];
  const between = (from: ArrayLike<number>, to: ArrayLike<number>, at: number, k: number): number =>
    to[k - 1] + ((at - from[k - 1]) / (from[k] - from[k - 1])) * (to[k] - to[k - 1]);
  return {
    quantile(level): number {
      if (level >= tau) return threshold + scale * grown(Math.log((1 - tau) / (1 - level)), shape);
      const k = levels.findIndex((knot) => knot > level);
      return k === 0 ? quantiles[0] : between(levels, quantiles, level, k);
    },
    survival(value): number {
      if (value >= threshold)
        return (1 - tau) * Math.exp(-reduced((value - threshold) / scale, shape));
      const k = countBelow(quantiles, value, true);
      return k === 0 ? 1 : 1 - between(quantiles, levels, value, k);
    },
  };
}

/** A guess at how much a log scale varies between gauges. */
const USUAL_LOG_SPREAD = 0.1;

/** One draw. A wetter place tends to have the wider tail, so one `deviate` serves both. */
export function marginsAt(
  gauges: Gauges,
  { levels, quantiles, logScales, shape }: SiteMargins,
  places: Places,
  random: Random,
): Margin[] {
  const [surfaces, thresholds, deviate] = [
    surfacesOf(gauges),
    quantiles[levels.length - 1],
    random.normal(),
  ];
  const spread = standardDeviation(thresholds) || 1e-9;
  const { cell, variance } = surfaces.drawRoughness([centred(thresholds)], spread / 3, random);
  const bulk = quantiles.map((own) => {
    const roughness = { cell, variance: variance * (standardDeviation(own) / spread) ** 2 };
    const centre = mean(own);
    return fieldAt(surfaces, places, centred(own), roughness, deviate).map(
      (offset) => centre + offset,
    );
  });
  const [offsets, centre] = [centred(logScales), mean(logScales)];
  const roughness = surfaces.drawRoughness([offsets], USUAL_LOG_SPREAD, random);
  const scales = fieldAt(surfaces, places, offsets, roughness, deviate).map((offset) =>
    Math.exp(centre + offset),
  );
  return Array.from(places.x, (_, place) => {
    const own = Float64Array.from(bulk, (row) => Math.max(row[place], gauges.floor)).sort();
    return marginFrom(levels, own, scales[place], shape);
  });
}

/** Each reading's level in its gauge's record, by gauge and then by day. A dry one gets that of the wettest dry day. */
export function levelsIn(gauges: Gauges, { values, count }: Readings): Float64Array {
  const sorted = sortedRecords(gauges);
  return values.map((value, i) => {
    if (Number.isNaN(value)) return NaN;
    const own = sorted[Math.floor(i / count)];
    const upTo = countBelow(own, value, true);
    return (
      ((value < gauges.wet ? upTo : (countBelow(own, value) + upTo) / 2) + 0.5) / (own.length + 1)
    );
  });
}
