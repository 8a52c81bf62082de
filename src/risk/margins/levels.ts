/** Return levels from fitted margins. `sign` is −1 where the data were negated, and gives results their own sign again. */
import { clamp } from '../../math/summary';
import {
  FAR_BEYOND,
  LEVEL_COLUMNS,
  LEVEL_FLAGS,
  LEVEL_STATUSES,
  type LevelColumn,
  type LevelCurve,
  type LevelFlag,
  type LevelMap,
} from '../../results/levels';
import type { IntervalEstimate } from '../../results/row';
import type { Extremes } from './extremes';
import { marginFor, type Margins } from './margins';
import type { SiteTail } from './regional';
import {
  levelAt,
  levelWithBounds,
  periodOfRate,
  rateAbove,
  rateOfPeriod,
  type Tail,
  shapeError,
} from './tail';

export const withSign = (
  { estimate, lower, upper }: IntervalEstimate,
  sign: number,
): IntervalEstimate =>
  sign > 0 ? { estimate, lower, upper } : { estimate: -estimate, lower: -upper, upper: -lower };

function andersonDarling({ values, origin, peaks }: Extremes, tail: Tail): number {
  const { length } = values;
  const sum = values.toSorted().reduce((total, value, i) => {
    const rate = rateAbove(tail, origin + value);
    const below = clamp(peaks ? 1 - rate / tail.rate : Math.exp(-rate), 1e-4, 1 - 1e-6);
    return total + (2 * i + 1) * Math.log(below) + (2 * (length - i) - 1) * Math.log1p(-below);
  }, 0);
  return -length - sum / length;
}

/** Its 1% points for an exponential and a Gumbel distribution that were fitted (Stephens 1974 and 1977). */
const CRITICAL = { peaks: 1.96, maxima: 1.04 };

export function flagsOf(margins: Margins, site: number, period: number): number {
  const [extremes, tail] = [margins.extremes[site], margins.tails[site]];
  if (!extremes || !tail) return 0;
  const { peaks, years, resolution } = extremes;
  const raised: Record<LevelFlag, boolean> = {
    'poor-fit':
      tail.atEdge || andersonDarling(extremes, tail) > CRITICAL[peaks ? 'peaks' : 'maxima'],
    'far-beyond': period > FAR_BEYOND * years,
    'coarse-values': resolution >= tail.scale,
    'below-threshold': Boolean(peaks) && rateOfPeriod(period) > tail.rate,
  };
  return LEVEL_FLAGS.reduce((bits, flag, i) => bits | (Number(raised[flag]) << i), 0);
}

export function levelMap(
  margins: Margins,
  period: number,
  sign: number,
): Omit<LevelMap, 'definition' | 'warnings'> {
  const { tails, extremes, statuses, timeline, settings } = margins;
  const names = Object.keys(LEVEL_COLUMNS) as LevelColumn[];
  const columns = Object.fromEntries(
    names.map((name) => [name, new Float32Array(tails.length).fill(NaN)]),
  ) as LevelMap['columns'];
  const [flags, margin] = [new Uint8Array(tails.length), marginFor(timeline)];
  tails.forEach((tail, site) => {
    const own = extremes[site];
    if (!tail || !own) return;
    const { estimate, lower, upper } = withSign(
      levelWithBounds(tail, rateOfPeriod(period), margin),
      sign,
    );
    const row: Record<LevelColumn, number> = {
      level: estimate,
      level_lower: lower,
      level_upper: upper,
      location: sign * (own.peaks ? tail.origin : levelAt(tail, 1)),
      scale: own.peaks ? tail.scale : tail.scale * tail.rate ** tail.shape,
      shape: tail.shape,
      shape_error: shapeError(tail),
      rate: own.peaks?.rate ?? NaN,
      extremal_index: own.extremalIndex,
      years: own.years,
    };
    for (const name of names) columns[name][site] = row[name];
    flags[site] = flagsOf(margins, site, period);
  });
  const status = Uint8Array.from(statuses, (one) => LEVEL_STATUSES.indexOf(one));
  return { period, unit: timeline.unit, settings, columns, status, flags };
}

/** The r-th largest of n is passed at r/(n + 1) of the peaks' rate, or in that share of the years. */
export function plottingPositions(
  { recorded: values, steps, origin, peaks }: Extremes,
  times: readonly string[],
  sign: number,
): LevelCurve['observed'] {
  return [...values.keys()]
    .sort((a, b) => values[b] - values[a])
    .map((i, rank) => {
      const share = (rank + 1) / (values.length + 1);
      return {
        period: peaks ? periodOfRate(share * peaks.rate) : 1 / share,
        value: sign * (origin + values[i]),
        time: times[steps[i]],
      };
    });
}

/** From the shortest period that says anything, evenly on a log scale. */
export function periodsFor(rate: number, years: number, wanted: number): number[] {
  const [first, last] = [
    Math.max(1.1, periodOfRate(rate)),
    Math.max(2 * wanted, FAR_BEYOND * years),
  ];
  return Array.from({ length: 33 }, (_, k) => first * (last / first) ** (k / 32));
}

export function levelCurve(
  extremes: Extremes,
  tail: SiteTail,
  { timeline }: Margins,
  times: readonly string[],
  period: number,
  sign: number,
): Omit<LevelCurve, 'definition' | 'warnings'> {
  const periods = periodsFor(extremes.peaks?.rate ?? Infinity, extremes.years, period);
  const margin = marginFor(timeline);
  return {
    unit: timeline.unit,
    level: withSign(levelWithBounds(tail, rateOfPeriod(period), margin), sign),
    fitted: periods.map((one) => ({
      period: one,
      ...withSign(levelWithBounds(tail, rateOfPeriod(one), margin), sign),
    })),
    observed: plottingPositions(extremes, times, sign).filter(
      (point) => point.period >= periods[0],
    ),
  };
}
