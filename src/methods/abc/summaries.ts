/**
 * The summaries that ABC compares, on ranks. The F-madogram and extremal coefficient in four bands
 * of distance are those of Lee et al. (2018). The rest are ours, and were picked by how much they
 * raised the log score on simulations. Values are by field and then by site. The small constants
 * keep logs and ratios finite when sites agree exactly.
 */
import type { Fields } from '../../data/fields';
import { nearestPairs, type Pair, type Points } from '../../data/points';
import { mean } from '../../math/summary';
import { scorer, type Scores } from './scores';

const [BANDS, PER_PAIR, OF_FIELDS] = [4, 6, 10];
/** Fields that a pair must share. */
export const LEAST_OVERLAP = 10;
/** The summaries before this place do not tell directions apart. */
export const UNDIRECTED = BANDS * PER_PAIR + OF_FIELDS;

export interface Summaries {
  /** Means of pairs by band and then statistic, those of whole fields, and two directions by band. */
  values: Float64Array;
  /** The mean over pairs of the log madogram, which is lower when dependence is stronger. */
  level: number;
  /** The log madogram of each of the pairs. */
  madograms: Float64Array;
}

/** Adds the pair's statistics to `sums`, and returns the first, its log madogram. */
function addPair(
  { uniform, exponential }: Scores,
  { first, second }: Pair,
  count: number,
  sums: Float64Array,
): number {
  let shared = 0;
  let gaps = 0;
  let least = 0;
  let roots = 0;
  let fourths = 0;
  let inTails = 0;
  let skew = 0;
  for (let i = first * count, j = second * count, end = i + count; i < end; i++, j++) {
    const gap = Math.abs(uniform[i] - uniform[j]);
    if (Number.isNaN(gap)) continue;
    const height = uniform[i] + uniform[j] - 1;
    shared++;
    gaps += gap;
    // Twice the minimum, without a branch to mispredict.
    least += exponential[i] + exponential[j] - Math.abs(exponential[i] - exponential[j]);
    roots += Math.sqrt(gap);
    fourths += gap * gap * gap * gap;
    inTails += gap * height * height;
    skew += gap * height * height * height;
  }
  const madogram = Math.log(gaps / (2 * shared) + 0.005);
  sums[0] += madogram;
  sums[1] += (2 * shared) / least;
  sums[2] += (roots * roots) / (shared * (gaps + 0.05));
  sums[3] += Math.log(fourths / shared + 1e-5);
  sums[4] += inTails / (gaps + 0.05);
  sums[5] += skew / (gaps + 0.05);
  return madogram;
}

function covariance(a: Float64Array, b: Float64Array): number {
  const [centreA, centreB] = [mean(a), mean(b)];
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - centreA) * (b[i] - centreB);
  return sum / a.length;
}

const correlation = (a: Float64Array, b: Float64Array): number =>
  covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b) + 1e-9);

/**
 * How a field's spread, skewness and roughness go with its height. Pairs hardly see the one scale
 * that a t process gives to a whole field, and these do. `times` have a pair of `near` in them.
 */
function fieldSummariser(
  { width, count }: Fields,
  near: Pair[],
  times: number[],
): (normal: Float64Array) => number[] {
  const [height, square, spread, skew, rough, uneven, highest, lowest] = Array.from(
    { length: 8 },
    () => new Float64Array(times.length),
  );

  function describe(normal: Float64Array, t: number, k: number): void {
    let sites = 0;
    let total = 0;
    let top = -Infinity;
    let bottom = Infinity;
    for (let i = t; i < width * count; i += count) {
      if (Number.isNaN(normal[i])) continue;
      sites++;
      total += normal[i];
      if (normal[i] > top) top = normal[i];
      if (normal[i] < bottom) bottom = normal[i];
    }
    let squares = 0;
    let cubes = 0;
    for (let i = t; i < width * count; i += count) {
      const offset = normal[i] - total / sites;
      if (Number.isNaN(offset)) continue;
      squares += offset * offset;
      cubes += offset * offset * offset;
    }
    let shared = 0;
    let gaps = 0;
    let gapSquares = 0;
    for (const { first, second } of near) {
      const gap = Math.abs(normal[first * count + t] - normal[second * count + t]);
      if (Number.isNaN(gap)) continue;
      shared++;
      gaps += gap;
      gapSquares += gap * gap;
    }
    const deviation = Math.sqrt(squares / sites + 0.002);
    height[k] = total / sites;
    square[k] = height[k] * height[k];
    spread[k] = Math.log(deviation);
    skew[k] = cubes / (sites * deviation * deviation * deviation);
    rough[k] = Math.log(gaps / shared + 0.03);
    uneven[k] = Math.log(Math.sqrt(gapSquares / shared) + 0.03) - rough[k];
    highest[k] = top;
    lowest[k] = bottom;
  }

  return (normal) => {
    times.forEach((t, k) => describe(normal, t, k));
    return [
      ...[spread, skew, uneven, highest, lowest].map(mean),
      Math.log(covariance(spread, spread) + 1e-3),
      correlation(spread, square),
      correlation(skew, height),
      correlation(skew, square),
      correlation(rough, height),
    ];
  };
}

/** The function returned takes values in the order of `observed`, and gives them its gaps and ties. */
export function summariser(
  observed: Fields,
  points: Points,
): { pairs: Pair[]; summarise: (values: Float32Array) => Summaries } {
  const { width, count } = observed;
  const times = [...Array(count).keys()];
  const seen = ({ first, second }: Pair, t: number): boolean =>
    !Number.isNaN(observed.values[t * width + first]) &&
    !Number.isNaN(observed.values[t * width + second]);
  const pairs = nearestPairs(points, Infinity).filter(
    (pair) => times.filter((t) => seen(pair, t)).length >= LEAST_OVERLAP,
  );
  const startOf = (band: number): number => Math.floor((band * pairs.length) / BANDS);
  const near = pairs.slice(0, startOf(1));
  const ofFields = fieldSummariser(
    observed,
    near,
    times.filter((t) => near.some((pair) => seen(pair, t))),
  );
  const score = scorer(observed);
  const sums = new Float64Array(PER_PAIR);

  function summarise(simulated: Float32Array): Summaries {
    const scores = score(simulated);
    const values = new Float64Array(UNDIRECTED + 2 * BANDS);
    const madograms = new Float64Array(pairs.length);
    for (let band = 0; band < BANDS; band++) {
      const [start, end] = [startOf(band), startOf(band + 1)];
      sums.fill(0);
      for (let k = start; k < end; k++) madograms[k] = addPair(scores, pairs[k], count, sums);
      for (let k = 0; k < PER_PAIR; k++) values[band * PER_PAIR + k] = sums[k] / (end - start);
      for (let k = start; k < end; k++) {
        const { dx, dy, distance } = pairs[k];
        const excess =
          (madograms[k] - values[band * PER_PAIR]) / (distance * distance * (end - start));
        values[UNDIRECTED + 2 * band] += excess * (dx * dx - dy * dy);
        values[UNDIRECTED + 2 * band + 1] += excess * 2 * dx * dy;
      }
    }
    values.set(ofFields(scores.normal), BANDS * PER_PAIR);
    return { values, level: mean(madograms), madograms };
  }
  return { pairs, summarise };
}
