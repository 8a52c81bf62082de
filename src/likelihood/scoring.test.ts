import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { maximise } from './scoring';

const FREE = { low: -Infinity, high: Infinity };

/** −(θ − centre)ᵀA(θ − centre)/2. */
const quadratic = (centre, rows) => (theta) => {
  const information = new Matrix(rows);
  const offset = Matrix.columnVector(theta.map((value, k) => value - centre[k]));
  const slope = information.mmul(offset).neg();
  return { logLikelihood: slope.dot(offset) / 2, gradient: slope.to1DArray(), information };
};

test('it finds the maximum of a quadratic to 1e-9', async () => {
  const { theta, converged } = await maximise(
    quadratic(
      [3, -2],
      [
        [2, 1],
        [1, 2],
      ],
    ),
    [FREE, FREE],
    [0, 0],
  );
  expect(converged).toBe(true);
  expect(theta).toEqual([expect.closeTo(3, 9), expect.closeTo(-2, 9)]);
});

test('it goes on along a bound where Newton’s step, once cut off, leads downhill', async () => {
  // From (0, 0) the gradient points inside the bound and Newton's step outside. On θ₀ = 0 the maximum is at θ₁ = 1.1.
  const evaluate = quadratic(
    [-1, 2],
    [
      [100, 90],
      [90, 100],
    ],
  );
  for (const start of [
    [0, 0],
    [0, 0.95],
    [0, 1.2],
  ]) {
    const { theta, converged } = await maximise(evaluate, [{ low: 0, high: 5 }, FREE], start);
    expect(converged).toBe(true);
    expect(theta).toEqual([0, expect.closeTo(1.1, 3)]);
  }
});

test.each([
  [
    'at the edge of the support',
    (plain) => (theta) => (theta[0] > 1 ? { ...plain(theta), logLikelihood: NaN } : plain(theta)),
  ],
  [
    'on a gradient that points the wrong way',
    (plain) => (theta) => ({ ...plain(theta), gradient: [-50] }),
  ],
  [
    'on a gradient that is not a number',
    (plain) => (theta) => ({ ...plain(theta), gradient: [NaN] }),
  ],
])('a line search that fails %s is not convergence', async (_, spoil) => {
  expect((await maximise(spoil(quadratic([3], [[10]])), [FREE], [0])).converged).toBe(false);
});
