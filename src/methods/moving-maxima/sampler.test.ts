import { expect, test } from 'vitest';
import { unwatched } from '../../jobs/checkpoint';
import { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { componentOf } from './mixture';
import { extremalIndex } from './model';
import { clusteredPosterior, parametersAt } from './posterior';
import { filterByQuadrature } from './quadrature';
import { logMeanOf, sampleChains, tuneProposal } from './sampler';

/** Straight from the paper's priors, with none of the sampler's coordinates. */
function drawFromPrior(random) {
  const gaps = [0, 1, 2, 3].map(() => random.exponential());
  const chiSquare = [0, 1, 2, 3, 4].reduce((sum) => sum + random.normal() ** 2, 0);
  return {
    mu: Math.sqrt(10) * random.normal(),
    psi: (random.exponential() + random.exponential()) / 2,
    xi: 2 * random.normal(),
    sigma: Math.sqrt(0.05 / chiSquare),
    alpha: gaps.map((gap) => gap / (4 * mean(gaps))),
  };
}

async function sampled(values) {
  const [target, random] = [clusteredPosterior(values), new Random(1)];
  const [start, plan] = [
    componentOf(1, new Float64Array(7), (i, j) => Number(i === j)),
    { draws: 3000, thinning: 1 },
  ];
  const mixture = await tuneProposal(target, start, plan, random, unwatched);
  const sample = await sampleChains(target, mixture, plan, random, unwatched);
  return { ...sample, draws: sample.chains.flat().map(parametersAt) };
}

test('with nothing observed it returns the prior’s moments, and a marginal likelihood of 1', async () => {
  const { draws, logMarginalLikelihood } = await sampled(Float64Array.of(NaN));
  const off = (of, expected) => Math.abs(mean(draws.map(of)) / expected - 1);
  expect(Math.abs(logMarginalLikelihood.estimate)).toBeLessThan(0.05);
  expect(off(({ mu }) => mu ** 2, 10)).toBeLessThan(0.12);
  expect(off(({ xi }) => xi ** 2, 4)).toBeLessThan(0.12);
  expect(off(({ psi }) => psi, 1)).toBeLessThan(0.06);
  expect(off(({ sigma }) => sigma ** -2, 100)).toBeLessThan(0.06);
  expect(off(({ alpha }) => extremalIndex(alpha), 3 / 4)).toBeLessThan(0.015);
  // The larger of two of a flat Dirichlet's four.
  expect(off(({ alpha }) => alpha[0], 3 / 8)).toBeLessThan(0.04);
});

test('on a short series it agrees with draws from the prior, weighted by their likelihood', async () => {
  const [values, random] = [Float64Array.of(-1, 0.5, 6, 5, 0, -0.5), new Random(2)];
  const prior = Array.from({ length: 8000 }, () => drawFromPrior(random));
  const logs = prior.map((draw) => filterByQuadrature(values, draw).logLikelihood);
  const expected = logMeanOf(logs);
  const { draws, logMarginalLikelihood } = await sampled(values);
  expect(expected.standardError).toBeLessThan(0.15);
  expect(Math.abs(logMarginalLikelihood.estimate - expected.estimate)).toBeLessThan(
    3 * expected.standardError + 0.05,
  );
  for (const [of, tolerance] of [
    [({ alpha }) => extremalIndex(alpha), 0.025],
    [({ xi }) => xi, 0.15],
    [({ psi }) => psi, 0.15],
  ]) {
    const weighted = mean(prior.map((draw, i) => of(draw) * Math.exp(logs[i] - expected.estimate)));
    expect(Math.abs(mean(draws.map(of)) - weighted)).toBeLessThan(tolerance);
  }
});
