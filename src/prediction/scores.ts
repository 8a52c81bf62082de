/**
 * Scores at gauges that were left out, and the baseline of inverse-distance weighting. The tail-weighted CRPS is that of
 * values raised to the gauge's 0.9 quantile (Gneiting and Ranjan 2011). Ensembles are by gauge and then by day.
 */
import { type Points } from '../data/points';
import { Random } from '../math/random';
import { centralInterval, countBelow, mean } from '../math/summary';
import { type Bounded, boundsOf } from './answers';
import { type Gauges, quantileIn, sortedRecords, takeDays } from './gauges';
import { logDistances } from './layer';
import { rowIn } from './rows';

/** Without the bias of a finite ensemble (Ferro 2014). `sorted` ascends. */
export function crpsOf(sorted: Float64Array, observed: number): number {
  const { length } = sorted;
  let [miss, spread] = [0, 0];
  sorted.forEach((value, k) => {
    miss += Math.abs(value - observed);
    spread += (2 * k + 1 - length) * value;
  });
  return miss / length - spread / (length * (length - 1));
}

export interface Forecast {
  quantiles: Bounded;
  ensembles: Float64Array[];
}

/** Lists with an entry for each gauge, or for each of their readings. */
export type Tallies = Record<
  'quantileError' | 'quantileCoverage' | 'crps' | 'tailCrps' | 'coverage',
  number[]
>;

const TAIL_LEVEL = 0.9;

export function talliesOf(
  { quantiles, ensembles }: Forecast,
  left: Gauges,
  days: readonly number[],
  level: number,
): Tallies {
  const tallies: Tallies = {
    quantileError: [],
    quantileCoverage: [],
    crps: [],
    tailCrps: [],
    coverage: [],
  };
  const { values } = takeDays(left, days);
  for (const site of left.x.keys()) {
    const record = sortedRecords(left)[site];
    const [own, threshold] = [quantileIn(record, level), quantileIn(record, TAIL_LEVEL)];
    tallies.quantileError.push(Math.abs(quantiles.value[site] - own));
    tallies.quantileCoverage.push(
      Number(quantiles.lower[site] <= own && own <= quantiles.upper[site]),
    );
    rowIn(values, site, days.length).forEach((observed, day) => {
      if (Number.isNaN(observed)) return;
      const ensemble = ensembles[site * days.length + day];
      const [lower, upper] = centralInterval(ensemble);
      ensemble.sort();
      tallies.crps.push(crpsOf(ensemble, observed));
      tallies.tailCrps.push(
        crpsOf(
          ensemble.map((value) => Math.max(value, threshold)),
          Math.max(observed, threshold),
        ),
      );
      tallies.coverage.push(Number(lower <= observed && observed <= upper));
    });
  }
  return tallies;
}

/** With weights 1/d², by place and then by column. A gauge says nothing of its own place. */
function weighted(gauges: Points, places: Points, values: Float64Array): Float64Array {
  const [size, weights] = [
    gauges.x.length,
    logDistances(places, gauges).map((log) => Math.exp(-2 * log)),
  ];
  const count = values.length / size;
  return new Float64Array(places.x.length * count).map((_, at) => {
    let [sum, total] = [0, 0];
    rowIn(weights, Math.floor(at / count), size).forEach((weight, site) => {
      const value = values[site * count + (at % count)];
      if (weight < Infinity && !Number.isNaN(value))
        [sum, total] = [sum + weight * value, total + weight];
    });
    return sum / total;
  });
}

const [ENSEMBLE, SIMILAR_SHARE] = [60, 0.1];

/**
 * So that the baseline has intervals too, its errors at the fitted gauges, each predicted from the rest, are added to
 * its predictions. For a day's value they are those of the tenth of the predictions that were most like it.
 */
export function inverseDistance(
  gauges: Gauges,
  places: Points,
  days: readonly number[],
  level: number,
  seed: number,
): Forecast {
  const own = gauges.x.map((_, site) => quantileIn(sortedRecords(gauges)[site], level));
  const errors = weighted(gauges, gauges, own).map((guess, site) => own[site] - guess);
  const guesses = weighted(gauges, places, own);
  const { lower, upper } = boundsOf(
    Array.from(guesses, (guess) => errors.map((error) => guess + error)),
  );

  const { values } = takeDays(gauges, days);
  const cases = [...weighted(gauges, gauges, values)]
    .map((guess, at) => [guess, values[at] - guess])
    .filter(([, error]) => !Number.isNaN(error))
    .sort(([a], [b]) => a - b);
  const [sorted, width, random] = [
    Float64Array.from(cases, ([guess]) => guess),
    Math.ceil(SIMILAR_SHARE * cases.length),
    new Random(seed, 'baseline'),
  ];
  const usual = mean(sorted);
  const ensembles = Array.from(weighted(gauges, places, values), (found) => {
    const guess = Number.isNaN(found) ? usual : found;
    const first = Math.min(
      Math.max(0, countBelow(sorted, guess) - (width >> 1)),
      cases.length - width,
    );
    return new Float64Array(ENSEMBLE).map(() =>
      Math.max(gauges.floor, guess + cases[first + random.index(width)][1]),
    );
  });
  return { quantiles: { value: Float32Array.from(guesses), lower, upper }, ensembles };
}
