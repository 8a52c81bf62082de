import { expect, test } from 'vitest';
import { normalQuantile } from '../../math/normal';
import { integrate } from '../../math/quadrature';
import { lawOf, paretoLogSurvival, scoresOf } from './scales';

// (δ·x^(−(1−δ)/δ) − (1−δ)/x)/(2δ − 1), and its limit (1 + log x)/x.
test.each([
  [0.3, 0.17152],
  [0.5, 0.33026],
  [0.7, 0.57733],
])('at δ = %f the Huser–Wadsworth signal passes 10 with chance %f', (delta, chance) => {
  expect(Math.exp(paretoLogSurvival(Math.log(10), delta))).toBeCloseTo(chance, 4);
});

// By adaptive quadrature.
test.each([
  [0.3, 8.535, 9.665],
  [0.7, 148.87, 148.91],
])(
  'at δ = %f, noise of 3 moves the 0.8 quantile from %f to %f, to 1e-3 of it',
  (delta, clean, noisy) => {
    const law = lawOf('huser-wadsworth', delta, 3 / clean);
    expect(law.spread).toBeCloseTo(3, 3);
    expect(Math.abs(scoresOf(law).inverse(normalQuantile(0.8)) / noisy - 1)).toBeLessThan(1e-3);
  },
);

test.each([0, 0.6, 1])(
  'with %f of a day’s gauges high, weighted scales keep their Pareto law, to 1e-3',
  (exact) => {
    const { dayAt } = lawOf('huser-wadsworth', 0.6, 0.1);
    const [sight, cap] = [{ low: 200, exact }, dayAt(40, { low: 200, exact }).scale];
    const weighted = (of) =>
      integrate(
        (exponential) => {
          const { scale, logWeight } = dayAt(exponential, sight);
          return of(scale) * Math.exp(logWeight - exponential);
        },
        [0, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 4, 20],
      );
    expect(cap).toBeGreaterThan(200 * 1.4);
    expect(weighted(() => 1)).toBeCloseTo(1 - cap ** (-2 / 3), 3);
    expect(weighted((scale) => 1 / scale)).toBeCloseTo(0.4 * (1 - cap ** (-5 / 3)), 3);
  },
);
