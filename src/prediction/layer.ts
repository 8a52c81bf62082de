/** The Gaussian layer that all the models share: unit variance, and a Matérn correlation with a nugget. */
import type { Points } from '../data/points';
import { tabulate, tabulateSurface } from '../math/interpolate';
import { matern } from '../math/matern';
import { dot } from '../math/summary';
import { lowerFactor, lowerInverse, product, rowIn, transposed } from './rows';

export interface Correlation {
  range: number;
  smoothness: number;
  /** A share of the variance. */
  nugget: number;
}

/** Keeps the matrix of a very smooth field positive. */
const JITTER = 1e-5;
/** In log ranges. */
const [NEAREST, FARTHEST] = [-5, 3.5];

/** log(1 − ρ), which is nearly straight, by log distance and log smoothness. Chains ask for it thousands of times. */
const LOG_DECAY = tabulateSurface(
  (x, logSmoothness) => Math.log1p(-matern(Math.exp(x), Math.exp(logSmoothness))),
  { low: NEAREST - 0.5, high: FARTHEST + 0.5, steps: 152 },
  { low: -5.5, high: 1.5, steps: 70 },
);
const CORRELATION_STEPS = 80;

/** By the log of a distance between two different places. */
export function correlationBy({
  range,
  smoothness,
  nugget,
}: Correlation): (logDistance: number) => number {
  const [logRange, sill] = [Math.log(range), 1 - Math.max(nugget, JITTER)];
  if (smoothness === 0.5)
    return (logDistance) => sill * Math.exp(-Math.exp(logDistance - logRange));
  const logSmoothness = Math.log(smoothness);
  const table = tabulate((x) => LOG_DECAY(x, logSmoothness), NEAREST, FARTHEST, CORRELATION_STEPS);
  const [lowest, slope] = [table(NEAREST), 5 * (table(NEAREST + 0.2) - table(NEAREST))];
  return (logDistance) => {
    const x = logDistance - logRange;
    if (x >= FARTHEST) return 0;
    return sill * (1 - Math.exp(x < NEAREST ? lowest + slope * (x - NEAREST) : table(x)));
  };
}

/** By the first's point and then by the second's. */
export function logDistances(first: Points, second: Points = first): Float64Array {
  const { length } = second.x;
  return new Float64Array(first.x.length * length).map((_, k) => {
    const [i, j] = [Math.floor(k / length), k % length];
    return Math.log((first.x[i] - second.x[j]) ** 2 + (first.y[i] - second.y[j]) ** 2) / 2;
  });
}

/** A covariance L·Lᵀ. All are square, by rows. */
export interface Factor {
  size: number;
  lower: Float64Array;
  /** L⁻¹. */
  whitener: Float64Array;
  /** log |L|. */
  logRoot: number;
}

function withInverse(lower: Float64Array): Factor {
  const size = Math.sqrt(lower.length);
  let logRoot = 0;
  for (let i = 0; i < size; i++) logRoot += Math.log(lower[i * size + i]);
  return { size, lower, whitener: lowerInverse(lower), logRoot };
}

/** `entry` is asked for j ≤ i. */
export const factorOf = (size: number, entry: (i: number, j: number) => number): Factor =>
  withInverse(lowerFactor(size, entry));

/** L alone. `logs` are the points' `logDistances` among themselves. */
export function lowerOf(correlation: Correlation, logs: Float64Array): Float64Array {
  const [size, at] = [Math.sqrt(logs.length), correlationBy(correlation)];
  return lowerFactor(size, (i, j) => (i === j ? 1 : at(logs[i * size + j])));
}

export const layerOf = (correlation: Correlation, logs: Float64Array): Factor =>
  withInverse(lowerOf(correlation, logs));

export const precisionOf = ({ whitener, size }: Factor): Float64Array =>
  product(transposed(whitener, size), whitener, size);

export const whitened = ({ whitener, size }: Factor, fields: Float64Array): Float64Array =>
  product(whitener, fields, fields.length / size, true);

/** All that a model with a level and a scale for each field needs of it. With Q the precision: */
export interface Forms {
  /** 1ᵀQ1. */
  ones: number;
  /** By field: 1ᵀQx, and xᵀQx. */
  levels: Float64Array;
  squares: Float64Array;
}

export function formsOf(layer: Factor, fields: Float64Array): Forms {
  const [{ size }, white] = [layer, whitened(layer, fields)];
  const [count, unit] = [fields.length / size, whitened(layer, new Float64Array(size).fill(1))];
  const squares = new Float64Array(count);
  for (let site = 0; site < size; site++) {
    const row = rowIn(white, site, count);
    for (let t = 0; t < count; t++) squares[t] += row[t] * row[t];
  }
  return { ones: dot(unit, unit), levels: product(unit, white, count), squares };
}
