/**
 * ψ and its mean for scattered sites: the DeepSets form of Richards et al. (2024), with ψ taken over
 * pairs of sites and pooled by distance and direction.
 *
 * A value is v = (p − τ)/(1 − τ) for its rank's probability p, and 0 if censored. Distances are in
 * spacings. Pairs fall in bands by the rank of their distance, so no layout leaves a band empty.
 * Features, in order: `OVERALL` of all the sites, then `PER_BAND` for each band, nearest first,
 * then the record's traits.
 */
import type { Traits } from '../../counts/traits';
import type { Exceedances, Site } from '../../data/exceedances';
import { type Pair, pairsByDistance, type Points } from '../../data/points';
import { atOnce, type Steps } from '../../jobs/steps';
import { TRAIT_FEATURES } from '../../kernels/layout';
import { pivotedCholesky, solve } from '../../math/cholesky';
import { quickLog } from '../../math/interpolate';
import type { Symmetry } from '../channels';
import { type Amount, traitFeatures } from '../features';

const BANDS = 6;
/** Beyond this many, further pairs mostly repeat what the others say. */
const PAIRS_PER_BAND = 250;
const [OVERALL, PER_BAND] = [12, 18];
export const STATION_FEATURES = OVERALL + BANDS * PER_BAND + TRAIT_FEATURES;

export interface StationSummary {
  features: Float32Array;
  amount: Amount;
}

export function bandsOf(points: Points): Pair[][] {
  const { count, at } = pairsByDistance(points);
  const first = Math.max(4, points.x.length / 3);
  const edge = (band: number): number =>
    band === 0 ? 0 : Math.round(first * (count / first) ** ((band - 1) / (BANDS - 1)));
  return Array.from({ length: BANDS }, (_, band) => {
    const [start, size] = [edge(band), edge(band + 1) - edge(band)];
    const length = Math.min(size, PAIRS_PER_BAND);
    return Array.from({ length }, (_, i) => at(start + Math.floor(((i + 0.5) * size) / length)));
  });
}

/** Each site's series of v, with NaN where missing. */
function levelsOf({ problem, observed, times, excesses }: Site, count: number): Float32Array {
  const levels = new Float32Array(count).fill(problem ? NaN : 0);
  observed?.forEach((flag, t) => flag || (levels[t] = NaN));
  times.forEach((t, i) => (levels[t] = -Math.expm1(-excesses[i])));
  return levels;
}

/**
 * Sums over the fields in which both sites are observed and either exceeds. From `TOTAL_4` on come
 * the total and the difference of the two v⁴, v¹² and (1 − v)⁴. Those of (1 − v)⁴ and the rest are
 * over the fields in which both exceed, with L the log of their difference.
 */
const [EXCEEDANCES, MASS, GAP, TOTAL_4, TOTAL_12, TOTAL_UNDER] = [0, 1, 2, 3, 5, 7];
const [BOTH, SQUARES, LOGS, SQUARED_LOGS, LOGS_BY_LEVEL, LEVELS, SUMS] = [
  9, 10, 11, 12, 13, 14, 15,
];

const fourth = (v: number): number => v * v * (v * v);

/** The fields in which the site with `own` levels exceeds alone. */
function addSingles(
  series: Float32Array,
  times: Int32Array,
  other: Float32Array,
  sums: Float64Array,
): void {
  let [count, mass, total4, total12] = [0, 0, 0, 0];
  for (let i = 0; i < times.length; i++) {
    const alone = +(other[times[i]] === 0);
    const v = alone * series[times[i]];
    const v4 = fourth(v);
    count += alone;
    mass += v;
    total4 += v4;
    total12 += v4 * v4 * v4;
  }
  sums[EXCEEDANCES] += count;
  for (let k = 0; k < 2; k++) {
    sums[MASS + k] += mass;
    sums[TOTAL_4 + k] += total4;
    sums[TOTAL_12 + k] += total12;
  }
}

