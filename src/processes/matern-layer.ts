/**
 * The Gaussian field with Matérn correlation that the Gaussian and Huser–Wadsworth models share.
 * Where parameters vary over space the covariance is that of Paciorek and Schervish (2006), with
 * the varying smoothness of Stein (2005); it is the Matérn wherever they are constant.
 */
import gammaln from '@stdlib/math-base-special-gammaln';
import { cellCount, type FieldsShape, type GridSize } from '../data/fields';
import { pivotedCholesky } from '../math/cholesky';
import { quickLog, tabulate, tabulateSurface } from '../math/interpolate';
import { matern } from '../math/matern';
import { normalQuantile } from '../math/normal';
import type { Random } from '../math/random';
import { type Dependence, determinant, scaledDistance, shapeOf } from './dependence';
import { byLag, drawGaussianFields } from './gaussian-fields';
import type { PairMeasure, SimulationOptions } from './process';

export const correlation: PairMeasure = (scaled, { kappa, nugget }) =>
  scaled === 0 ? 1 : (1 - nugget) * matern(scaled, kappa);

// √(1 − ρ) is what χ is nearly linear in, so that is what is interpolated.
export const rootVariogram = tabulateSurface(
  (logScaled, logKappa) => Math.sqrt(1 - matern(Math.exp(logScaled), Math.exp(logKappa))),
  { low: -9, high: 4, steps: 52 },
  { low: Math.log(0.05), high: Math.log(8), steps: 16 },
);

export const quickCorrelation: PairMeasure = (scaled, { kappa, nugget }) =>
  (1 - nugget) * (1 - rootVariogram(quickLog(scaled), quickLog(kappa)) ** 2);

/** The parameters in each of `width` columns, going evenly from `west` to `east`. */
export function westToEast(west: Dependence, east: Dependence, width: number): Dependence[] {
  return Array.from({ length: width }, (_, x) => {
    const share = x / Math.max(1, width - 1);
    const between = (key: Exclude<keyof Dependence, 'freedom'>): number =>
      west[key] + share * (east[key] - west[key]);
    return {
      range: west.range * (east.range / west.range) ** share,
      kappa: between('kappa'),
      delta: between('delta'),
      anisotropyCos: between('anisotropyCos'),
      anisotropySin: between('anisotropySin'),
      nugget: between('nugget'),
    };
  });
}

type Covariance = (i: number, j: number) => number;

export function stationaryCovariance(
  dependence: Dependence,
  size: GridSize,
  { points, shortcut }: SimulationOptions = {},
): Covariance {
  const shape = shapeOf(dependence);
  const exact = (logScaled: number): number => correlation(Math.exp(logScaled), dependence);
  // Scattered sites share no lags, so many of them are worth a table.
  const table = shortcut && points && size.width > 60 ? tabulate(exact, -10, 4, 1024) : undefined;
  const atLag = (dx: number, dy: number): number => {
    const scaled = scaledDistance(shape, dx, dy);
    return table ? table(Math.log(scaled)) : correlation(scaled, dependence);
  };
  return byLag(size, atLag, points);
}

function varyingCovariance(columns: Dependence[], { width, height }: GridSize): Covariance {
  const lags = 2 * height - 1;
  const at = (x1: number, x2: number, dy: number): number =>
    (x1 * width + x2) * lags + dy + height - 1;
  const table = new Float64Array(width * width * lags);
  columns.forEach((first, x1) => {
    columns.slice(0, x1 + 1).forEach((second, x2) => {
      const [a, b] = [shapeOf(first), shapeOf(second)];
      const shape = { xx: (a.xx + b.xx) / 2, xy: (a.xy + b.xy) / 2, yy: (a.yy + b.yy) / 2 };
      const kappa = (first.kappa + second.kappa) / 2;
      const scale =
        ((first.range * second.range) / Math.sqrt(determinant(shape))) *
        Math.exp(gammaln(kappa) - (gammaln(first.kappa) + gammaln(second.kappa)) / 2) *
        Math.sqrt((1 - first.nugget) * (1 - second.nugget));
      for (let dy = 1 - height; dy < height; dy++) {
        const value = scale * matern(scaledDistance(shape, x1 - x2, dy), kappa);
        table[at(x1, x2, dy)] = table[at(x2, x1, -dy)] = value;
      }
    });
  });
  return (i, j) =>
    i === j ? 1 : table[at(i % width, j % width, Math.floor(i / width) - Math.floor(j / width))];
}

/** Turns independent normal vectors of length `size` into a stationary AR(1) series, in place. */
export function makePersistent(values: Float32Array, size: number, persistence: number): void {
  const innovation = Math.sqrt(1 - persistence ** 2);
  for (let i = size; i < values.length; i++) {
    values[i] = persistence * values[i - size] + innovation * values[i];
  }
}

/** Standard normal values in the order of `Fields`. What is given is on the exponential scale. */
export function simulateMaternLayer(
  dependence: Dependence,
  shape: FieldsShape,
  random: Random,
  options: SimulationOptions,
): Float32Array {
  const { east, persistence, shortcut, given } = options;
  const covariance = east
    ? varyingCovariance(westToEast(dependence, east, shape.width), shape)
    : stationaryCovariance(dependence, shape, options);
  const factor = pivotedCholesky(cellCount(shape), covariance);
  const values = drawGaussianFields(factor, shape.count, random, shortcut);
  if (persistence) makePersistent(values, cellCount(shape), persistence);
  given?.values.forEach((value, t) => {
    // Kriging the difference at the site turns a free field into a conditional one.
    const field = values.subarray(t * factor.size, (t + 1) * factor.size);
    const difference = -normalQuantile(Math.exp(-value)) - field[given.site];
    for (let i = 0; i < field.length; i++) field[i] += covariance(i, given.site) * difference;
  });
  return values;
}
