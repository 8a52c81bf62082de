import { describe, expect, test } from 'vitest';
import { censor } from '../data/censor';
import { integrate } from '../math/quadrature';
import { Random } from '../math/random';
import { PROCESSES, widePrior } from '../processes';
import { gridPairs } from './pairs';
import { evaluatePairs, fitPairwise } from './pairwise';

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

  test('the gradient matches central differences to a relative 1e-4', () => {
    const lags = gridPairs(data, 2.5, density);
    const theta = [1.1, 0.9, 0.2, 0.3];
    const valueAt = (k, step) => evaluatePairs(lags, theta.with(k, theta[k] + step)).logLikelihood;
    evaluatePairs(lags, theta).gradient.forEach((slope, k) => {
      expect(Math.abs((valueAt(k, 1e-4) - valueAt(k, -1e-4)) / 2e-4 / slope - 1)).toBeLessThan(
        1e-4,
      );
    });
  });

  test('the fit is within 3.5 of its own standard errors of the truth', async () => {
    const { estimate, standardErrors, converged } = await fitPairwise(
      gridPairs(data, 3, density),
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
