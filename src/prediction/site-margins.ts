/**
 * Margins from each gauge's whole record: its own quantiles up to a threshold, and above that its mean excess, with one
 * generalised Pareto shape for all by L-moments (Hosking and Wallis 1997). Resamples say how sure they are.
 */
import digamma from '@stdlib/math-base-special-digamma';
import type { Pause } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { resampleIndices } from '../math/resampling';
import { clamp, countBelow, mean, sum } from '../math/summary';
import { dryShares, type Gauges, quantileIn, sortedRecords } from './gauges';
import { type Knots, knotsBetween, shapeByMoments } from './margin';

export interface SiteMargins {
  /** By knot and then by gauge. The last are the thresholds. */
  quantiles: Float64Array[];
  /** By gauge: the log of its mean excess. */
  logMeans: Float64Array;
  shape: number;
}

export interface RecordMargins {
  knots: Knots;
  estimate: SiteMargins;
  /** Centred on the estimate. */
  resamples: SiteMargins[];
}

const [KNOTS, LOWEST_LEVEL] = [24, 0.002];
/** A gauge's mean excess is pulled towards that of all by this many values. */
const PRIOR_EXCESSES = 1;
/** Beyond this, a tail has hardly a mean. */
const MOST_SHAPE = 0.9;

/** Each gauge's values ascend. */
function marginsFrom(sorted: Float64Array[], { count, levelAt }: Knots): SiteMargins {
  const quantiles = Array.from({ length: count }, (_, knot) =>
    Float64Array.from(sorted, (own) => quantileIn(own, levelAt(knot))),
  );
  let [ratios, weights] = [0, 0];
  const excesses = sorted.map((own, site) => {
    const threshold = quantiles[count - 1][site];
    const above = own.subarray(countBelow(own, threshold, true)).map((value) => value - threshold);
    const [{ length }, total] = [above, sum(above)];
    if (length > 2) {
      const moment = above.reduce((part, own, k) => part + own * ((2 * k) / (length - 1) - 1), 0);
      ratios += (length * moment) / total;
      weights += length;
    }
    return { length, total };
  });
  const usual =
    mean(excesses.map(({ total }) => total)) / mean(excesses.map(({ length }) => length));
  return {
    quantiles,
    // The digamma function makes the log unbiased where excesses are exponential.
    logMeans: Float64Array.from(
      excesses,
      ({ length, total }) =>
        Math.log(total + PRIOR_EXCESSES * usual) - digamma(length + PRIOR_EXCESSES),
    ),
    shape: clamp(shapeByMoments(ratios / weights) || 0, -MOST_SHAPE, MOST_SHAPE),
  };
}

/** Runs of days are resampled whole, for all gauges at once, so errors that they share are kept. */
const [RUNS, RESAMPLES] = [30, 30];

/** A gauge that a resample misses keeps its own record. */
async function resampled(
  gauges: Gauges,
  knots: Knots,
  seed: number,
  pause: Pause,
): Promise<SiteMargins[]> {
  const [{ count, values }, own, all] = [gauges, sortedRecords(gauges), [] as SiteMargins[]];
  // Each day's place in its gauge's order saves sorting every resample.
  const places = new Int32Array(values.length).fill(-1);
  for (const [site, sorted] of own.entries()) {
    await pause();
    for (let at = site * count; at < (site + 1) * count; at++)
      if (!Number.isNaN(values[at])) places[at] = countBelow(sorted, values[at]);
  }
  for (let b = 0; b < RESAMPLES; b++) {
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
    all.push(marginsFrom(drawn, knots));
  }
  return all;
}

/** Resamples of a short tail are biased and few, so each one's distance from their mean is put on both sides of the estimate. */
function reflected(estimate: SiteMargins, resamples: SiteMargins[]): SiteMargins[] {
  function around(of: (margins: SiteMargins) => ArrayLike<number>): Float64Array[] {
    const own = Float64Array.from(of(estimate));
    const means = own.map((_, k) => mean(resamples.map((one) => of(one)[k])));
    return resamples.flatMap((one) =>
      [1, -1].map((sign) => own.map((value, k) => value + sign * (of(one)[k] - means[k]))),
    );
  }
  const byKnot = estimate.quantiles.map((_, knot) => around(({ quantiles }) => quantiles[knot]));
  const shapes = around(({ shape }) => [shape]);
  return around(({ logMeans }) => logMeans).map((logMeans, b) => ({
    quantiles: byKnot.map((all) => all[b]),
    logMeans,
    shape: clamp(shapes[b][0], -MOST_SHAPE, MOST_SHAPE),
  }));
}

export async function recordMargins(
  gauges: Gauges,
  tau: number,
  seed: number,
  pause: Pause,
): Promise<RecordMargins> {
  // Knots begin where the wettest gauge is still dry.
  const knots = knotsBetween(
    Math.max(LOWEST_LEVEL, 0.98 * Math.min(...dryShares(gauges))),
    tau,
    KNOTS,
  );
  const estimate = marginsFrom(sortedRecords(gauges), knots);
  const resamples = reflected(estimate, await resampled(gauges, knots, seed, pause));
  return { knots, estimate, resamples };
}
