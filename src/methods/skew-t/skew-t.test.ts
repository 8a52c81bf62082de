import { expect, test } from 'vitest';
import { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { standingOf, stateAt, survivalOf } from './regime';
import { drawWeights, reordered } from './weights';

// SciPy's skewnorm integrated over its invgamma, at −1, 1 and 8.
test.each([
  [{ skew: 1, freedom: 4, scale: 0.5 }, [0.958019, 0.33192, 0.00127097]],
  [{ skew: -0.5, freedom: 10, scale: 2 }, [0.609856, 0.151135, 4.31269e-5]],
])('the margin of %j is SciPy’s, to 0.5%%', (shape, chances) => {
  const survival = survivalOf(shape);
  for (const [k, x] of [-1, 1, 8].entries())
    expect(Math.abs(survival(x) / chances[k] - 1)).toBeLessThan(0.005);
});

test('a day’s standing is recovered from its state, to 1e-5', () => {
  const shape = { skew: 0.8, freedom: 5, scale: 0.4 };
  const residuals = { ones: 3, levels: [2], squares: [9], size: 12, logRoot: 0 };
  expect(standingOf(shape, residuals, 0, stateAt(shape, residuals, 0, [0.3, -1.2]))).toEqual(
    [0.3, -1.2].map((value) => expect.closeTo(value, 5)),
  );
});

// With δ = 2, counts (3, 1) have the chance δ·B(4, 3) = 1/30, and (1, 3) have δ·B(2, 5) = 1/15.
test('regimes take each order, and then their weights, as the stick’s law says, to 0.02', () => {
  const random = new Random(1);
  let counts = [3, 1];
  const firsts = Array.from(
    { length: 10_000 },
    () => (counts = reordered(counts, 2, random).map((k) => counts[k]))[0],
  );
  expect(Math.abs(mean(firsts.map((count) => Number(count === 3))) - 1 / 3)).toBeLessThan(0.02);
  expect(
    Math.abs(mean(firsts.map(() => drawWeights([3, 1], 2, random).weights[0])) - 4 / 7),
  ).toBeLessThan(0.02);
});
