import { expect, test } from 'vitest';
import { censor } from '../data/censor';
import { Random } from '../math/random';
import { mean, standardDeviation } from '../math/summary';
import { completerFor } from './completion';
import { scaledDistance, shapeOf } from './dependence';
import { gappedGaussian } from './gaps';
import { PROCESSES } from './index';
import { simulateExtremalT, simulateTCopula, studentChi } from './student';

const TRUTH = {
  range: 3,
  kappa: 1,
  delta: 0.4,
  anisotropyCos: 0.5,
  anisotropySin: -0.4,
  nugget: 0,
};

function empiricalChi(values, width, level, other) {
  const { sites } = censor(
    { width, height: 1, count: values.length / width, values },
    level,
    'ranks',
  );
  const times = new Set(sites[0].times);
  return sites[other].times.filter((t) => times.has(t)).length / times.size;
}

test.each(['gaussian', 'huser-wadsworth', 'brown-resnick', 'inverted-brown-resnick'])(
  '%s at scattered sites has its χ to 0.03',
  (model) => {
    const points = { x: Float64Array.of(0, 1.3, -2.2), y: Float64Array.of(0, 0.7, 3.1) };
    const { values } = PROCESSES[model].simulate(
      TRUTH,
      { width: 3, height: 1, count: 30_000 },
      new Random(1),
      { points },
    );
    for (const site of [1, 2]) {
      const wanted = PROCESSES[model].chiAt(0.9)(
        scaledDistance(shapeOf(TRUTH), points.x[site], points.y[site]),
        TRUTH,
      );
      expect(Math.abs(empiricalChi(values, 3, 0.9, site) - wanted)).toBeLessThan(0.03);
    }
  },
);

test('Student’s χ matches the closed forms for one and two degrees of freedom to 1e-8', () => {
  const slant = Math.sqrt(0.5 / 1.5);
  expect(studentChi(0.5, 1)).toBeCloseTo(1 - Math.sqrt(0.25), 8);
  expect(studentChi(0.5, 2)).toBeCloseTo(
    1 - (2 / Math.PI) * (Math.atan(slant) + slant / (1 + slant ** 2)),
    8,
  );
});

test.each([0.3, 4])('the extremal-t and t copula with ν = %s have their tails', (freedom) => {
  const student = { sites: 3, freedom, correlation: (i, j) => 0.6 ** Math.abs(i - j) };
  const logs = simulateExtremalT(student, 30_000, new Random(2));
  const reciprocals = (of) =>
    mean(Array.from({ length: 30_000 }, (_, t) => Math.exp(-of(logs.subarray(3 * t)))));
  expect(Math.abs(reciprocals((z) => z[2]) - 1)).toBeLessThan(0.02);
  expect(
    Math.abs(1 / reciprocals((z) => Math.max(z[0], z[2])) - 2 + studentChi(0.36, freedom)),
  ).toBeLessThan(0.03);
  const copula = simulateTCopula(student, 200_000, new Random(3));
  expect(Math.abs(empiricalChi(copula, 3, 0.995, 1) - studentChi(0.6, freedom))).toBeLessThan(0.06);
});

test('a gap in a Gaussian AR(1) has its known law, and the rest their density', () => {
  const gapped = gappedGaussian(3, (i, j) => 0.8 ** Math.abs(i - j))([1]);
  const z = Float64Array.of(1, 0, 0.5);
  const [draw, random] = [gapped.given(z), new Random(4)];
  const draws = Array.from({ length: 20_000 }, () => draw(random)[0]);
  expect(Math.abs(mean(draws) - (0.8 * 1.5) / 1.64)).toBeLessThan(0.01);
  expect(Math.abs(standardDeviation(draws) - Math.sqrt(0.36 / 1.64))).toBeLessThan(0.01);
  const variance = 1 - 0.64 ** 2;
  expect(gapped.logDensity(z)).toBeCloseTo(
    -(1 + (0.5 - 0.64) ** 2 / variance + Math.log(variance)) / 2,
    9,
  );
});

test('completed Huser–Wadsworth fields keep their margin and their χ to 0.04', () => {
  const [truth, count, random] = [{ ...TRUTH, range: 1, delta: 0.6 }, 8000, new Random(5)];
  const whole = PROCESSES['huser-wadsworth'].simulate(
    truth,
    { width: 4, height: 1, count },
    random,
  );
  const gappy = { ...whole, values: whole.values.map((value, i) => (i % 4 === 3 ? NaN : value)) };
  const complete = completerFor(gappy, truth, new Float64Array(count).fill(NaN));
  const values = new Float32Array(4 * count);
  for (let pass = 0; pass < 6; pass++)
    for (let t = 0; t < count; t++) values.set(complete(t, random)(), 4 * t);
  expect(Math.abs(mean(values.filter((_, i) => i % 4 === 3)) - 1)).toBeLessThan(0.04);
  expect(
    Math.abs(empiricalChi(values, 4, 0.9, 3) - empiricalChi(whole.values, 4, 0.9, 3)),
  ).toBeLessThan(0.04);
});
