/** Reach: the distance at which χ_τ has fallen halfway from 1 to its value under independence, 1 − τ. */
import { clamp } from '../math/summary';
import type { Dependence } from './dependence';
import type { PairMeasure } from './process';

export const halfwayChi = (tau: number): number => 1 - tau / 2;

/** Of the log of the distance over the range. A rough variogram needs all of it. */
const FURTHEST = 32;

/**
 * The distance, as a multiple of the range, at which `chi` falls to `target`. It is 0 where a nugget
 * takes χ lower at once, and infinite where the field-wide factor keeps it higher.
 */
export function scaledDistanceAt(
  chi: PairMeasure,
  dependence: Dependence,
  target: number,
  guess: number = 0.5,
): number {
  const excessAt = (log: number): number => chi(Math.exp(log), dependence) - target;
  let near = clamp(Math.log(guess), -FURTHEST, FURTHEST);
  let nearExcess = excessAt(near);
  let [far, farExcess] = [near, nearExcess];
  for (let step = nearExcess > 0 ? 0.5 : -0.5; farExcess > 0 === step > 0; step *= 3) {
    if (far * Math.sign(step) >= FURTHEST) return step > 0 ? Infinity : 0;
    [near, nearExcess] = [far, farExcess];
    farExcess = excessAt((far = clamp(far + step, -FURTHEST, FURTHEST)));
  }
  // The Illinois form of false position.
  for (let i = 0; i < 40 && Math.abs(farExcess) > 2e-6; i++) {
    const next = far - (farExcess * (far - near)) / (farExcess - nearExcess);
    const excess = excessAt(next);
    if (excess > 0 === farExcess > 0) nearExcess /= 2;
    else [near, nearExcess] = [far, farExcess];
    [far, farExcess] = [next, excess];
  }
  return Math.exp(far);
}
