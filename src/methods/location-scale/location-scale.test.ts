import { expect, test } from 'vitest';
import { Random } from '../../math/random';
import { calibrationOf } from '../predict-trials';
import { calibrationRanks } from './location-scale.study';
import { MIXTURES, tailOf } from './mixtures';

// SciPy's exponnorm, t and laplace, at −1, 1 and 4.
test.each([
  ['lm1', [2], [0.915047, 0.317311, 0.00245403]],
  ['sm3', [3], [0.804499, 0.195501, 0.0140042]],
  ['sm1', [], [0.81606, 0.18394, 0.00915782]],
])('the margin of %s is SciPy’s, to 1%%', (model, values, chances) => {
  const tail = tailOf(MIXTURES[model].at(values), 1);
  for (const [k, x] of [-1, 1, 4].entries())
    expect(Math.abs(tail(x) / chances[k] - 1)).toBeLessThan(0.01);
});

test('a day’s location and scale are drawn from their posterior', () => {
  const random = new Random(1);
  const ranks = Array.from({ length: 200 }, () => calibrationRanks(random));
  for (const { p } of Object.values(calibrationOf(['location', 'scale'], ranks)))
    expect(p).toBeGreaterThan(0.005);
});
