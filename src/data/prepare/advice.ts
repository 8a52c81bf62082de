/** Spots what would mislead an analysis, and says which option cures it. */
import { quantile } from '../../math/summary';
import type { AnyDataset } from '../dataset';
import { cellCount } from '../fields';
import type { DataOptions } from '../options';
import { constantTerm, residualMaker, seasonTerms, seriesAt, trendTerm } from './cycles';

export interface Advice {
  message: string;
  /** What the fix does, for a button. */
  action: string;
  fix: DataOptions;
}

const SENTINEL = /^-?(9{2,}(\.9+)?|8{4,}|3276[78]|65535)$/;

function extremesOf(values: Float32Array): [number, number] {
  const ends = Float32Array.of(Infinity, -Infinity);
  // In pieces, since a function is compiled only between its calls.
  const scan = (first: number, end: number): void => {
    for (let i = first; i < end; i++) {
      if (values[i] < ends[0]) ends[0] = values[i];
      if (values[i] > ends[1]) ends[1] = values[i];
    }
  };
  for (let first = 0; first < values.length; first += 4096)
    scan(first, Math.min(values.length, first + 4096));
  return ends[0] <= ends[1] ? [ends[0], ends[1]] : [NaN, NaN];
}

/** A customary code for missing, at either end of the values and far from all the others. */
function sentinelIn(values: Float32Array): number | undefined {
  const [min, max] = extremesOf(values);
  return [min, max]
    .map((end) => Number(end.toPrecision(7)))
    .find((code, isMax) => {
      if (!SENTINEL.test(String(code)) && !(Math.abs(code) >= 1e20)) return false;
      let [low, high] = [Infinity, -Infinity];
      for (const value of values) {
        if (value === (isMax ? max : min)) continue;
        if (value < low) low = value;
        if (value > high) high = value;
      }
      const gap = isMax ? code - high : low - code;
      // A negative code among values that are never negative needs no distance.
      return gap > (high - low) / 2 || (code < 0 && low >= 0);
    });
}

const SAMPLED_SITES = 60;
/** A term is reported if, at the median site, it explains this share of the variance, with this F statistic. */
const NOTABLE = { season: { share: 0.05, f: 4 }, trend: { share: 0.05, f: 11 } };

function notableShares({
  fields,
  times,
}: AnyDataset): Partial<Record<keyof typeof NOTABLE, number>> {
  const season = seasonTerms(times) ?? [];
  const models = [constantTerm(times), season, trendTerm(times)].map((_, k, parts) =>
    parts.slice(0, k + 1).flat(),
  );
  const makers = models.map(residualMaker);
  const cells = cellCount(fields);
  const sites = new Set(
    Array.from({ length: 8 * SAMPLED_SITES }, (_, i) => Math.floor(((i * Math.SQRT2) % 1) * cells)),
  );
  const fits: { observed: number; squares: number[] }[] = [];
  for (const site of sites) {
    if (fits.length === SAMPLED_SITES) break;
    const series = seriesAt(fields, site);
    const observed = series.filter(Number.isFinite).length;
    if (observed < 2 * models[2].length + 10) continue;
    // The models are nested, so each can start from the residuals of the last.
    const squares = makers.map(
      (toResiduals) => (
        toResiduals(series),
        series.reduce((sum, value) => sum + (value * value || 0), 0)
      ),
    );
    if (squares[0] > 0) fits.push({ observed, squares });
  }
  const notable = (k: number, limits: { share: number; f: number }): number | undefined => {
    const median = (of: (fit: (typeof fits)[number]) => number): number =>
      quantile(
        Float64Array.from(fits, (fit) => of(fit) || 0),
        0.5,
      );
    const added = models[k].length - models[k - 1].length;
    const share = median(({ squares }) => 1 - squares[k] / squares[k - 1]);
    const f = median(
      ({ squares, observed }) =>
        ((squares[k - 1] / squares[k] - 1) * (observed - models[k].length)) / added,
    );
    return added > 0 && share > limits.share && f > limits.f ? share : undefined;
  };
  return { season: notable(1, NOTABLE.season), trend: notable(2, NOTABLE.trend) };
}

/** `options` are those that `dataset` was read and prepared with. */
export function adviceOn(dataset: AnyDataset, options: DataOptions): Advice[] {
  const found = sentinelIn(dataset.fields.values);
  if (found !== undefined) {
    // It would distort the other checks, so it comes alone.
    const code = options.lowerTail ? -found : found;
    const message = `${code} is far from every other value, and is probably a code for missing (--missing=${code}).`;
    return [
      {
        message,
        action: `Treat ${code} as missing`,
        fix: { missing: [...(options.missing ?? []), String(code)] },
      },
    ];
  }
  const { season, trend } = notableShares(dataset);
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const advice: Advice[] = [];
  if (season && !options.deseasonalise) {
    const message = `A seasonal cycle explains ${percent(season)} of the variance, and will pass for strong dependence unless it is removed (--deseasonalise).`;
    advice.push({ message, action: 'Remove the seasonal cycle', fix: { deseasonalise: true } });
  }
  if (trend && !options.detrend) {
    const message = `A trend explains ${percent(trend)} of the ${season ? 'remaining ' : ''}variance, and will pass for strong dependence unless it is removed (--detrend).`;
    advice.push({ message, action: 'Remove the trend', fix: { detrend: true } });
  }
  return advice;
}
