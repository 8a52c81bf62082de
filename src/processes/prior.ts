/**
 * Priors, in grid cells, and the coordinates in which a network estimates under each.
 * Every coordinate is uniform a priori, except that the two anisotropy terms come from a uniform
 * log axis ratio and a uniform angle.
 */
import type { Random } from '../math/random';
import type { Dependence } from './dependence';

export type Bounds = [low: number, high: number];

/** The largest log axis ratio that any prior may allow. */
export const MAX_ANISOTROPY = 2;

export interface Prior {
  range: Bounds;
  /** Whether the range or its logarithm is uniform. */
  rangeScale: 'linear' | 'log';
  kappa: Bounds;
  delta?: Bounds;
  /** The largest log axis ratio. Isotropic when absent. */
  anisotropy?: number;
  /** The largest standard deviation of the nugget, the square root of its share of the variance. */
  nuggetSd?: number;
}

export const COORDINATE_NAMES = [
  'range',
  'logRange',
  'kappa',
  'delta',
  'anisotropyCos',
  'anisotropySin',
  'nuggetSd',
] as const;
export type CoordinateName = (typeof COORDINATE_NAMES)[number];

export interface Coordinate {
  name: CoordinateName;
  low: number;
  high: number;
}

export function coordinatesOf(prior: Prior): Coordinate[] {
  const { range, anisotropy, nuggetSd } = prior;
  const bounds: Record<CoordinateName, Bounds | undefined> = {
    range: prior.rangeScale === 'linear' ? range : undefined,
    logRange: prior.rangeScale === 'log' ? [Math.log(range[0]), Math.log(range[1])] : undefined,
    kappa: prior.kappa,
    delta: prior.delta,
    anisotropyCos: anisotropy ? [-anisotropy, anisotropy] : undefined,
    anisotropySin: anisotropy ? [-anisotropy, anisotropy] : undefined,
    nuggetSd: nuggetSd ? [0, nuggetSd] : undefined,
  };
  return COORDINATE_NAMES.flatMap((name) => {
    const span = bounds[name];
    return span ? [{ name, low: span[0], high: span[1] }] : [];
  });
}

export function coordinateValue(dependence: Dependence, name: CoordinateName): number {
  if (name === 'logRange') return Math.log(dependence.range);
  if (name === 'nuggetSd') return Math.sqrt(dependence.nugget);
  return dependence[name];
}

/** The parameters at `values`, given in the order of `coordinatesOf`, with the axis ratio capped. */
export function dependenceAt(prior: Prior, values: ArrayLike<number>): Dependence {
  let next = 0;
  const range = prior.rangeScale === 'log' ? Math.exp(values[next++]) : values[next++];
  const kappa = values[next++];
  const delta = prior.delta ? values[next++] : 0;
  const cos = prior.anisotropy ? values[next++] : 0;
  const sin = prior.anisotropy ? values[next++] : 0;
  const nugget = prior.nuggetSd ? values[next] ** 2 : 0;
  const cap = prior.anisotropy ? Math.min(1, prior.anisotropy / Math.sqrt(cos ** 2 + sin ** 2)) : 1;
  return { range, kappa, delta, anisotropyCos: cos * cap, anisotropySin: sin * cap, nugget };
}

export function drawFromPrior(prior: Prior, random: Random): Dependence {
  const logRatio = random.uniform(0, prior.anisotropy ?? 0);
  const doubleAngle = random.uniform(0, 2 * Math.PI);
  const values = coordinatesOf(prior).map(({ name, low, high }) => {
    if (name === 'anisotropyCos') return logRatio * Math.cos(doubleAngle);
    if (name === 'anisotropySin') return logRatio * Math.sin(doubleAngle);
    return random.uniform(low, high);
  });
  return dependenceAt(prior, values);
}
