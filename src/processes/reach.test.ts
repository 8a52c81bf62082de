import { expect, test } from 'vitest';
import { isotropic } from './dependence';
import { PROCESSES, quickChi } from './index';
import { halfwayChi, scaledDistanceAt } from './reach';

/** Over the range, at τ = 0.9 and κ = 1.3, by SciPy's brentq and quad. */
test.each([
  ['inverted-brown-resnick', 0, 0.311593],
  ['brown-resnick', 0, 0.88665],
  ['gaussian', 0, 0.755843],
  ['scaled-inverted-brown-resnick', 0.4, 0.501766],
])('the reach of %s is SciPy’s, from any start', (model, delta, expected) => {
  const dependence = { ...isotropic(1, 1.3), delta };
  for (const guess of [0, 0.5, 1e4, Infinity]) {
    const by = (chi) => scaledDistanceAt(chi, dependence, halfwayChi(0.9), guess);
    expect(by(PROCESSES[model].chiAt(0.9))).toBeCloseTo(expected, 4);
    expect(by(quickChi(model, 0.9))).toBeCloseTo(expected, 2);
  }
});

test('it is infinite under a strong common factor, and 0 under a large nugget', () => {
  const reachOf = (change) =>
    scaledDistanceAt(
      quickChi('huser-wadsworth', 0.9),
      { ...isotropic(1, 1), ...change },
      halfwayChi(0.9),
    );
  expect([reachOf({ delta: 0.8 }), reachOf({ nugget: 0.5 })]).toEqual([Infinity, 0]);
});