function addJoint(
  first: Float32Array,
  times: Int32Array,
  second: Float32Array,
  sums: Float64Array,
): void {
  for (let i = 0; i < times.length; i++) {
    const a = first[times[i]];
    const b = second[times[i]];
    if (!(b > 0)) continue;
    const gap = Math.abs(a - b);
    const log = quickLog(gap + 0.02);
    const a4 = fourth(a);
    const b4 = fourth(b);
    sums[EXCEEDANCES] += 2;
    sums[MASS] += a + b;
    sums[GAP] += gap;
    sums[TOTAL_4] += a4 + b4;
    sums[TOTAL_4 + 1] += Math.abs(a4 - b4);
    sums[TOTAL_12] += a4 * a4 * a4 + b4 * b4 * b4;
    sums[TOTAL_12 + 1] += Math.abs(a4 * a4 * a4 - b4 * b4 * b4);
    sums[TOTAL_UNDER] += fourth(1 - a) + fourth(1 - b);
    sums[TOTAL_UNDER + 1] += Math.abs(fourth(1 - a) - fourth(1 - b));
    sums[BOTH]++;
    sums[SQUARES] += gap * gap;
    sums[LOGS] += log;
    sums[SQUARED_LOGS] += log * log;
    sums[LOGS_BY_LEVEL] += log * (a + b);
    sums[LEVELS] += a + b;
  }
}

/** A ratio that stays finite, and near `usual`, where there is little to count. */
const shrunk = (part: number, whole: number, usual: number): number =>
  (part + 0.5 * usual) / (whole + 0.5);

/** Holds slopes near zero in a band whose few pairs point the same way. */
const RIDGE = 0.5;

/** Weighted least squares of roughness on log distance and direction. Rows are [weight, roughness, …three covariates]. */
function regress(rows: number[][]): { means: number[]; slopes: Float64Array; spreads: number[] } {
  const total = rows.reduce((sum, [weight]) => sum + weight, 1e-9);
  const means = [1, 2, 3, 4].map(
    (k) => rows.reduce((sum, row) => sum + row[0] * row[k], 0) / total,
  );
  const moment = (i: number, j: number): number =>
    rows.reduce((sum, row) => sum + row[0] * (row[i + 1] - means[i]) * (row[j + 1] - means[j]), 0) /
    total;
  const design = (i: number, j: number): number =>
    moment(i + 1, j + 1) + (i === j ? RIDGE / rows.length : 0);
  const slopes = solve(
    pivotedCholesky(3, design),
    Float64Array.of(moment(0, 1), moment(0, 2), moment(0, 3)),
  );
  return {
    means,
    slopes,
    spreads: [design(0, 0), design(1, 1) * design(2, 2) - design(1, 2) ** 2],
  };
}

function bandFeatures(
  { sites, tau }: Exceedances,
  levels: Float32Array[],
  pairs: Pair[],
): number[] {
  const sums = new Float64Array(SUMS);
  const rows = pairs.map(({ first, second, dx, dy, distance }) => {
    const [mass, gap] = [sums[MASS], sums[GAP]];
    addJoint(levels[first], sites[first].times, levels[second], sums);
    if (tau > 0) {
      addSingles(levels[first], sites[first].times, levels[second], sums);
      addSingles(levels[second], sites[second].times, levels[first], sums);
    }
    const [weight, squared] = [sums[MASS] - mass, distance * distance];
    const roughness = shrunk(sums[GAP] - gap, weight, 0.5);
    return [
      weight + 1e-3,
      roughness,
      Math.log(distance),
      (dx * dx - dy * dy) / squared,
      (2 * dx * dy) / squared,
    ];
  });
  const { means, slopes, spreads } = regress(rows);
  const both = sums[BOTH];
  const [meanLog, roughness] = [shrunk(sums[LOGS], both, -1.5), means[0] + 0.01];
  const chi = shrunk(2 * both, sums[EXCEEDANCES], 0.5);
  return [
    slopes[1] / roughness,
    means[2],
    slopes[2] / roughness,
    means[3],
    slopes[0] / roughness,
    means[1],
    ...spreads.map(Math.log),
    Math.log(1 + sums[EXCEEDANCES]),
    Math.log(1.01 - chi),
    ...[MASS, TOTAL_4, TOTAL_12, TOTAL_UNDER].map((k) =>
      Math.log(0.01 + shrunk(sums[k + 1], sums[k], 0.5)),
    ),
    Math.log(1e-4 + shrunk(sums[SQUARES], both, 0.05)),
    meanLog,
    shrunk(sums[SQUARED_LOGS], both, 3) - meanLog ** 2,
    shrunk(sums[LOGS_BY_LEVEL], both, -1.5) - meanLog * shrunk(sums[LEVELS], both, 1),
  ];
}

