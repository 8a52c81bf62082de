/**
 * Tails whose shape is shared among neighbours: each site's maximises the sum of their profile likelihoods,
 * as if they were independent (Buishand 1991). They are not, so errors come from the scores of blocks of time,
 * summed over the neighbours (Chandler and Bate 2007).
 */
import type { Steps } from '../../jobs/steps';
import { clamp } from '../../math/summary';
import type { Extremes } from './extremes';
import { fitAtShape, peakOf, scoresOf, SHAPES, writeProfile } from './likelihood';
import type { Pool } from './pooling';
import { type UncertainTail } from './tail';
import type { Timeline } from './timeline';

export interface SiteTail extends UncertainTail {
  /** Whether the shape is the least or the greatest that is allowed. */
  atEdge: boolean;
}

/** No real tail keeps one shape from the threshold upward, or across a window. More sites do not lessen that error. */
const SHAPE_DOUBT = 0.015;

/** Sites between two pauses. */
const ROUND = 64;

/** The profile likelihood, and then the numbers of sites and of values. */
const CHANNELS = SHAPES.length + 2;

/**
 * A shared shape is drawn towards 0 by a normal prior of this standard deviation, much as by Martins and Stedinger (2000).
 * Without it, a short record of sites that agree often gives absurd ones. Alone, a site keeps its plain maximum likelihood fit.
 */
const SHAPE_PRIOR = 0.2;

/** A site's tail at a given shape. */
interface Own {
  tail: UncertainTail;
  /** Of the log scale and the log rate, by the shape. */
  slopes: [number, number];
}

/** What a site's neighbourhood says of the shape. */
interface Shared {
  shape: number;
  information: number;
  alone: boolean;
  atEdge: boolean;
}

/** Fills in the shifts that a site would have if its shape were known, and writes each block's score for the shape, then their sum of squares. */
function fitOwn(
  extremes: Extremes,
  shape: number,
  { blockOf, blocks }: Timeline,
  out: Float64Array,
): Own {
  const { origin, peaks, steps } = extremes;
  const fit = fitAtShape(extremes, shape);
  const near = fitAtShape(extremes, shape + 1e-3, fit.logScale);
  const slopes: Own['slopes'] = [
    1e3 * (near.logScale - fit.logScale),
    peaks ? 0 : 1e3 * Math.log(near.rate / fit.rate),
  ];
  const [scores, shifts] = [scoresOf(extremes, shape, fit), new Float32Array(3 * (blocks + 1))];
  const efficient = (i: number): number =>
    scores[3 * i + 1] + slopes[0] * scores[3 * i] + slopes[1] * scores[3 * i + 2];
  const centre = steps.reduce((sum, _, i) => sum + efficient(i), 0) / steps.length;
  steps.forEach((t, i) => {
    const byScale = (scores[3 * i] + fit.rateSlope * scores[3 * i + 2]) / fit.information;
    shifts[3 * blockOf[t]] += byScale;
    shifts[3 * blockOf[t] + 2] += scores[3 * i + 2] / steps.length + fit.rateSlope * byScale;
    out[blockOf[t]] += efficient(i) - centre;
  });
  let squares = 0;
  for (let b = 0; b < blocks; b++) {
    squares += shifts[3 * b] ** 2;
    out[blocks] += out[b] ** 2;
  }
  // A record that happens to lack large values has small scores, and is no more exact for that.
  const widening = Math.max(1, 1 / Math.sqrt(squares * fit.information));
  shifts.forEach((shift, k) => (shifts[k] = widening * shift));
  peaks?.shifts.forEach((shift, b) => (shifts[3 * b + 2] = shift));
  return {
    slopes,
    tail: {
      origin,
      shape,
      scale: Math.exp(fit.logScale),
      rate: peaks?.rate ?? fit.rate,
      shifts,
    },
  };
}

/** From the sums of the neighbours' `CHANNELS`. */
function sharedFrom(sums: Float64Array, { peaks }: Extremes): Shared {
  const { shape, information, atEdge } = peakOf(sums.subarray(0, SHAPES.length));
  const [sites, values] = sums.subarray(SHAPES.length);
  // Each site's own scale takes up some of the spread, which lowers the shape. Pooling would leave that bias standing alone.
  const bias = peaks ? (sites - 1) / values : 0;
  // At an edge the likelihood may have no bend, and where the largest value happens to be small it has too much.
  const expected = ((peaks ? 1 : 2) * values) / (1 + shape) ** 2;
  return {
    shape: shape + bias,
    information: clamp(information, values / 4, expected),
    alone: sites === 1,
    atEdge,
  };
}

/** `scores` are the neighbourhood's, as `fitOwn` writes them. */
function finish(
  extremes: Extremes,
  timeline: Timeline,
  { shape, information, alone, atEdge }: Shared,
  scores: Float64Array,
): SiteTail {
  const { blocks } = timeline;
  // The scores say how far the sites agree. Their size is taken to be no less than the likelihood's own.
  const unit = Math.max(1, Math.sqrt(information / scores[blocks])) / information;
  const variance = scores.subarray(0, blocks).reduce((sum, score) => sum + (unit * score) ** 2, 0);
  const kept = alone ? 1 : SHAPE_PRIOR ** 2 / (SHAPE_PRIOR ** 2 + variance);
  const { tail, slopes } = fitOwn(extremes, kept * shape, timeline, new Float64Array(blocks + 1));
  for (let b = 0; b <= blocks; b++) {
    const shift = b < blocks ? Math.sqrt(kept) * unit * scores[b] : SHAPE_DOUBT;
    tail.shifts[3 * b] += slopes[0] * shift;
    tail.shifts[3 * b + 1] = shift;
    tail.shifts[3 * b + 2] += slopes[1] * shift;
  }
  return { ...tail, atEdge: atEdge && kept > 0.9 };
}

/** Sites without extremes get no tail. Each has a shift for every block of time, and one for the doubt about its shape. */
export function* fitTails(
  all: readonly (Extremes | undefined)[],
  timeline: Timeline,
  pool: Pool,
): Steps<(SiteTail | undefined)[]> {
  const usable = all.flatMap((extremes, site) => (extremes ? { extremes, site } : []));
  const profiles = new Float64Array(all.length * CHANNELS);
  for (const [done, { extremes, site }] of usable.entries()) {
    if (done % ROUND === 0) yield;
    writeProfile(extremes, profiles.subarray(site * CHANNELS, site * CHANNELS + SHAPES.length));
    profiles.set([1, extremes.values.length], site * CHANNELS + SHAPES.length);
  }

  const width = timeline.blocks + 1;
  const [sumProfiles, profile, scores] = [
    pool(profiles, CHANNELS),
    new Float64Array(CHANNELS),
    new Float64Array(all.length * width),
  ];
  const shared: Shared[] = [];
  for (const [k, { extremes, site }] of usable.entries()) {
    if (k % ROUND === 0) yield;
    sumProfiles(site, profile);
    shared.push(sharedFrom(profile, extremes));
    fitOwn(extremes, shared[k].shape, timeline, scores.subarray(site * width, (site + 1) * width));
  }

  const [sumScores, pooled] = [pool(scores, width), new Float64Array(width)];
  const tails = all.map((): SiteTail | undefined => undefined);
  for (const [k, { extremes, site }] of usable.entries()) {
    if (k % ROUND === 0) yield;
    sumScores(site, pooled);
    tails[site] = finish(extremes, timeline, shared[k], pooled);
  }
  return tails;
}
