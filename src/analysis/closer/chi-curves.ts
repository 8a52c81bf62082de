/** Empirical against fitted χ_q, by distance at q = τ and by level at the chosen lag. */
import { censor } from '../../data/censor';
import type { Exceedances, Site } from '../../data/exceedances';
import { Random } from '../../math/random';
import { centralInterval, mean } from '../../math/summary';
import { PROCESSES } from '../../processes';
import { type Dependence, scaledDistance, shapeOf } from '../../processes/dependence';
import { blockLengthFor } from '../persistence';
import { resampleIndices } from '../resamples';
import { type Banded, fitOf, type Look, plausibleDraws } from './look';

export interface ChiPoint {
  /** With a bootstrap band. NaN where no pair is observed. */
  empirical: Banded;
  /** With a credible band. */
  fitted: Banded;
}

export interface ChiCurves {
  /** Distances are in the grid's unit. */
  byDistance: (ChiPoint & { direction: 'east–west' | 'north–south'; distance: number })[];
  /** Averaged over the two grid axes. */
  byLevel: (ChiPoint & { level: number })[];
}

type Lag = [dx: number, dy: number];

/** For each field, the exceedances whose partner is observed, and those whose partner exceeds. */
interface Counts {
  trials: Float64Array;
  joint: Float64Array;
}

function countPairs({ width, height, count, sites }: Exceedances, [dx, dy]: Lag): Counts {
  const [trials, joint] = [new Float64Array(count), new Float64Array(count)];
  const countFrom = ({ times }: Site, { observed, times: others }: Site): void => {
    for (let i = 0, j = 0; i < times.length; i++) {
      const t = times[i];
      while (j < others.length && others[j] < t) j++;
      trials[t] += observed ? observed[t] : 1;
      joint[t] += Number(others[j] === t);
    }
  };
  for (let y = 0; y + dy < height; y++) {
    for (let x = 0; x + dx < width; x++) {
      const [first, second] = [sites[y * width + x], sites[(y + dy) * width + x + dx]];
      if (first.problem || second.problem) continue;
      countFrom(first, second);
      countFrom(second, first);
    }
  }
  return { trials, joint };
}

function shareIn({ trials, joint }: Counts, chosen: Int32Array): number {
  let [tried, hit] = [0, 0];
  for (const t of chosen) {
    tried += trials[t];
    hit += joint[t];
  }
  return hit / tried;
}

const RESAMPLES = 199;
const MOST_LAGS = 12;
const LEVELS = [
  0.8, 0.83, 0.86, 0.88, 0.9, 0.92, 0.94, 0.96, 0.97, 0.98, 0.99, 0.995, 0.998, 0.999,
];
/** Fewer exceedances per cell say nothing about a level. */
const LEAST_EXCEEDANCES = 2.5;

function banded(estimate: number, replicates: number[]): Banded {
  const finite = Float64Array.from(replicates).filter(Number.isFinite);
  const [lower, upper] = finite.length >= 39 ? centralInterval(finite) : [NaN, NaN];
  return { estimate, lower: Math.min(lower, estimate), upper: Math.max(upper, estimate) };
}

export async function chiCurves(look: Look): Promise<ChiCurves> {
  const { fields, cell } = look.region;
  const { model, tau, lag } = look.settings;
  const fit = await fitOf(look);
  const draws = plausibleDraws(look, fit);
  const everyField = new Int32Array(fields.count).map((_, t) => t);
  const blockLength = blockLengthFor(fit.row.inflation ?? 1, fields.count);
  const resamples = Array.from({ length: RESAMPLES }, (_, b) =>
    resampleIndices(fields.count, blockLength, new Random(look.seed, 'bootstrap', b)),
  );
  const process = PROCESSES[model];

  /** Points at this level, each averaged over some lags. */
  function pointsAt(level: number): (lags: Lag[]) => ChiPoint {
    const censored = censor(fields, level, process.regional ? 'ranks' : look.settings.margins);
    const chi = (process.tabulated ?? process).chiAt(level);
    return (lags) => {
      const counts = lags.map((own) => countPairs(censored, own));
      const empirical = (chosen: Int32Array): number =>
        mean(counts.map((own) => shareIn(own, chosen)));
      const fitted = (own: Dependence): number =>
        mean(lags.map(([dx, dy]) => chi(scaledDistance(shapeOf(own), dx, dy), own)));
      return {
        empirical: banded(empirical(everyField), resamples.map(empirical)),
        fitted: banded(fitted(fit.dependence), draws.map(fitted)),
      };
    };
  }

  const lagsWithin = (length: number): number[] => {
    const step = Math.ceil((length - 1) / MOST_LAGS / 2);
    return Array.from({ length: Math.min(MOST_LAGS, length - 1) }, (_, i) => 1 + i * step);
  };
  const atTau = pointsAt(tau);
  const byDistance: ChiCurves['byDistance'] = [
    ...lagsWithin(fields.width).map((h) => ({
      direction: 'east–west' as const,
      distance: h * cell.east,
      ...atTau([[h, 0]]),
    })),
    ...lagsWithin(fields.height).map((h) => ({
      direction: 'north–south' as const,
      distance: h * cell.north,
      ...atTau([[0, h]]),
    })),
  ];
  const levels = LEVELS.filter((level) => (1 - level) * fields.count >= LEAST_EXCEEDANCES);
  const byLevel: ChiCurves['byLevel'] = [];
  for (const level of levels) {
    await look.checkpoint({ phase: 'Counting', done: byLevel.length, total: levels.length });
    byLevel.push({
      level,
      ...pointsAt(level)([
        [lag, 0],
        [0, lag],
      ]),
    });
  }
  return { byDistance, byLevel };
}
