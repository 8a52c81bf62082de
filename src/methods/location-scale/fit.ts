/**
 * The copula fit of Dell'Oro, Gaetan and Opitz. For each law that is tried, the correlation maximises a likelihood from
 * which each field's location and scale have been cancelled. The law is the one under which the fields' means are most typical.
 */
import { Matrix } from 'ml-matrix';
import type { Pause } from '../../jobs/checkpoint';
import { inside } from '../../likelihood/scoring';
import { tabulate } from '../../math/interpolate';
import { quickCdf } from '../../math/quick-normal';
import { goldenSearch } from '../../math/rising';
import { dot, mean, centred } from '../../math/summary';
import { valueAtShare } from '../../multivariate/model';
import { type Correlation, formsOf, layerOf } from '../../prediction/layer';
import { product } from '../../prediction/rows';
import { newtonTarget } from '../hidden-partitions/newton';
import { RANGE, SMOOTHNESS } from '../predict-starts';
import { type Law, MIXTURES, scoresOf } from './mixtures';
import type { MixtureId } from './names';

export interface Estimate {
  model: MixtureId;
  values: number[];
  correlation: Correlation;
}

/** Complete fields as normal scores, by gauge and then by day, with the gauges' `logDistances`. */
export interface Sample {
  scores: Float64Array;
  logs: Float64Array;
}

/** By field. */
export function restrictedLikelihoods(
  { rates, scales }: Law,
  correlation: Correlation,
  fields: Float64Array,
  logs: Float64Array,
): Float64Array {
  const layer = layerOf(correlation, logs);
  const [{ ones, levels, squares }, located] = [formsOf(layer, fields), Math.min(1, rates.length)];
  return squares.map((square, t) => {
    const rest = square - (located * levels[t] ** 2) / ones;
    return (
      -layer.logRoot -
      (located * Math.log(ones)) / 2 -
      (scales.length > 1 ? (layer.size - located) * Math.log(rest) : rest) / 2
    );
  });
}

const BOUNDS = [RANGE, SMOOTHNESS, { low: 1e-3, high: 0.9 }].map(({ low, high }) => ({
  low: Math.log(low),
  high: Math.log(high),
}));
const STEP = 1e-4;

const correlationAt = (theta: number[]): Correlation => ({
  range: Math.exp(theta[0]),
  smoothness: Math.exp(theta[1]),
  nugget: Math.exp(theta[2]),
});

/** A search is started near its last maximum, and stopped at a gain in log likelihood under this. */
const [NEGLIGIBLE_GAIN, MOST_STEPS] = [0.3, 12];

/** By scoring steps with the fields' own information. The general optimiser takes several times as many to be sure of its end. */
export async function fitCorrelation(
  law: Law,
  fields: Float64Array,
  logs: Float64Array,
  { range, smoothness, nugget }: Correlation,
  pause: Pause,
): Promise<Correlation> {
  const at = (theta: number[]): Float64Array =>
    restrictedLikelihoods(law, correlationAt(theta), fields, logs);
  let theta = inside(BOUNDS, [range, smoothness, nugget].map(Math.log));
  let own = at(theta);
  for (let step = 0; step < MOST_STEPS; step++) {
    await pause();
    const slopes = theta.map((x, k) =>
      at(theta.with(k, x + STEP)).map((log, t) => (log - own[t]) / STEP),
    );
    const [gradient, spreads] = [
      slopes.map((slope) => slope.length * mean(slope)),
      slopes.map(centred),
    ];
    const information = new Matrix(spreads.map((a) => spreads.map((b) => dot(a, b)))).add(
      Matrix.eye(3, 3, 0.5),
    );
    const moves = newtonTarget(BOUNDS, theta, gradient, information).map((x, k) => x - theta[k]);
    let gain = 0;
    for (
      let length = Math.min(1, 1 / Math.max(...moves.map(Math.abs))), tries = 0;
      tries < 4 && gain === 0;
      length /= 3, tries++
    ) {
      const tried = theta.map((x, k) => x + length * moves[k]);
      const logsThere = at(tried);
      const more = own.length * (mean(logsThere) - mean(own));
      if (more > 0) [theta, own, gain] = [tried, logsThere, more];
    }
    if (gain < NEGLIGIBLE_GAIN) break;
  }
  return correlationAt(theta);
}

/** The Cramér–von Mises statistic of the fields' means. */
function distanceOfMeans(
  law: Law,
  correlation: Correlation,
  fields: Float64Array,
  logs: Float64Array,
): number {
  const { size, lower } = layerOf(correlation, logs);
  const [shares, count] = [new Float64Array(size).fill(1 / size), fields.length / size];
  const loadings = product(shares, lower, size);
  const { at } = scoresOf(law, Math.sqrt(dot(loadings, loadings)));
  return product(shares, fields, count)
    .sort()
    .reduce(
      (sum, value, t) => sum + ((t + 0.5) / count - quickCdf(at(value))) ** 2,
      1 / (12 * count),
    );
}

const [EVALUATIONS, REFINEMENTS] = [7, 5];

export async function fitMixture(
  model: MixtureId,
  { scores, logs }: Sample,
  start: Correlation,
  pause: Pause,
): Promise<Estimate> {
  const { parameters, at } = MIXTURES[model];
  let best = {
    values: parameters.map((parameter) => parameter.start),
    correlation: start,
    distance: Infinity,
  };
  let latest = start;
  async function distanceAt(values: number[]): Promise<number> {
    const law = at(values);
    const fields = scores.map(tabulate(scoresOf(law).inverse, -4, 4, 400));
    const correlation = (latest = await fitCorrelation(law, fields, logs, latest, pause));
    const distance = distanceOfMeans(law, correlation, fields, logs);
    if (distance < best.distance) best = { values, correlation, distance };
    return distance;
  }
  if (parameters.length === 0) await distanceAt([]);
  const searches = parameters.length === 2 ? [0, 1, 0] : [...parameters.keys()];
  for (const [round, k] of searches.entries()) {
    const { values } = best;
    await goldenSearch(
      (share) => distanceAt(values.with(k, valueAtShare(parameters[k], share))),
      0,
      1,
      round < 2 && parameters.length === 2 ? REFINEMENTS : EVALUATIONS,
    );
  }
  return { model, values: best.values, correlation: best.correlation };
}
