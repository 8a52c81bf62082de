/** A paragraph for the methods section of a report, with its references. */
import { isDate } from '../../data/dataset';
import { describeOptions, type Preparation } from '../../data/options';
import type { Prior } from '../../processes/prior';
import type { ModelId } from '../../processes/process';
import type { Analysis } from '../../results/analysis';
import { levelOf } from '../../results/settings';
import { SOFTWARE, type Subject } from './record';

const REFERENCES = {
  'de Fondeville and Davison 2018':
    'de Fondeville, R. and Davison, A. C. (2018). High-dimensional peaks-over-threshold inference. Biometrika 105, 575–592.',
  'Huser and Wadsworth 2019':
    'Huser, R. and Wadsworth, J. L. (2019). Modeling spatial processes with unknown extremal dependence class. Journal of the American Statistical Association 114, 434–444.',
  'Kabluchko et al. 2009':
    'Kabluchko, Z., Schlather, M. and de Haan, L. (2009). Stationary max-stable fields associated to negative definite functions. Annals of Probability 37, 2042–2065.',
  'Richards et al. 2024':
    'Richards, J., Sainsbury-Dale, M., Zammit-Mangion, A. and Huser, R. (2024). Neural Bayes estimators for censored inference with peaks-over-threshold models. Journal of Machine Learning Research 25(390), 1–49.',
  'Wadsworth and Tawn 2012':
    'Wadsworth, J. L. and Tawn, J. A. (2012). Dependence modelling for spatial extremes. Biometrika 99, 253–272.',
};

const MODELS: Record<ModelId, string> = {
  'huser-wadsworth':
    'the Huser–Wadsworth random scale mixture (Huser and Wadsworth 2019) with Matérn correlation',
  gaussian: 'a Gaussian copula with Matérn correlation',
  'brown-resnick':
    'the Brown–Resnick max-stable process (Kabluchko et al. 2009) with a power variogram',
  'inverted-brown-resnick':
    'the inverted Brown–Resnick process (Wadsworth and Tawn 2012) with a power variogram',
  'r-pareto':
    'the Brown–Resnick r-Pareto process for the regional maximum (de Fondeville and Davison 2018)',
};

const listed = (parts: (string | false | 0 | undefined)[]): string =>
  new Intl.ListFormat('en-GB').format(parts.filter((part) => typeof part === 'string'));

function preparationText(preparation: Preparation): string {
  const { coarsen, deseasonalise, seasonLength, detrend, lowerTail, blockMaxima, thin } =
    preparation;
  const steps = listed([
    coarsen && `averaged over squares of ${coarsen} × ${coarsen} cells`,
    seasonLength
      ? `removed each cell’s mean cycle of ${seasonLength} steps`
      : deseasonalise && 'removed each cell’s seasonal mean',
    detrend && 'removed each cell’s linear trend',
    lowerTail && 'negated the values to study the lower tail',
    blockMaxima !== undefined &&
      `took maxima over ${typeof blockMaxima === 'number' ? `blocks of ${blockMaxima} steps` : `each ${blockMaxima}`}`,
    thin && `kept one field in ${thin}`,
  ]);
  return steps && `We first ${steps}.`;
}

function priorText(
  { range, rangeScale, kappa, delta, anisotropy, nuggetSd }: Prior,
  unit: string,
): string {
  return listed([
    `${rangeScale === 'log' ? 'log-uniform' : 'uniform'} on ${range.join('–')} ${unit} for the range`,
    `uniform on ${kappa.join('–')} for the smoothness κ`,
    delta && `on ${delta.join('–')} for δ`,
    anisotropy && `on 0–${anisotropy} for the log axis ratio of the anisotropy`,
    nuggetSd && `on 0–${nuggetSd} for the nugget’s standard deviation`,
  ]);
}

function termsFor(subject: Subject, { settings, map }: Analysis): Record<string, string> {
  const { window, lag, neighbours, distance } = settings;
  if ('stations' in subject) {
    return {
      site: 'station',
      layout: `at ${subject.stations.ids.length} stations`,
      fitted: `the whole network, and to the ${neighbours} stations nearest each station`,
      summary: 'means over pairs of stations, by distance and direction,',
      unit: 'spacings of the network',
      distance: `${distance} ${subject.stations.unit}`.trim(),
      axes: 'east–west and north–south',
    };
  }
  return {
    site: 'cell',
    layout: `on a grid of ${subject.grid.x.length} × ${subject.grid.y.length} cells`,
    fitted: map ? `a window of ${window} × ${window} cells around each cell` : 'the whole region',
    summary: 'local stencils',
    unit: 'cells',
    distance: `${lag} ${lag === 1 ? 'cell' : 'cells'}`,
    axes: 'the two grid axes',
  };
}

export function methodsText(subject: Subject, analysis: Analysis): string {
  const { name, variable, options } = subject;
  const { settings, prior, weights, bootstrap, map } = analysis;
  const { model, margins, tau, steps } = settings;
  const terms = termsFor(subject, analysis);
  const times = steps ? subject.times.slice(steps[0] - 1, steps[1]) : subject.times;
  const period = isDate(times[0]) ? ` from ${times[0]} to ${times.at(-1)}` : '';
  const { box, months, select, missing } = options;
  const selection = describeOptions({ box, months, select, missing });
  const blocks = (map?.blockLength ?? 1) > 1 ? ` in circular blocks of ${map?.blockLength}` : '';
  const paragraph = [
    `We studied the extremal dependence of “${variable.label}” in ${name}${selection && ` (${selection})`}: ${times.length} fields${period} ${terms.layout}.`,
    preparationText(options),
    margins === 'ranks'
      ? `Each ${terms.site} was transformed to unit exponential margins by its ranks, and ${tau > 0 ? `censored below its ${tau} quantile` : 'not censored'}.`
      : `The values were taken to have unit exponential margins, and censored below the ${tau} quantile.`,
    `We fitted ${MODELS[model]} to ${terms.fitted},`,
    `using a censored neural Bayes estimator of the posterior median (Richards et al. 2024) as implemented in ${SOFTWARE} (weights ${weights}), which summarises the data by ${terms.summary} instead of a convolutional network.`,
    `The prior was ${priorText(prior, terms.unit)}.`,
    `χ is the probability that a ${terms.site} exceeds its ${levelOf(settings)} quantile given that one ${terms.distance} away does, averaged over ${terms.axes}.`,
    bootstrap
      ? `Intervals are 95% percentile intervals from ${bootstrap.resamples} bootstrap resamples of the fields${blocks} (seed ${bootstrap.seed}).`
      : 'Intervals are 95% credible intervals from the network’s approximate posterior, calibrated on simulations and widened for any dependence in time among the exceedances.',
    map &&
      `They hold for each ${terms.site} separately, and neighbouring estimates share most of their data.`,
  ]
    .filter(Boolean)
    .join(' ');
  const cited = Object.entries(REFERENCES).filter(([key]) => paragraph.includes(key));
  return [paragraph, ...cited.map(([, reference]) => reference)].join('\n\n');
}
