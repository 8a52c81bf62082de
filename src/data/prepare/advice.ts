/** Spots what would mislead an analysis, and says which option cures it. */
import { inKernel } from '../../kernels/kernel';
import type { AnyDataset } from '../dataset';
import { type AnyFields, piecesOf } from '../fields';
import type { DataOptions } from '../options';
import { BUNCHING_LEVEL, type Patterns, patternsIn } from './patterns';
import { LEAST_SEASON } from './seasonal-ranks';
import { seasonsOf } from './seasons';
import { runningTotalsIn } from './totals';

interface Cure {
  /** What the fix does, for a button. */
  action: string;
  fix: DataOptions;
}

export interface Advice {
  message: string;
  /** Any one will do, and the best comes first. */
  remedies: Cure[];
}

const SENTINEL = /^-?(9{2,}(\.9+)?|8{4,}|3276[78]|65535)$/;

/** Few enough to stay in the processor's cache. */
const PIECE = 8192;

const extremesOf = (fields: AnyFields, except: number = NaN): [number, number] =>
  inKernel((kernel) => {
    const [at, ends] = [
      kernel.reserve(4 * PIECE),
      kernel.put(new Float32Array(8).fill(Infinity).fill(-Infinity, 4)),
    ];
    for (const { values } of piecesOf(fields)) {
      for (let first = 0; first < values.length; first += PIECE) {
        const piece = values.subarray(first, first + PIECE);
        kernel
          .floats(at, piece.length + 3)
          .fill(NaN, piece.length)
          .set(piece);
        kernel.run.widenEnds(at, piece.length, except, ends);
      }
    }
    return [Math.min(...kernel.floats(ends, 4)), Math.max(...kernel.floats(ends + 16, 4))];
  });

/** A customary code for missing, at either end of the values and far from all the others. */
function sentinelIn(fields: AnyFields): number | undefined {
  const [min, max] = extremesOf(fields);
  if (min > max) return undefined;
  return [min, max]
    .map((end) => Number(end.toPrecision(7)))
    .find((code, isMax) => {
      if (!SENTINEL.test(String(code)) && !(Math.abs(code) >= 1e20)) return false;
      const [low, high] = extremesOf(fields, isMax ? max : min);
      const gap = isMax ? code - high : low - code;
      // A negative code among values that are never negative needs no distance.
      return gap > (high - low) / 2 || (code < 0 && low >= 0);
    });
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

const ANOMALIES: Cure = { action: 'Remove the seasonal cycle', fix: { deseasonalise: true } };
const RANKS: Cure = {
  action: 'Rank by season',
  fix: { seasonalRanks: true, deseasonalise: undefined },
};

function seasonalAdvice(
  { season, bunching }: Patterns,
  times: string[],
  { deseasonalise, seasonalRanks, seasonLength }: DataOptions,
): Advice | undefined {
  if (seasonalRanks) return undefined;
  // With another cycle's length, the ranks would be taken within that.
  const rankable = seasonLength === undefined && (seasonsOf(times)?.size ?? 0) >= LEAST_SEASON;
  const unrelated = 1 - BUNCHING_LEVEL;
  const bunched =
    rankable &&
    bunching &&
    `bunch in some seasons, which alone gives unrelated places a χ of ${(unrelated + bunching).toFixed(2)} instead of ${unrelated.toFixed(2)}. Ranking by season removes that (--seasonal-ranks).`;
  if (!season || deseasonalise)
    return bunched ? { message: `Extremes ${bunched}`, remedies: [RANKS] } : undefined;
  const cycle = `A seasonal cycle explains ${percent(season)} of the variance, and will pass for strong dependence unless it is removed`;
  if (bunched)
    return {
      message: `${cycle} (--deseasonalise). Even then extremes ${bunched}`,
      remedies: [RANKS, ANOMALIES],
    };
  return rankable
    ? { message: `${cycle} (--deseasonalise or --seasonal-ranks).`, remedies: [ANOMALIES, RANKS] }
    : { message: `${cycle} (--deseasonalise).`, remedies: [ANOMALIES] };
}

/** For data as they were read, since preparing them would hide it. It distorts the other checks, so it comes alone. */
export function adviceOnTotals(
  { fields }: AnyDataset,
  { differences }: DataOptions,
): Advice | undefined {
  const totals = differences ? undefined : runningTotalsIn(fields);
  return (
    totals && {
      message: `The values look like running totals that ${totals.resets > 0 ? 'accumulate and then start again' : 'accumulate through the record'}, so their extremes are not those of single steps unless differences are taken (--differences).`,
      remedies: [{ action: 'Take differences', fix: { differences: true } }],
    }
  );
}

/** `options` are those that `dataset` was read and prepared with. */
export function adviceOn(dataset: AnyDataset, options: DataOptions): Advice[] {
  const found = sentinelIn(dataset.fields);
  if (found !== undefined) {
    // It would distort the other checks, so it comes alone.
    const code = options.lowerTail ? -found : found;
    const message = `${code} is far from every other value, and is probably a code for missing (--missing=${code}).`;
    const fix = { missing: [...(options.missing ?? []), String(code)] };
    return [{ message, remedies: [{ action: `Treat ${code} as missing`, fix }] }];
  }
  const patterns = patternsIn(dataset);
  const { season, trend } = patterns;
  const seasonal = seasonalAdvice(patterns, dataset.times, options);
  const advice = seasonal ? [seasonal] : [];
  if (trend && !options.detrend) {
    const message = `A trend explains ${percent(trend)} of the ${season ? 'remaining ' : ''}variance, and will pass for strong dependence unless it is removed (--detrend).`;
    advice.push({ message, remedies: [{ action: 'Remove the trend', fix: { detrend: true } }] });
  }
  return advice;
}
