import { expect, test } from 'vitest';
import { unwatched } from '../../jobs/checkpoint';
import { Random } from '../../math/random';
import { logisticLogLikelihood } from '../../multivariate/logistic';
import { contributionsOf } from '../../multivariate/rank-effects';
import { totalsOf } from '../hidden-partitions/newton';
import { problemOf } from '../hidden-partitions/problem';
import { expectationTask } from '../hidden-partitions/scores';
import { jointRequest, sampleOf } from '../joint-trials';
import { stochasticEm } from './index';
import { exactLikelihood, maximumOf } from './references';
import { fitWith, simulated } from './trials';

const logistic = (theta, margins = 'frechet', maxima = 30) =>
  simulated({ model: 'logistic', sites: 4, maxima, truth: [theta], margins }, new Random(5));

test('the partitions give the exact score, information and slopes, within 10%', async () => {
  const [z, theta, h] = [Float64Array.of(0.5, 1, 2, 4), 0.6, 1e-3];
  const request = jointRequest({ model: 'logistic' }, 1);
  const problem = problemOf(sampleOf([z]), request, expectationTask('test'));
  const moments = await problem.expect({ point: [theta], sweeps: 40000, ranked: true }, unwatched);
  const { score, complete, missing } = totalsOf(moments);
  const exact = (row, at) =>
    (logisticLogLikelihood([row], at + h) - logisticLogLikelihood([row], at - h)) / (2 * h);
  const ratios = [
    score[0] / exact(z, theta),
    ((missing.sum() - complete.sum()) * h) / (exact(z, theta + h) - exact(z, theta)),
    ...[0, 3].map(
      (site) =>
        (moments[0].slopes[site][0] * h) /
        (exact(z.with(site, z[site] * Math.exp(h)), theta) - exact(z, theta)),
    ),
  ];
  for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
});

test('a score that depends only on one site’s rank has almost no variance', () => {
  const { frechet } = logistic(0.5, 'ranks', 200).sample;
  const moments = frechet.map(([z]) => ({
    score: [Math.exp(-1 / z)],
    slopes: [[Math.exp(-1 / z) / z]],
  }));
  expect(contributionsOf(frechet, moments).abs().max()).toBeLessThan(1e-9);
});

test.each([0.1, 0.5, 0.85])(
  'at θ = %d is within 1.5 percent of the exact logistic maximum',
  async (theta) => {
    const { choice, sample } = logistic(theta);
    const { row, parts } = await fitWith(stochasticEm, sample, { margins: 'frechet' }, 1);
    const [exact] = await maximumOf(exactLikelihood, choice, sample.frechet);
    expect(Math.abs(row.theta / exact - 1)).toBeLessThan(0.015);
    expect(parts.map(({ id }) => id)).toEqual([
      'path',
      'coefficients',
      'sharing',
      'arcs',
      'events',
    ]);
  },
);

test.each(['brown-resnick', 'extremal-t'])(
  'is within a tenth of its interval of the exact %s maximum',
  async (model) => {
    const design = { model, sites: 4, maxima: 15, truth: [0.8, 1], margins: 'frechet' };
    const { choice, sample } = simulated(design, new Random(5));
    const { row } = await fitWith(stochasticEm, sample, { model, margins: 'frechet' }, 1);
    const [lambda, kappa] = await maximumOf(exactLikelihood, choice, sample.frechet);
    expect(Math.abs(Math.log(row.lambda / lambda))).toBeLessThan(
      0.1 * Math.log(row.lambda_upper / row.lambda_lower),
    );
    expect(Math.abs(row.kappa - kappa)).toBeLessThan(0.1 * (row.kappa_upper - row.kappa_lower));
  },
);

test('says when the maximum is at the end of the range', async () => {
  const copies = logistic(0.5).sample.frechet.map(([z]) => Float64Array.of(z, z, z));
  const { row, notes } = await fitWith(stochasticEm, sampleOf(copies), {}, 1);
  expect(row.theta).toBeLessThan(0.02);
  expect(notes[0]).toMatch(/end of its range/);
});

test('withholds everything but the path when it has not converged', async () => {
  const { row, notes, parts } = await fitWith(
    stochasticEm,
    logistic(0.02).sample,
    { iterations: 2, draws: 10, margins: 'frechet' },
    1,
  );
  expect(Object.values(row)).toEqual([NaN, NaN, NaN]);
  expect(notes[0]).toMatch(/not converged/);
  expect(parts.map(({ id }) => id)).toEqual(['path']);
});

test('refuses a spatial model for two sites', async () => {
  const design = { model: 'brown-resnick', sites: 2, maxima: 10, truth: [1, 1] };
  const { sample } = simulated(design, new Random(5));
  await expect(fitWith(stochasticEm, sample, { model: design.model }, 1)).rejects.toThrow(
    /one distance/,
  );
});
