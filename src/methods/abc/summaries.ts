/**
 * The summaries that ABC compares, on ranks: by distance, the mean and spread of pairs' madograms,
 * extremal coefficients, correlations and asymmetries between the tails; and by size, those of
 * triplets' extremal coefficients.
 */
import type { Fields } from '../../data/fields';
import { distanceBetween, nearestPairs, type Pair, type Points } from '../../data/points';
import { Random } from '../../math/random';
import { countBelow, mean, standardDeviation } from '../../math/summary';

const [BANDS, TRIPLET_GROUPS, TRIPLETS] = [4, 5, 150];
/** Fields that a pair or triplet must share. */
const LEAST_OVERLAP = 10;

export interface Summaries {
  values: number[];
  /** For each of the pairs. */
  madograms: number[];
}

const inGroups = <Item>(items: Item[], count: number): Item[][] =>
  Array.from({ length: count }, (_, k) =>
    items.slice(
      Math.floor((k * items.length) / count),
      Math.floor(((k + 1) * items.length) / count),
    ),
  );

const meanAndSpread = (values: number[]): number[] =>
  values.length > 1 ? [mean(values), standardDeviation(values)] : [0, 0];

/** A site's probabilities u, and −log u, with NaN where it is not observed. */
type Series = [Float64Array, Float64Array];

function pairStatistics([u, e]: Series, [v, f]: Series): number[] {
  let [count, gaps, least, squares, skew] = [0, 0, 0, 0, 0];
  for (let t = 0; t < u.length; t++) {
    const gap = Math.abs(u[t] - v[t]);
    if (Number.isNaN(gap)) continue;
    count++;
    gaps += gap;
    least += Math.min(e[t], f[t]);
    squares += gap * gap;
    skew += gap * (u[t] + v[t] - 1);
  }
  return [
    Math.log(gaps / (2 * count) + 0.005),
    count / least,
    Math.log(squares / count + 1e-3),
    skew / (gaps + 0.05),
  ];
}

/** The function returned takes values in the order of `observed`, and gives them its gaps. */
export function summariser(
  observed: Fields,
  points: Points,
): { pairs: Pair[]; summarise: (values: Float32Array) => Summaries } {
  const { width, count } = observed;
  const seen = Array.from(points.x, (_, site) =>
    [...Array(count).keys()].filter((t) => !Number.isNaN(observed.values[t * width + site])),
  );
  const overlap = (sites: number[]): boolean =>
    seen[sites[0]].filter((t) =>
      sites.every((site) => !Number.isNaN(observed.values[t * width + site])),
    ).length >= LEAST_OVERLAP;
  const pairs = nearestPairs(points, Infinity).filter(({ first, second }) =>
    overlap([first, second]),
  );
  const random = new Random(0, 'triplets');
  const perimeter = ([a, b, c]: number[]): number =>
    distanceBetween(points, a, b) + distanceBetween(points, b, c) + distanceBetween(points, a, c);
  const triplets = Array.from({ length: TRIPLETS }, () => [0, 1, 2].map(() => random.index(width)))
    .filter((sites) => new Set(sites).size === 3 && overlap(sites))
    .sort((a, b) => perimeter(a) - perimeter(b));
  const bands = inGroups([...pairs.keys()], BANDS);

  function seriesOf(values: Float32Array, site: number): Series {
    const sorted = Float32Array.from(seen[site], (t) => values[t * width + site]).sort();
    const [u, e] = [0, 1].map(() => new Float64Array(count).fill(NaN));
    for (const t of seen[site]) {
      const value = values[t * width + site];
      u[t] = (countBelow(sorted, value) + countBelow(sorted, value, true)) / (2 * sorted.length);
      e[t] = -Math.log(u[t]);
    }
    return [u, e];
  }

  function summarise(values: Float32Array): Summaries {
    const series = seen.map((_, site) => seriesOf(values, site));
    const statistics = pairs.map(({ first, second }) =>
      pairStatistics(series[first], series[second]),
    );
    const ofPairs = bands.flatMap((band) => {
      const columns = [0, 1, 2, 3].map((k) => band.map((i) => statistics[i][k]));
      const centre = mean(columns[0]);
      const towards = (direction: (pair: Pair) => number): number =>
        mean(
          band.map(
            (i) => ((statistics[i][0] - centre) * direction(pairs[i])) / pairs[i].distance ** 2,
          ),
        );
      return [
        ...columns.flatMap(meanAndSpread),
        towards(({ dx, dy }) => dx * dx - dy * dy),
        towards(({ dx, dy }) => 2 * dx * dy),
      ];
    });
    const coefficients = triplets.map(([a, b, c]) => {
      let [shared, total] = [0, 0];
      for (let t = 0; t < count; t++) {
        const least = Math.min(series[a][1][t], series[b][1][t], series[c][1][t]);
        if (least >= 0) [shared, total] = [shared + 1, total + least];
      }
      return shared / total;
    });
    return {
      values: [...ofPairs, ...inGroups(coefficients, TRIPLET_GROUPS).flatMap(meanAndSpread)],
      madograms: statistics.map(([madogram]) => madogram),
    };
  }
  return { pairs, summarise };
}
