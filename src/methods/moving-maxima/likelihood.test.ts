import { describe, expect, test } from 'vitest';
import { atOnce } from '../../jobs/steps';
import { normalDensity } from '../../math/normal';
import { Random } from '../../math/random';
import { mean, standardDeviation } from '../../math/summary';
import { forecast } from './forecast';
import { extremalIndex, levelAt, NO_CLUSTERING, simulateSeries } from './model';
import { adaptedFilter, bootstrapFilter } from './particle-filter';
import { filterByQuadrature, independentLogLikelihood } from './quadrature';
import { logMeanOf } from './sampler';

const PAPER = { mu: 0.2, psi: 0.1, xi: 0.3, sigma: 0.05, alpha: [0.6, 0.01, 0.2, 0.19] };
/** A bounded tail, and a pattern whose second step is far the larger. */
const PRECURSOR = { mu: 0, psi: 0.2, xi: -0.2, sigma: 0.06, alpha: [0.02, 0.45, 0.35, 0.18] };

const runsOf = (filter, values, parameters, particles, count) =>
  Array.from({ length: count }, (_, run) =>
    atOnce(filter(values, parameters, particles, new Random(run, 'filter'))),
  );

/** From the closed form of the joint distribution function of three x, differenced over a cube of cells. */
function likelihoodOfThree(values, parameters) {
  const [a00, a01, a10, a11] = parameters.alpha;
  const [size, step] = [240, 0.04];
  const edges = Array.from({ length: size + 1 }, (_, i) =>
    i < size ? Math.exp(2.8 - i * step) : 0,
  );
  const shared = edges.map((r) =>
    edges.map((s) => Math.exp(-Math.max(a00 * r, a01 * s) - Math.max(a10 * r, a11 * s))),
  );
  // Summed by parts, so each edge weighs the change in density across it.
  const [first, second, third] = values.map((value) => {
    const density = (i) => {
      if (i < 0 || i >= size) return 0;
      const z = (value - levelAt(parameters, (i + 0.5) * step - 2.8)) / parameters.sigma;
      return Number.isNaN(value) ? 1 : normalDensity(z) / parameters.sigma;
    };
    return edges.map((_, i) => density(i - 1) - density(i));
  });
  const sum = (term) => edges.reduce((total, edge, i) => total + term(edge, i), 0);
  return sum(
    (_, j) =>
      second[j] *
      sum((r, i) => first[i] * Math.exp(-(a01 + a11) * r) * shared[i][j]) *
      sum((r, k) => third[k] * Math.exp(-(a00 + a10) * r) * shared[j][k]),
  );
}

describe.each([
  ['a cluster', PAPER, [0.7, 0.66, 0.2]],
  ['low values', PAPER, [0.05, 0.3, 0.12]],
  ['a gap', PAPER, [0.6, NaN, 0.55]],
  ['a precursor', PRECURSOR, [0.1, 0.55, 0.4]],
])('the log likelihood of %s', (_, parameters, three) => {
  const [values, exact] = [
    Float64Array.from(three),
    Math.log(likelihoodOfThree(three, parameters)),
  ];

  test('by quadrature is within 0.02 of the closed form’s, and 0.004 on a finer lattice', () => {
    const errorAt = (spacing) =>
      Math.abs(filterByQuadrature(values, parameters, spacing).logLikelihood - exact);
    expect(errorAt(undefined)).toBeLessThan(0.02);
    expect(errorAt(0.02)).toBeLessThan(0.004);
  });

  test.each([
    ['adapted', adaptedFilter, 0.03],
    ['bootstrap', bootstrapFilter, 0.1],
  ])('by the %s filter is within its error of it', (_, filter, most) => {
    const { estimate, standardError } = logMeanOf(runsOf(filter, values, parameters, 2000, 20));
    expect(standardError).toBeLessThan(most);
    expect(Math.abs(estimate - exact)).toBeLessThan(0.004 + 4 * standardError);
  });
});

// R: sum(log(sapply(y, function(v) integrate(function(x) evd::dgev(x, .2, .1, xi) * dnorm(v, x, .05), v - .5, v + .5)$value)))
test.each([
  [0.3, -0.8602],
  [0, -1.39831],
  [-0.15, -4.13181],
])('without clustering, at ξ = %f, all agree with R’s evd', (xi, expected) => {
  const values = Float64Array.of(0.02, 0.18, NaN, 0.25, 0.4, 0.75);
  const parameters = { ...PAPER, xi, alpha: NO_CLUSTERING };
  expect(Math.abs(independentLogLikelihood(values, parameters) - expected)).toBeLessThan(0.01);
  const [filtered] = runsOf(adaptedFilter, values, parameters, 5000, 1);
  expect(Math.abs(filtered - expected)).toBeLessThan(0.02);
});

test('on a long series the adapted filter agrees with the quadrature, and is steadier than the bootstrap', () => {
  const values = simulateSeries(PAPER, 200, new Random(3));
  const [adapted, bootstrap] = [adaptedFilter, bootstrapFilter].map((filter) =>
    runsOf(filter, values, PAPER, 300, 10),
  );
  const { logLikelihood } = filterByQuadrature(values, PAPER);
  expect(Math.abs(mean(adapted) - logLikelihood)).toBeLessThan(0.7);
  expect(standardDeviation(adapted)).toBeLessThan(standardDeviation(bootstrap) / 2);
});

test('simulated maxima of 50 steps have the distribution that the extremal index implies, to 0.03', () => {
  const exact = { ...PAPER, sigma: 0 };
  const values = simulateSeries(exact, 200_000, new Random(4));
  const level = levelAt(exact, Math.log(40));
  const below = Array.from({ length: 4000 }, (_, block) =>
    Number(values.subarray(50 * block, 50 * block + 50).every((value) => value < level)),
  );
  expect(extremalIndex(PAPER.alpha)).toBeCloseTo(0.8, 12);
  expect(Math.abs(mean(below) - Math.exp((-0.8 * 50) / 40))).toBeLessThan(0.03);
});

test.each([0.1, 0.9])('the forecast after %f is that of simulated series, to 0.04', (last) => {
  const long = simulateSeries(PAPER, 600_000, new Random(5));
  const followers = long.filter((_, t) => Math.abs(long[t - 1] - last) < 0.03);
  const { next } = atOnce(forecast(Float64Array.of(last), [PAPER], 20_000, new Random(6)));
  for (const p of [0.1, 0.5, 0.8, 0.95]) {
    const share = mean(followers.map((value) => Number(value < next[p * next.length])));
    expect(Math.abs(share - p)).toBeLessThan(0.04);
  }
});
