/**
 * The mean over an area also depends on ordinary values, to which no model here was fitted. So the model's rate r
 * for a mean is corrected to factor · base · (r/base)^(1/slope), by how often and how far the record's own means passed
 * the level of the base rate. What the sites' own peaks did under their tails is divided out, which leaves dependence.
 */
import type { Pause } from '../../jobs/checkpoint';
import { gradually } from '../../jobs/steps';
import { Random } from '../../math/random';
import type { Extremes } from '../margins/extremes';
import { extremesOf } from '../margins/margins';
import { rateAbove, rateOfPeriod } from '../margins/tail';
import { chanceOfReaching, outcomesOf } from './catalogue';
import type { AreaModel } from './model';
import { chanceOfRate, periodFactor, type Persistence, rateOfChance } from './persistence';
import { arealSeries, tailAt, type Weighted } from './record';
import { meanUnder, type Scale } from './scales';

export interface Calibration {
  base: number;
  factor: number;
  slope: number;
  /** The posterior standard deviation of the logs of the factor and the slope. */
  error: number;
}

/** Another that the record allows. */
export const plausibleCalibration = (fitted: Calibration, random: Random): Calibration => ({
  ...fitted,
  factor: fitted.factor * Math.exp(fitted.error * random.normal()),
  slope: fitted.slope * Math.exp(fitted.error * random.normal()),
});

export const corrected = ({ base, factor, slope }: Calibration, rate: number): number =>
  factor * base * (rate / base) ** (rate < base ? 1 / slope : 1);

/** The model's rate that is corrected to this one. */
export const uncorrected = ({ base, factor, slope }: Calibration, rate: number): number =>
  base * (rate / base / factor) ** (rate < factor * base ? slope : 1);

/** The prior standard deviation of the logs of the factor and the slope. A short record moves them little. */
const DOUBT = 0.3;
const [FIELDS, SPAN] = [4000, 8];

/** How many peaks pass the base level in a year, and their mean height above it, on the scale where that should be 1. */
function heightsOf(
  { values, origin, years }: Extremes,
  base: number,
  rateAt: (value: number) => number,
): { count: number; rate: number; height: number } {
  const heights = Array.from(values, (value) =>
    Math.min(SPAN, Math.log(base / rateAt(origin + value))),
  ).filter((height) => height > 0);
  const { length: count } = heights;
  // One more of the usual size keeps both finite.
  return {
    count,
    rate: (count + 1) / (years + 1 / base),
    height: heights.reduce((a, b) => a + b, 1) / (count + 1),
  };
}

/** `scales` are those of the area's sites, of which there should be few. */
export async function calibrate(
  model: AreaModel,
  area: Weighted,
  scales: readonly Scale[],
  persistence: Persistence,
  seed: number,
  pause: Pause,
): Promise<Calibration> {
  const [{ margins, fields }, { sites, weights }] = [model, area];
  const base = rateOfPeriod(2 * periodFactor(persistence));
  const observed = extremesOf(
    (await arealSeries(fields, area, weights, pause)).means,
    margins.timeline,
    margins.settings,
  );
  if (sites.length === 1 || observed.years === 0) return { base, factor: 1, slope: 1, error: 0 };

  const random = new Random(seed, 'calibration');
  const sample = await gradually(
    model.sampler(model.dependence, model.pointsOf(sites), random),
    pause,
  );
  const floors = weights.map(() => Math.max(1e-3, -Math.log(chanceOfRate(persistence, base)) - 2));
  const outcomes = await outcomesOf(
    sample,
    { floors, weights, span: SPAN, count: FIELDS },
    random,
    meanUnder(scales, weights),
    pause,
  );
  const ofMean = heightsOf(observed, base, (value) =>
    rateOfChance(persistence, chanceOfReaching(outcomes, value).chance),
  );
  const ofSites = sites.map((site) =>
    heightsOf(margins.extremes[site] ?? observed, base, (value) =>
      rateAbove(tailAt(margins, site), value),
    ),
  );
  const trust = DOUBT ** 2 / (DOUBT ** 2 + 1 / ofMean.count);
  const ratio = (name: 'rate' | 'height'): number =>
    (ofMean[name] / ofSites.reduce((sum, own, i) => sum + weights[i] * own[name], 0)) ** trust;
  return {
    base,
    factor: ratio('rate'),
    slope: ratio('height'),
    error: DOUBT * Math.sqrt(1 - trust),
  };
}
