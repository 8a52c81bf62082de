/** Looks at a sample of sites for patterns in time that would pass for dependence in space. */
import { mean, quantile } from '../../math/summary';
import type { AnyDataset } from '../dataset';
import { cellCount, type AnyFields, takeSites } from '../fields';
import { constantTerm, residualMaker, seasonTerms, trendTerm } from './cycles';
import { type Seasons, seasonsOf } from './seasons';

/** Each is absent unless it is notable at the median site. */
export interface Patterns {
  /** The share of the variance that the seasonal mean explains. */
  season?: number;
  /** The share of the rest that a trend explains. */
  trend?: number;
  /** What the bunching of extremes by season, after those two are removed, adds to χ at `BUNCHING_LEVEL`. */
  bunching?: number;
}

export const BUNCHING_LEVEL = 0.9;

/** How much a pattern matters at one site, and its F statistic. */
interface Effect {
  size: number;
  f: number;
}

const NOTABLE = {
  season: { size: 0.05, f: 4 },
  trend: { size: 0.05, f: 11 },
  bunching: { size: 0.015, f: 3 },
} satisfies Record<keyof Patterns, Effect>;

const SAMPLED_SITES = 60;

function sampledSeries(fields: AnyFields, leastObserved: number): Float64Array[] {
  const cells = cellCount(fields);
  const sites = new Set(
    Array.from({ length: 8 * SAMPLED_SITES }, (_, i) => Math.floor(((i * Math.SQRT2) % 1) * cells)),
  );
  const sample: Float64Array[] = [];
  for (const site of sites) {
    if (sample.length === SAMPLED_SITES) break;
    const series = Float64Array.from(takeSites(fields, [site]).values);
    const observed = series.filter(Number.isFinite);
    if (observed.length >= leastObserved && observed.some((value) => value !== observed[0]))
      sample.push(series);
  }
  return sample;
}

function notableSize(effects: Effect[], least: Effect): number | undefined {
  const [size, f] = (['size', 'f'] as const).map((name) =>
    quantile(
      Float64Array.from(effects, (effect) => effect[name] || 0),
      0.5,
    ),
  );
  return size > least.size && f > least.f ? size : undefined;
}

function sumOfSquares(values: ArrayLike<number>, centre: number = 0): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2 || 0;
  return sum;
}

/**
 * Unrelated sites whose seasons have rates of exceedance r get χ = mean(r) + var(r)/mean(r). That
 * variance comes from an analysis of variance with each year's season as one case, since its days
 * are not independent.
 */
function bunchingIn(series: Float64Array, { steps, cycles }: Seasons): Effect {
  const threshold = quantile(series.filter(Number.isFinite), BUNCHING_LEVEL);
  const rates = steps.flatMap((within) => {
    const years = new Map<number, number[]>();
    for (const t of within) {
      if (Number.isNaN(series[t])) continue;
      const [year, exceeds] = [Math.floor(cycles[t]), Number(series[t] > threshold)];
      if (!years.get(year)?.push(exceeds)) years.set(year, [exceeds]);
    }
    return years.size > 0 ? [[...years.values()].map(mean)] : [];
  });
  const all = rates.flat();
  const within = rates.reduce((sum, group) => sum + sumOfSquares(group, mean(group)), 0);
  const between = (sumOfSquares(all, mean(all)) - within) / (rates.length - 1);
  const noise = within / (all.length - rates.length);
  return { size: ((between - noise) * rates.length) / all.length / mean(all), f: between / noise };
}

export function patternsIn({ fields, times }: AnyDataset): Patterns {
  const seasons = seasonsOf(times);
  const models = [constantTerm(times), seasons ? seasonTerms(seasons) : [], trendTerm(times)].map(
    (_, k, parts) => parts.slice(0, k + 1).flat(),
  );
  const makers = models.map(residualMaker);
  const sample = sampledSeries(fields, 2 * models[2].length + 10);
  const fits = sample.map((series) => {
    const residuals = series.slice();
    // The models are nested, so each can start from the residuals of the last.
    const squares = makers.map((toResiduals) => (toResiduals(residuals), sumOfSquares(residuals)));
    return { residuals, squares, observed: series.filter(Number.isFinite).length };
  });
  const effectsOf = (k: number): Effect[] =>
    fits.map(({ squares, observed }) => ({
      size: 1 - squares[k] / squares[k - 1],
      f:
        ((squares[k - 1] / squares[k] - 1) * (observed - models[k].length)) /
        (models[k].length - models[k - 1].length),
    }));
  const season = seasons && notableSize(effectsOf(1), NOTABLE.season);
  const trend = notableSize(effectsOf(2), NOTABLE.trend);
  const steadied = (season ?? trend) ? fits.map(({ residuals }) => residuals) : sample;
  const bunching =
    seasons &&
    notableSize(
      steadied.map((series) => bunchingIn(series, seasons)),
      NOTABLE.bunching,
    );
  return { season, trend, bunching };
}
