import { expect, test } from 'vitest';
import { survivalOf } from './regime';

// SciPy's skewnorm integrated over its invgamma, at −1, 1 and 8.
test.each([
  [{ skew: 1, freedom: 4, scale: 0.5 }, [0.958019, 0.33192, 0.00127097]],
  [{ skew: -0.5, freedom: 10, scale: 2 }, [0.609856, 0.151135, 4.31269e-5]],
])('the margin of %j is SciPy’s, to 0.5%%', (shape, chances) => {
  const survival = survivalOf(shape);
  for (const [k, x] of [-1, 1, 8].entries())
    expect(Math.abs(survival(x) / chances[k] - 1)).toBeLessThan(0.005);
});
