/** Moving maxima (Kunihama, Omori and Zhang 2011), from a site's record to a report. */
import { rowOf } from '../../results/row';
import type { Findings, FitRequest, SiteSeries } from '../method';
import { logBayesFactor, verdictOn } from './comparison';
import { doubtsAboutModel, doubtsAboutSampling, hasConverged } from './doubts';
import { fitSeries, type ModelFit, type SeriesFit } from './fit';
import type { MovingMaximaOptions } from './index';
import { type Maxima, maximaOf } from './maxima';
import { FORECAST_LEVELS, parameterInfo, partsOf, quantileIn } from './parts';

type SeriesRequest = Pick<FitRequest<MovingMaximaOptions>, 'options' | 'seed' | 'checkpoint'>;

const usedOf = ({ count, span, period, dropped }: Maxima): string =>
  `${dropped > 0 ? 'the latest ' : ''}${count} ${span > 1 ? `maxima of ${span} steps each` : 'values'} from ${period.join(' to ')}`;

/** Where the fit is not of the record as it stands. */
function notesOn(maxima: Maxima, { times, preparation }: SiteSeries): string[] {
  const { span, dropped, period } = maxima;
  const { lowerTail, seasonalRanks, deseasonalise, seasonLength, detrend } = preparation;
  const anomalies = deseasonalise || seasonLength !== undefined || detrend;
  return [
    span > 1 &&
      `The model is for a series of maxima, so it was fitted to maxima of ${span} steps each, and the forecast is of the largest of the next ${span} (--span).`,
    dropped > 0 && `The earliest ${dropped} maxima were left out (--latest).`,
    period[1] !== times.at(-1) &&
      `The record here ends early, so the forecast is of what follows ${period[1]}.`,
    lowerTail &&
      'The values were negated for the lower tail, so μ and the forecast are too: a high quantile is minus a low value.',
    seasonalRanks
      ? 'The values are percentiles for the season, and so are μ, ψ, σ and the forecast.'
      : anomalies && 'The values are anomalies, and so are μ and the forecast.',
  ].filter((note) => typeof note === 'string');
}

function outputOf({ summaries, acceptance, byFilter, byQuadrature }: ModelFit): object {
  const parameters = summaries.map(({ id, estimate, lower, upper, sd, rHat, effectiveSize }) => [
    id,
    { estimate, lower, upper, sd, rHat, effectiveSize },
  ]);
  return {
    logMarginalLikelihood: byFilter,
    byQuadrature,
    acceptance,
    parameters: Object.fromEntries(parameters) as object,
  };
}

function fieldsOf({ count, span, period }: Maxima, fit: SeriesFit): Findings['output'] {
  const factor = logBayesFactor(fit);
  const [next, usual] = [fit.forecast.next, fit.forecast.usual].map((draws) =>
    FORECAST_LEVELS.map((p) => quantileIn(draws, p)),
  );
  return {
    maxima: { count, span, period },
    converged: hasConverged(fit.clustered) && hasConverged(fit.independent),
    clustered: outputOf(fit.clustered),
    independent: outputOf(fit.independent),
    logBayesFactor: { ...factor, verdict: verdictOn(factor) },
    forecast: { after: period[1], levels: FORECAST_LEVELS, next, usual },
  };
}

export async function onSeries(
  series: SiteSeries,
  { options, seed, checkpoint }: SeriesRequest,
): Promise<Findings> {
  const maxima = maximaOf(series, options);
  const fit = await fitSeries(maxima.values, { ...options, seed, checkpoint });
  const { summaries } = fit.clustered;
  return {
    model: 'gev-m3',
    series: { site: series.name, used: usedOf(maxima) },
    parameters: summaries.map(({ id }) => parameterInfo(id, fit)),
    row: Object.fromEntries(
      summaries.flatMap((summary) => Object.entries(rowOf(summary.id, summary))),
    ),
    flags: [],
    intervals: `95% credible interval${hasConverged(fit.clustered) ? '' : ' from chains that have not converged'}`,
    notes: [
      ...doubtsAboutSampling(fit),
      ...doubtsAboutModel(maxima, fit),
      ...notesOn(maxima, series),
    ],
    parts: partsOf(maxima, fit),
    output: fieldsOf(maxima, fit),
  };
}
