import { expect, test } from 'vitest';
import { shapeOf } from '../../prediction/margin';
import { complexityLogPrior, familyOf, gammaCurve, ratioLaw } from './model';

test('the margin and its mean above a level are those of SciPy’s F law, to 1e-4', () => {
  const { above, survival, meanAbove } = ratioLaw(2, 0.4);
  expect(above(0.01)).toBeCloseTo(11.391928, 4);
  expect(survival(11.391928)).toBeCloseTo(0.01, 6);
  expect(meanAbove(11.391928)).toBeCloseTo(20.076069, 4);
});

test.each([
  [0.7, -2, -5.182431],
  [5, 1.3, 0.476245],
  [120, 3, 0.259427],
])('at shape %f and score %f the gamma curve is SciPy’s, to 5e-4', (shape, score, truth) => {
  expect(gammaCurve(shape).at(score)).toBeCloseTo(truth, 3);
  expect(gammaCurve(shape, -1).at(-score)).toBeCloseTo(-truth, 3);
});

test('at β₁ = 1 the tail is generalised Pareto with the shape ξ, to 5e-3', () => {
  expect(shapeOf(familyOf({ tau: 0.6 }).at([1, 0.3, 1]).tail)).toBeCloseTo(0.3, 2);
});

test('the prior of β₁ has the limit π/√6 at 1, before it is halved between the sides', () => {
  expect(Math.exp(complexityLogPrior(1, 0))).toBeCloseTo(Math.PI / Math.sqrt(6), 1);
});
