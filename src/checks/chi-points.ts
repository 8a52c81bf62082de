/**
 * Empirical beside fitted χ_q = P(U₂ > q | U₁ > q) (Coles, Heffernan and Tawn 1999), for groups of
 * pairs. The empirical band is from the circular block bootstrap (Politis and Romano 1992).
 */
import { countPairs, shareIn } from '../counts/pair-counts';
import { blockLengthFor } from '../counts/persistence';
import { censorGradually, type Margins } from '../data/censor';
import type { Fields } from '../data/fields';
import { type Checkpoint, pauseIn } from '../jobs/checkpoint';
import { atOnce } from '../jobs/steps';
import { Random } from '../math/random';
import { resampleIndices } from '../math/resampling';
import { centralInterval, mean } from '../math/summary';
import { type ModelId, quickChi } from '../processes';
import { type Dependence, scaledDistance, shapeOf } from '../processes/dependence';
import type { Fit } from '../results/fit';
import type { IntervalEstimate } from '../results/row';

export interface ChiPoint {
  /** With a bootstrap band. NaN where no pair is observed. */
  empirical: IntervalEstimate;
  /** With a credible band. */
  fitted: IntervalEstimate;
}

export interface ChiCurves {
  /** Distances are in the data's unit. */
  byDistance: (ChiPoint & { direction: 'east–west' | 'north–south'; distance: number })[];
  /** Averaged over the two directions. */
  byLevel: (ChiPoint & { level: number })[];
}

export interface PairGroup {
  /** The two sites of each pair. */
  couples: number[][];
  /** Those at which the fit is evaluated, in cells. */
  lags: { dx: number; dy: number }[];
}

const RESAMPLES = 199;
const LEVELS = [
  0.8, 0.83, 0.86, 0.88, 0.9, 0.92, 0.94, 0.96, 0.97, 0.98, 0.99, 0.995, 0.998, 0.999,
];
/** Fewer exceedances per cell say nothing about a level. */
const LEAST_EXCEEDANCES = 2.5;

function withBand(estimate: number, replicates: number[]): IntervalEstimate {
  const finite = Float64Array.from(replicates).filter(Number.isFinite);
  const [lower, upper] = finite.length >= 39 ? centralInterval(finite) : [NaN, NaN];
  return { estimate, lower: Math.min(lower, estimate), upper: Math.max(upper, estimate) };
}

/** At a level, the point for some groups, which are averaged. */
export type ChiPoints = (level: number) => Promise<(groups: PairGroup[]) => ChiPoint>;

export function chiPoints(
  fields: Fields,
  fit: Fit,
  {
    model,
    margins,
    draws,
    seed,
    checkpoint,
  }: {
    model: ModelId;
    margins: Margins;
    draws: Dependence[];
    seed: number;
    checkpoint: Checkpoint;
  },
): ChiPoints {
  const blockLength = blockLengthFor(fit.row.inflation ?? 1, fields.count);
  const resamples = Array.from({ length: RESAMPLES }, (_, b) =>
    resampleIndices(fields.count, blockLength, new Random(seed, 'bootstrap', b)),
  );
  return async (level) => {
    const censored = await censorGradually(fields, level, margins, pauseIn(checkpoint, 'Counting'));
    const chi = quickChi(model, level);
    return (groups) => {
      const counts = groups.map(({ couples }) => atOnce(countPairs(censored, couples)));
      const empirical = (chosen?: Int32Array): number =>
        mean(counts.map((groupCounts) => shareIn(groupCounts, chosen)));
      const fitted = (dependence: Dependence): number =>
        mean(
          groups.map(({ lags }) =>
            mean(
              lags.map(({ dx, dy }) =>
                chi(scaledDistance(shapeOf(dependence), dx, dy), dependence),
              ),
            ),
          ),
        );
      return {
        empirical: withBand(
          empirical(),
          resamples.map((resample) => empirical(resample)),
        ),
        fitted: withBand(fitted(fit.dependence), draws.map(fitted)),
      };
    };
  };
}

export async function chiByLevel(
  points: ChiPoints,
  groups: PairGroup[],
  fields: number,
  checkpoint: Checkpoint,
): Promise<ChiCurves['byLevel']> {
  const levels = LEVELS.filter((level) => (1 - level) * fields >= LEAST_EXCEEDANCES);
  const byLevel: ChiCurves['byLevel'] = [];
  for (const level of levels) {
    await checkpoint({ phase: 'Counting', done: byLevel.length, total: levels.length });
    byLevel.push({ level, ...(await points(level))(groups) });
  }
  return byLevel;
}
