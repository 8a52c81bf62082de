import { describe, expect, test } from 'vitest';
import { censor } from '../data/censor';
import { integrate } from '../math/quadrature';
import { Random } from '../math/random';
import { PROCESSES, widePrior } from '../processes';
import { maxStableTerm } from '../processes/pair-densities';
import { gridPairs } from './pairs';
import { evaluatePairs, fitPairwise, logLikelihoodAt } from './pairwise';

const TRUTH = {
  range: 4,
  kappa: 1.2,
  delta: 0,
  anisotropyCos: 0.4,
  anisotropySin: -0.3,
  nugget: 0,
};
const BREAKS = [0, 0.5, 1, 2, 3, 4.5, 6, 8, 11, 15, 20].map((excess) => Math.LN10 + excess);

describe.each(['gaussian', 'brown-resnick', 'inverted-brown-resnick'])('%s', (model) => {
  const { pairDensity: density, chiAt, simulate } = PROCESSES[model];

  test('the censored density integrates to the closed-form probabilities, to 1e-5', () => {
    const strength = density.strength(0.9, TRUTH.kappa).value;
    const threshold = density.transform(Math.LN10);
    const term = { value: 0, slope: 0 };
    // The factors that the terms leave out because they are free of the parameters.
    const margin = (x) => Math.exp(-x);
    const jacobian = {
      gaussian: margin,
      'brown-resnick': (x) => 1 / Math.expm1(x),
      'inverted-brown-resnick': () => 1,
    }[model];
    const pair = (x, y) => {
      density.bothExceed(density.transform(x), density.transform(y), strength, term);
      return Math.exp(term.value) * jacobian(x) * jacobian(y);
    };
    const single = (x) => {
      density.oneExceeds(density.transform(x), threshold, strength, term);
      return Math.exp(term.value) * margin(x);
    };
    const joint = 0.1 * chiAt(0.9)(0.9, TRUTH);
    expect(integrate((x) => integrate((y) => pair(x, y), BREAKS), BREAKS)).toBeCloseTo(joint, 5);
    expect(integrate(single, BREAKS)).toBeCloseTo(0.1 - joint, 5);
    density.noneExceeds(threshold, strength, term);
    expect(Math.exp(term.value)).toBeCloseTo(0.8 + joint, 5);
  });

  const fields = simulate(TRUTH, { width: 8, height: 8, count: 600 }, new Random(1, model));
  fields.values.fill(NaN, 100, 400);
  const data = censor(fields, 0.9, 'exponential');

  test('the gradient matches central differences to a relative 1e-4', async () => {
    const lags = await gridPairs(data, 2.5, density);
    const theta = [1.1, 0.9, 0.2, 0.3];
    const valueAt = (k, step) => logLikelihoodAt(lags, theta.with(k, theta[k] + step));
    for (const [k, slope] of (await evaluatePairs(lags, theta)).gradient.entries()) {
      const difference = ((await valueAt(k, 1e-4)) - (await valueAt(k, -1e-4))) / 2e-4;
      expect(Math.abs(difference / slope - 1)).toBeLessThan(1e-4);
    }
  });

  test('the fit is within 3.5 of its own standard errors of the truth', async () => {
    const { estimate, standardErrors, converged } = await fitPairwise(
      await gridPairs(data, 3, density),
      widePrior(model),
      1,
    );
    expect(converged).toBe(true);
    const errors = { logRange: Math.log(estimate.range / TRUTH.range) };
    for (const name of ['kappa', 'anisotropyCos', 'anisotropySin'])
      errors[name] = estimate[name] - TRUTH[name];
    for (const [name, error] of Object.entries(errors)) {
      expect(standardErrors[name]).toBeLessThan(0.15);
      expect(Math.abs(error)).toBeLessThan(3.5 * standardErrors[name]);
    }
  });
});

// From the Fréchet-scale formulas, at z = (1.5, 0.8) and a = 1.2.
test.each([
  [true, true, -2.124812],
  [true, false, -2.885535],
  [false, false, -1.440394],
])(
  'the max-stable term for exceedances %s, %s is the closed form to 1e-5',
  (first, second, wanted) => {
    const term = {};
    const logs = [-Math.log(1.5), -Math.log(0.8)];
    maxStableTerm(...logs, first, second, 1.2, term);
    expect(term.value + 2 * (first * logs[0] + second * logs[1])).toBeCloseTo(wanted, 5);
  },
);
