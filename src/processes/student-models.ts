/**
 * The extremal-t process (Opitz 2013) and the t copula as models, with ν = `freedom` and any
 * correlation function. They share their limiting χ, but only the first is max-stable.
 */
import betainc from '@stdlib/math-base-special-betainc';
import betaincinv from '@stdlib/math-base-special-betaincinv';
import { cellCount, type Fields, type GridSize } from '../data/fields';
import type { Points } from '../data/points';
import { slantOf } from '../math/normal';
import { gradedBreaks, integrate } from '../math/quadrature';
import { maxStableChiOf } from './brown-resnick';
import { type Dependence, scaledDistance, shapeOf } from './dependence';
import { byLag } from './gaussian-fields';
import { otherTail } from './pair-densities';
import type { Process } from './process';
import { simulateExtremalT, simulateTCopula, type Student, studentChi } from './student';

export type Correlation = (scaled: number, kappa: number) => number;

function freedomOf({ freedom }: Dependence): number {
  if (freedom === undefined) throw new Error('A Student model needs its degrees of freedom.');
  return freedom;
}

export function studentOf(
  correlation: Correlation,
  dependence: Dependence,
  size: GridSize,
  points?: Points,
): Student {
  const ellipse = shapeOf(dependence);
  return {
    sites: cellCount(size),
    freedom: freedomOf(dependence),
    correlation: byLag(
      size,
      (dx, dy) => correlation(scaledDistance(ellipse, dx, dy), dependence.kappa),
      points,
    ),
  };
}

/** `draw` gives values with the model's ranks, and `toExponential` puts one on unit exponential margins. */
function studentModel(
  correlation: Correlation,
  draw: typeof simulateTCopula,
  toExponential: (value: number, freedom: number) => number,
): Pick<Process, 'family' | 'hasDelta' | 'regional' | 'simulate' | 'chiLimit' | 'eta'> {
  return {
    family: 'student',
    hasDelta: false,
    regional: false,
    simulate(dependence, shape, random, { points, given } = {}): Fields {
      if (given) throw new Error('Student models cannot be simulated conditionally.');
      const student = studentOf(correlation, dependence, shape, points);
      return {
        ...shape,
        values: draw(student, shape.count, random).map((value) =>
          toExponential(value, student.freedom),
        ),
      };
    },
    chiLimit: (scaled, dependence) =>
      studentChi(correlation(scaled, dependence.kappa), freedomOf(dependence)),
    eta: () => 1,
  };
}

export function extremalT(correlation: Correlation): Process {
  const model = studentModel(correlation, simulateExtremalT, (logFrechet) =>
    otherTail(Math.exp(-logFrechet)),
  );
  return {
    ...model,
    name: 'Extremal-t',
    hint: 'Max-stable like Brown–Resnick, but even distant places keep some dependence.',
    description: 'the extremal-t max-stable process (Opitz 2013)',
    references: [
      'Opitz, T. (2013). Extremal t processes: elliptical domain of attraction and a spectral representation. Journal of Multivariate Analysis 122, 409–413.',
    ],
    like: 'brown-resnick',
    chiAt: (level) => (scaled, dependence) =>
      maxStableChiOf(level, 2 - model.chiLimit(scaled, dependence)),
  };
}

/** For T = √ν · sinh(`value`), whose P(|T| > t) is the incomplete beta function at ν/(ν + t²). */
function studentToExponential(value: number, freedom: number): number {
  const tail = betainc(1 / Math.cosh(value) ** 2, freedom / 2, 0.5) / 2;
  return value > 0 ? -Math.log(tail) : -Math.log1p(-tail);
}

/**
 * For a level above ½, with quantile u. In polar coordinates P(both exceed u) is the integral of
 * (1 + u²/(ν cos²φ))^(−ν/2)/π, from the angle whose tangent is the slant up to π/2.
 */
function copulaChi(level: number, rho: number, freedom: number): number {
  const squared = 1 / betaincinv(2 * (1 - level), freedom / 2, 0.5) - 1;
  const joint = integrate(
    (angle) => (1 + squared / Math.cos(angle) ** 2) ** (-freedom / 2),
    gradedBreaks(Math.PI / 2, Math.atan(slantOf(rho)), 0.01),
  );
  return joint / Math.PI / (1 - level);
}

export const tCopula = (correlation: Correlation): Process => ({
  ...studentModel(correlation, simulateTCopula, studentToExponential),
  name: 't copula',
  hint: 'Both tails stay widespread, and it is not max-stable.',
  description: 'a Student t copula',
  references: [],
  like: 'huser-wadsworth',
  chiAt: (level) => (scaled, dependence) =>
    copulaChi(level, correlation(scaled, dependence.kappa), freedomOf(dependence)),
});
