/** A fit of moving maxima as tables and charts. */
import { clamp, evenlyTaken } from '../../math/summary';
import type { TablePart, TracesPart } from '../../results/parts';
import type { ValueInfo } from '../../results/quantities';
import { logBayesFactor, verdictOn } from './comparison';
import type { Reported, SeriesFit, Summary } from './fit';
import type { Maxima } from './maxima';

export const FORECAST_LEVELS = [0.025, 0.25, 0.5, 0.75, 0.9, 0.975, 0.99];
const MOST_TRACED = 250;
const MOST_RECENT = 60;
const MOST_CHECKED = 150;

/** With the decimals that the data's spread calls for, since three digits of 301.4 K say too little. */
const inData = (id: string, title: string, { spread }: SeriesFit): ValueInfo => ({
  ...{ id, title, units: 'data' },
  decimals: clamp(2 - Math.floor(Math.log10(spread)), 0, 20),
});

export function parameterInfo(id: Reported, fit: SeriesFit): ValueInfo {
  const dimensioned: Partial<Record<Reported, string>> = {
    mu: 'Location μ',
    psi: 'Scale ψ',
    sigma: 'Noise σ',
  };
  if (dimensioned[id]) return inData(id, dimensioned[id], fit);
  if (id === 'xi') return { id, title: 'Shape ξ', decimals: 2 };
  if (id === 'theta') return { id, title: 'Extremal index θ', decimals: 2 };
  return { id, title: `α${id.slice(-2).replaceAll('0', '₀').replaceAll('1', '₁')}`, decimals: 2 };
}

/** Of draws that are in ascending order, by `quantile`'s rule but without reordering them. */
export const quantileIn = (sorted: Float64Array, p: number): number => {
  const position = clamp(p * sorted.length - 0.5, 0, sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (position % 1) * (above - below);
};

function comparisonPart(fit: SeriesFit): TablePart {
  const factor = logBayesFactor(fit);
  return {
    kind: 'table',
    id: 'comparison',
    title: 'Log marginal likelihoods',
    caption: `${verdictOn(factor)}: the log Bayes factor for clustering is ${factor.estimate.toFixed(1).replace('-', '−')} ± ${factor.standardError.toFixed(1)}. A cluster of extremes has about 1/θ maxima.`,
    columns: [
      { id: 'model', title: 'GEV' },
      { id: 'by_filter', title: 'By particle filter', decimals: 2 },
      { id: 'by_filter_error', title: '±', decimals: 2 },
      { id: 'by_quadrature', title: 'By quadrature', decimals: 2 },
      { id: 'by_quadrature_error', title: '±', decimals: 2 },
    ],
    rows: (['clustered', 'independent'] as const).map((model) => [
      model,
      ...[fit[model].byFilter, fit[model].byQuadrature].flatMap(({ estimate, standardError }) => [
        estimate,
        standardError,
      ]),
    ]),
  };
}

const forecastPart = (fit: SeriesFit): TablePart => ({
  kind: 'table',
  id: 'forecast',
  title: 'Quantiles of the next maximum',
  columns: [
    { id: 'given', title: 'Given' },
    ...FORECAST_LEVELS.map((p) => inData(`q${p}`, `${Number((100 * p).toFixed(1))}%`, fit)),
  ],
  rows: [
    ['the latest maxima', ...FORECAST_LEVELS.map((p) => quantileIn(fit.forecast.next, p))],
    ['nothing', ...FORECAST_LEVELS.map((p) => quantileIn(fit.forecast.usual, p))],
  ],
});

function recentPart({ values, offsets }: Maxima, fit: SeriesFit): TablePart {
  const recent = offsets.flatMap((offset, t) =>
    offset > -MOST_RECENT ? [[offset, values[t], NaN, NaN, NaN]] : [],
  );
  return {
    kind: 'table',
    id: 'recent',
    title: 'The latest maxima and the next',
    columns: [
      { id: 'offset', title: 'Position, with the last maximum at 0' },
      inData('observed', 'observed', fit),
      inData('forecast', 'forecast: median and 95% interval', fit),
      inData('forecast_lower', '2.5%', fit),
      inData('forecast_upper', '97.5%', fit),
    ],
    rows: [
      ...recent,
      [1, NaN, ...[0.5, 0.025, 0.975].map((p) => quantileIn(fit.forecast.next, p))],
    ],
    chart: { lines: ['observed'], dots: ['forecast'] },
  };
}

function levelsPart({ values }: Maxima, fit: SeriesFit): TablePart {
  const observed = values.filter(Number.isFinite).sort();
  // Every one of the highest, which the logarithmic axis spreads out.
  const ranks = [...observed.keys()];
  const top = Math.max(0, ranks.length - MOST_CHECKED / 2);
  return {
    kind: 'table',
    id: 'levels',
    title: 'Fitted and observed levels',
    columns: [
      { id: 'period', title: 'Exceeded by one maximum in' },
      inData('fitted', 'fitted', fit),
      inData('observed', 'observed', fit),
    ],
    rows: [...evenlyTaken(ranks.slice(0, top), MOST_CHECKED / 2), ...ranks.slice(top)].map(
      (rank) => {
        const p = (rank + 1) / (observed.length + 1);
        return [1 / (1 - p), quantileIn(fit.forecast.usual, p), observed[rank]];
      },
    ),
    chart: { lines: ['fitted'], dots: ['observed'], logarithmic: true },
  };
}

const remarkOn = ({ rHat, effectiveSize }: Summary): string =>
  `R-hat ${rHat.toFixed(2)}, ${Math.round(effectiveSize)} effective`;

const chainsPart = (fit: SeriesFit): TracesPart => ({
  kind: 'traces',
  id: 'chains',
  title: 'Chains',
  caption:
    'The four chains, shown thinned, should overlap. An α may jump between two modes, because a pattern with nearly all its weight on one step fits almost as well on the other.',
  step: 'Draw',
  traces: fit.clustered.summaries.map((summary) => ({
    ...parameterInfo(summary.id, fit),
    chains: summary.chains.map((chain) => evenlyTaken([...chain], MOST_TRACED)),
    remark: remarkOn(summary),
  })),
});

export const partsOf = (maxima: Maxima, fit: SeriesFit): (TablePart | TracesPart)[] => [
  comparisonPart(fit),
  forecastPart(fit),
  recentPart(maxima, fit),
  levelsPart(maxima, fit),
  chainsPart(fit),
];
