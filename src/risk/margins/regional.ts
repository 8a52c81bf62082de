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
import { shapeError, type UncertainTail } from './tail';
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

/** What one site knows at its neighbourhood's shape. */
interface Own {
  tail: SiteTail;
  /** Of the log scale and the log rate, by the shape. */
  slopes: [number, number];
  /** Of the neighbourhood, on the shape. */
  information: number;
  sites: number;
}

/** Fills in the shifts that a site would have if its shape were known, and writes each block's score for the shape, then their sum of squares. */
function fitOwn(
  extremes: Extremes,
  shape: number,
  { blockOf, blocks }: Timeline,
  out: Float64Array,
): Pick<Own, 'tail' | 'slopes'> {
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
      atEdge: false,
    },
  };
}

/** `scores` are the neighbourhood's, as `fitOwn` writes them. */
function addShapeShifts(
  { tail: { shifts }, slopes, information }: Own,
  scores: Float64Array,
): void {
  const blocks = scores.length - 1;
  // The scores say how far the sites agree. Their size is taken to be no less than the likelihood's own.
  const unit = Math.max(1, Math.sqrt(information / scores[blocks])) / information;
  for (let b = 0; b <= blocks; b++) {
    const shift = b < blocks ? unit * scores[b] : SHAPE_DOUBT;
    shifts[3 * b] += slopes[0] * shift;
    shifts[3 * b + 1] = shift;
    shifts[3 * b + 2] += slopes[1] * shift;
  }
}

/**
 * The largest values fall short of where a bounded tail ends, which lowers its shape further (Giles, Feng and Godwin 2016).
 * This takes off the bias beyond that at shape 0. Alone, a site keeps its plain maximum likelihood fit.
 */
function lengthenBoundedTail({ tail, slopes, sites }: Own): void {
  const shape = clamp(tail.shape, -0.15, 0);
  const rise =
    (1 - 1 / sites) * ((3 + shape) / ((1 + shape) * (1 + 3 * shape)) - 3) * shapeError(tail) ** 2;
  tail.shape += rise;
  tail.scale *= Math.exp(slopes[0] * rise);
  tail.rate *= Math.exp(slopes[1] * rise);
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
  const owns: Own[] = [];
  for (const { extremes, site } of usable) {
    if (owns.length % ROUND === 0) yield;
    sumProfiles(site, profile);
    const { shape, information, atEdge } = peakOf(profile.subarray(0, SHAPES.length));
    const [sites, values] = profile.subarray(SHAPES.length);
    // Each site's own scale takes up some of the spread, which lowers the shape. Pooling would leave that bias standing alone.
    const bias = ((extremes.peaks ? 1 : 0) * (sites - 1)) / values;
    const own = fitOwn(
      extremes,
      shape + bias,
      timeline,
      scores.subarray(site * width, (site + 1) * width),
    );
    own.tail.atEdge = atEdge;
    // At an edge the likelihood may have no bend, and where the largest value happens to be small it has too much.
    const expected = (values / (1 + shape) ** 2) * (extremes.peaks ? 1 : 2);
    owns.push({ ...own, sites, information: clamp(information, values / 4, expected) });
  }

  const [sumScores, pooled, tails] = [
    pool(scores, width),
    new Float64Array(width),
    all.map((): SiteTail | undefined => undefined),
  ];
  usable.forEach(({ site }, k) => {
    sumScores(site, pooled);
    addShapeShifts(owns[k], pooled);
    lengthenBoundedTail(owns[k]);
    tails[site] = owns[k].tail;
  });
  return tails;
}
