import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BoxSums } from './box-sums';
import { pivotedCholesky } from './cholesky';
import { quickLog } from './interpolate';
import { matern, maternWithSlopes } from './matern';
import { jointSurvival, normalCdf, normalToExponential, slantOf } from './normal';
import { Random } from './random';
import { quantile, select } from './summary';

describe('special functions, against mpmath at 30 digits', () => {
  test.each([
    [0.0001, 0.1, 0.8450183947889495],
    [0.01, 4, 0.9999916667187496],
    [0.6, 1.3, 0.848878184211312],
    [3, 0.37, 0.03426155077919888],
    [25, 2.2, 1.7903396404101074e-9],
    [90, 0.1, 3.325599963444348e-41],
  ])('the Matérn correlation at x = %f, κ = %f, to a relative 1e-12', (x, kappa, expected) => {
    expect(Math.abs(matern(x, kappa) / expected - 1)).toBeLessThan(1e-12);
  });

  test.each([
    [-6, 9.865876455243758e-10],
    [-1.3, 0.10181180266765504],
    [0, 0.6931471805599453],
    [0.77, 1.5111777864451754],
    [5, 15.064998393988725],
    [30, 454.3212439563432],
  ])('the exponential score of z = %f, to a relative 1e-8', (z, expected) => {
    expect(Math.abs(normalToExponential(z) / expected - 1)).toBeLessThan(1e-8);
  });
});

test('the Matérn slopes match central differences to 1e-7', () => {
  for (const [x, kappa] of [
    [0.02, 0.3],
    [0.6, 1.3],
    [4, 3.5],
  ]) {
    const [, byLogX, byKappa] = maternWithSlopes(x, kappa);
    const h = 1e-5;
    expect(byLogX).toBeCloseTo(
      (matern(x * Math.exp(h), kappa) - matern(x * Math.exp(-h), kappa)) / (2 * h),
      7,
    );
    expect(byKappa).toBeCloseTo((matern(x, kappa + h) - matern(x, kappa - h)) / (2 * h), 7);
  }
});

test('the normal orthant probability is 1/4 + asin(ρ)/2π to 1e-12', () => {
  for (const rho of [0, 0.3, 0.9, 0.9999]) {
    expect(jointSurvival(0, slantOf(rho))).toBeCloseTo(0.25 + Math.asin(rho) / (2 * Math.PI), 12);
  }
});

test('quickLog is within 2e-7 of the logarithm', () => {
  const close = (x) => Math.abs(quickLog(x) - Math.log(x)) < 2e-7;
  fc.assert(fc.property(fc.double({ min: 1e-20, max: 1e20, noNaN: true }), close), {
    seed: 1,
    numRuns: 2000,
  });
});

describe('random numbers', () => {
  const first = (...key) => new Random(...key).uniform();

  test('depend on the seed and labels, and on nothing else', () => {
    expect(first(1, 'a', 2)).toBe(first(1, 'a', 2));
    expect(
      new Set([first(1), first(2), first(1, 'a'), first(1, 'a', 2), first(1, 'a', 3)]).size,
    ).toBe(5);
  });

  test('are normal, in the tails too, within four standard errors', () => {
    const random = new Random(1);
    const draws = new Float64Array(2e6).map(() => random.normal());
    for (const z of [-3.8, -3.4, -2, -0.5, 0, 0.1, 1, 2.7, 3.5, 4]) {
      const p = normalCdf(z);
      const share = draws.reduce((count, x) => count + Number(x < z), 0) / draws.length;
      expect(Math.abs(share - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / draws.length));
    }
  });
});

test('the Cholesky factor rebuilds a numerically singular matrix to 1e-11', () => {
  const size = 41;
  const entry = (i, j) => matern(Math.abs(i - j) / 120, 4);
  const { lower, order, rank } = pivotedCholesky(size, entry);
  expect(rank).toBeLessThan(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0; k < rank; k++) sum += lower[i * size + k] * lower[j * size + k];
      expect(Math.abs(sum - entry(order[i], order[j]))).toBeLessThan(1e-11);
    }
  }
});

test('selection agrees with sorting, ties included', () => {
  const values = fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 1, maxLength: 40 });
  const agrees = (list, place) =>
    select(Float64Array.from(list), place % list.length) ===
    Float64Array.from(list).sort()[place % list.length];
  fc.assert(fc.property(values, fc.nat(), agrees), { seed: 1 });
  expect(quantile(Float64Array.of(40, 10, 30, 20), 0.25)).toBe(15);
});

test('box sums equal plain sums', () => {
  const cells = Float64Array.from({ length: 24 }, (_, i) => (i % 2 ? 1 : i / 2));
  const table = new BoxSums(cells, 4, 2);
  const out = new Float64Array(2);
  table.read(1, 3, 1, 3, out);
  expect([...out]).toEqual([5 + 6 + 9 + 10, 4]);
  table.read(0, 4, 0, 1, out);
  expect([...out]).toEqual([6, 4]);
  table.read(2, 2, 0, 3, out);
  expect([...out]).toEqual([0, 0]);
});