/** How a field's mean level is distributed, and how its spread changes with it: what pairs cannot see. */
function* fieldFeatures(levels: Float32Array[], count: number): Steps<number[]> {
  const [seen, totals, squares] = [0, 1, 2].map(() => new Float64Array(count));
  for (const series of levels) {
    yield;
    for (let t = 0; t < count; t++) {
      const v = series[t];
      if (!(v >= 0)) continue;
      seen[t]++;
      totals[t] += v;
      squares[t] += v * v;
    }
  }
  const [moments, spreads] = [new Float64Array(6), new Float64Array(6)];
  let empty = 0;
  for (let t = 0; t < count; t++) {
    if (seen[t] < 3) continue;
    const level = totals[t] / seen[t];
    empty += Number(level === 0);
    for (let k = 0, power = 1; k < 6; k++, power *= level) {
      moments[k] += power;
      spreads[k] += power * (squares[t] / seen[t] - level * level);
    }
  }
  const per = (part: number, k: number): number => part / (moments[k] + 1e-9);
  return [
    per(empty, 0),
    ...[1, 2, 4].map((k) => per(moments[k + 1], k)),
    ...[1, 4].map((k) => Math.log(1e-4 + per(spreads[k], k))),
  ];
}

/** Ties share a rank, and ranks are multiples of ½, so no sort is needed to count them. */
function distinctRanks({ excesses, observations }: Site, tau: number): number {
  const taken = new Uint8Array(2 * observations + 2);
  let count = 0;
  for (let i = 0; i < excesses.length; i++) {
    const place = Math.round(2 * observations * (1 - tau) * Math.exp(-excesses[i]));
    count += 1 - taken[place];
    taken[place] = 1;
  }
  return count;
}

export const summariseStations = (
  data: Exceedances,
  bands: Pair[][],
  traits: Traits,
): StationSummary => atOnce(stationSummarySteps(data, bands, traits));

export function* stationSummarySteps(
  data: Exceedances,
  bands: Pair[][],
  traits: Traits,
): Steps<StationSummary> {
  const { tau, count } = data;
  const levels: Float32Array[] = [];
  for (const site of data.sites) {
    yield;
    levels.push(levelsOf(site, count));
  }
  const usable = data.sites.filter(({ problem }) => !problem);
  let [observations, exceedances, distinct] = [0, 0, 0];
  for (const site of usable) {
    yield;
    observations += site.observations;
    exceedances += site.times.length;
    distinct += distinctRanks(site, tau);
  }
  const cells = Math.max(1, usable.length);
  // Of the fields that hold anything, so that padding a record with empty ones changes nothing.
  const inUse = levels[0].filter((_, t) => levels.some((series) => series[t] >= 0)).length;
  const observedShare = observations / (cells * Math.max(1, inUse));
  const ofPairs: number[] = [];
  for (const pairs of bands) {
    yield;
    ofPairs.push(...bandFeatures(data, levels, pairs));
  }
  const features = Float32Array.from([
    Math.log(1 - tau),
    Number(tau === 0),
    Math.log(cells),
    Math.log(1 + exceedances / cells),
    observedShare,
    shrunk(distinct, exceedances, 1),
    ...(yield* fieldFeatures(levels, count)),
    ...ofPairs,
    ...traitFeatures(traits),
  ]);
  return {
    features,
    amount: {
      tau,
      cells,
      exceedances,
      neighbourhoods: exceedances * observedShare,
      inflation: traits.inflation,
    },
  };
}

/** The features that the mirrored layout would give. */
export function mirrored(features: Float32Array, { cosSign, sinSign }: Symmetry): Float32Array {
  const result = features.slice();
  for (let at = OVERALL; at < OVERALL + BANDS * PER_BAND; at += PER_BAND)
    for (let k = 0; k < 4; k++) result[at + k] *= k < 2 ? cosSign : sinSign;
  return result;
}
