/**
 * Empirical χ (Coles, Heffernan and Tawn 1999) for several kinds of pair at several levels. Its
 * sampling noise comes from blocks of time, so persistence counts only as far as it affects χ.
 *
 * Ranks fix the number of exceedances. So a block moves χ̂ by its joint exceedances less χ/η times all
 * its exceedances, with η the coefficient of tail dependence. That is the influence function of the
 * empirical copula (Segers 2012) on the diagonal.
 */
import { smallArray } from '../math/buffer-pool';
import { clamp } from '../math/summary';
import { type ModelId, quickChi } from '../processes';
import { type Dependence, scaledDistance, shapeOf } from '../processes/dependence';
import type { PairCounter } from './tallies';
import type { EmpiricalCounts } from './window-counts';

/** A lag in cells, and its share among the pairs of a kind. */
export interface Offset {
  dx: number;
  dy: number;
  share: number;
}

export interface ChiCounts {
  kinds: (readonly Offset[])[];
  /** The first is the censoring level. */
  levels: number[];
  /** By kind, then by level. */
  chi: Float64Array;
  blocks: number;
  /** A row of `blocks` for each χ. The products of two rows sum to their covariance. */
  noise: Float64Array;
  /** The variance of each χ, with the pattern of a binomial count and the overall size of `noise`. It is far steadier. */
  variance: Float64Array;
}

export interface Tally {
  offsets: readonly Offset[];
  /** As a `PairCounter` adds them. */
  counts: Int32Array;
}

function sumOf(values: Int32Array, first: number, length: number): number {
  let sum = 0;
  for (let i = first; i < first + length; i++) sum += values[i];
  return sum;
}

/** 1/η, from how fast one kind's χ falls with the level. At the level 0 it is 1. */
function decayOf(chi: Float64Array, levels: number[]): number {
  const last = levels.length - 1;
  const [from, tail] = last > 0 ? [chi[0], 1 - levels[0]] : [1, 1];
  return clamp(
    1 + Math.log((chi[last] + 0.01) / (from + 0.01)) / Math.log((1 - levels[last]) / tail),
    1,
    2,
  );
}

/**
 * How far gaps may have lowered χ̂. Sites that are ranked on different fields get thresholds that differ
 * by chance, which parts them by `parted` even if they always agree. That adds in quadrature to 1 − χ.
 * `exceedances` are those of one site, and effective ones.
 */
function gapBias(chi: number, exceedances: number, missing: number): number {
  const parted = Math.sqrt(missing / (Math.PI * exceedances));
  return 1 - chi - Math.sqrt(Math.max(0, (1 - chi) ** 2 - parted ** 2));
}

export type RecordSize = Pick<EmpiricalCounts, 'inflation' | 'observationsPerSite'>;

/**
 * `values` has the number observed in each block. A kind
 * that lacks an exceedance at some level is left out.
 */
export function chiCountsFrom(
  { levels, blocks, data }: PairCounter,
  tallies: readonly Tally[],
  values: Float64Array,
  { inflation, observationsPerSite }: RecordSize,
): ChiCounts {
  const [depth, half] = [levels.length, levels.length * blocks];
  const kept = tallies.filter(
    ({ counts }) => half > 0 && sumOf(counts, 2 * half - blocks, blocks) > 0.5,
  );
  const size = kept.length * depth;
  const all = smallArray(size * (2 + blocks));
  const [chi, variance, noise] = [
    all.subarray(0, size),
    all.subarray(size, 2 * size),
    all.subarray(2 * size),
  ];
  // Blocks that are shorter than the record's memory are not independent.
  const overlap = Math.max(1, (2 * inflation * blocks) / data.count);
  const [allValues, scale] = [
    values.reduce((sum, count) => sum + count, 0),
    Math.sqrt((overlap * blocks) / (blocks - 1)),
  ];
  let excess = 0;
  kept.forEach(({ counts }, kind) => {
    const first = kind * depth;
    for (let l = 0; l < depth; l++)
      chi[first + l] = sumOf(counts, l * blocks, blocks) / sumOf(counts, half + l * blocks, blocks);
    const decay = decayOf(chi.subarray(first, first + depth), levels);
    for (let k = first, at = 0; at < half; k++, at += blocks) {
      const [trials, slope] = [sumOf(counts, half + at, blocks), Math.min(decay * chi[k], 1)];
      const usual = ((chi[k] - slope) * trials) / allValues;
      variance[k] = (chi[k] * (1 - chi[k]) + 0.03) / trials;
      for (let b = 0; b < blocks; b++) {
        const shift =
          (scale * (counts[at + b] - slope * counts[half + at + b] - usual * values[b])) / trials;
        noise[k * blocks + b] = shift;
        excess += (shift * shift) / variance[k] / size;
      }
    }
  });
  for (let k = 0; k < size; k++) variance[k] *= Math.max(1, excess);
  const missing = 1 - observationsPerSite / data.count;
  for (let k = 0; missing > 1e-9 && k < size; k++)
    variance[k] +=
      gapBias(chi[k], (observationsPerSite / inflation) * (1 - levels[k % depth]), missing) ** 2;
  return { kinds: kept.map(({ offsets }) => offsets), levels, chi, blocks, noise, variance };
}

/** A model's χ for each of the counts. */
export function fittedCounts(
  model: ModelId,
  { kinds, levels }: ChiCounts,
): (dependence: Dependence) => Float64Array {
  const measures = levels.map((level) => quickChi(model, level));
  return (dependence) => {
    const [shape, fitted] = [shapeOf(dependence), smallArray(kinds.length * levels.length)];
    for (let kind = 0; kind < kinds.length; kind++) {
      for (const { dx, dy, share } of kinds[kind]) {
        const scaled = scaledDistance(shape, dx, dy);
        for (let l = 0; l < levels.length; l++)
          fitted[kind * levels.length + l] += share * measures[l](scaled, dependence);
      }
    }
    return fitted;
  };
}
