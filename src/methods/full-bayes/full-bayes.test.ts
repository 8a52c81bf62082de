import { describe, expect, test } from 'vitest';
import { unwatched } from '../../jobs/checkpoint';
import { inlineJob } from '../../jobs/executor';
import { checkChains } from '../../math/chains';
import { logSum } from '../../math/log-sums';
import { Random } from '../../math/random';
import { mean, standardDeviation } from '../../math/summary';
import { logistic, logisticLogLikelihood } from '../../multivariate/logistic';
import { frechetByRanks } from '../../multivariate/sample';
import { brownResnickFamily } from '../../multivariate/spatial';
import { pointAt } from '../../sampling/leaps';
import { pooled } from '../../sampling/posterior';
import { inUnitSquare, jointRequest, sampleOf } from '../joint-trials';
import { withDefaults } from '../options';
import { approximate } from './approximation';
import { samplePosterior } from './chain';
import { fullBayes } from './index';
import { interpolated } from './interpolation';
import { sharingChances } from './logistic-sharing';
import { gevMargins } from './margins';
import { allowingForRanks } from './ranking';
import { onJoint, problemOf } from './run';
import { targetOf } from './target';
import { evidenceIn } from './trend';

const optionsWith = (given) => withDefaults(fullBayes.options, { margins: 'frechet', ...given });
const fit = (sample, given) => onJoint(sample, jointRequest(optionsWith(given), 1));

/** `marginAt` gives a site's location, scale and shape. */
const inUnits = (frechet, marginAt) => ({
  ...sampleOf(frechet),
  values: frechet.map((z) =>
    z.map((u, site) => {
      const [location, scale, shape] = marginAt(site);
      return location + (scale * (u ** shape - 1)) / shape;
    }),
  ),
});

function normalised(logs) {
  const total = logSum(logs);
  return logs.map((value) => Math.exp(value - total));
}
const weighted = (weights, values) => weights.reduce((sum, w, k) => sum + w * values[k], 0);

// At θ = 0.7 the partitions hold most of the information, so their sampler needs more draws.
describe.each([
  [0.4, 4000],
  [0.7, 20_000],
])('the logistic posterior at θ = %d', (truth, count) => {
  const rows = logistic(5, truth).simulate(20, new Random(1));
  const grid = Array.from({ length: 400 }, (_, k) => (k + 0.5) / 400);
  const weights = normalised(grid.map((theta) => logisticLogLikelihood(rows, theta)));

  test.each([true, false])(
    'is the grid’s to three Monte Carlo errors, when summed is %s',
    async (summed) => {
      const problem = { ...problemOf(sampleOf(rows), optionsWith({})), summed };
      const { chains, tally } = await samplePosterior(
        problem,
        summed ? 4000 : count,
        1,
        inlineJob(),
      );
      const draws = pooled(chains, 0).sort();
      const { effectiveSize } = checkChains(chains.map(([theta]) => theta));
      expect(effectiveSize).toBeGreaterThan(500);
      for (const p of [0.025, 0.25, 0.5, 0.75, 0.975]) {
        const below = grid.map((theta) => Number(theta < draws[p * draws.length]));
        expect(Math.abs(weighted(weights, below) - p)).toBeLessThan(
          3 * Math.sqrt((p * (1 - p)) / effectiveSize),
        );
      }
      if (summed) return;
      // The sampled partitions and the closed form check each other.
      const chances = grid.map((theta) => sharingChances(rows, theta));
      tally.together.forEach((counts, t) => {
        const exact = weighted(
          weights,
          chances.map((byRow) => byRow[t]),
        );
        expect(Math.abs(counts[8] / counts[0] - exact)).toBeLessThan(0.04);
      });
    },
  );
});

test('on ranks, an interval is as wide as the estimates of fresh samples scatter', async () => {
  const random = new Random(8);
  const ranked = () => frechetByRanks(logistic(8, 0.4).simulate(80, random));
  const grid = Array.from({ length: 50 }, (_, k) => 0.25 + k / 160);
  const fresh = Array.from({ length: 50 }, ranked).map((rows) =>
    weighted(normalised(grid.map((theta) => logisticLogLikelihood(rows, theta))), grid),
  );
  const rows = ranked();
  const [{ row, output }, known] = [
    await fit(sampleOf(rows), { margins: 'ranks' }),
    await fit(sampleOf(rows), {}),
  ];
  const ratioOf = ({ theta_lower: lower, theta_upper: upper }) =>
    (upper - lower) / (3.92 * standardDeviation(fresh));
  // Either spread is known to about 12%.
  expect(Math.abs(Math.log(ratioOf(row)))).toBeLessThan(Math.log(1.4));
  expect(ratioOf(known.row)).toBeLessThan(0.6);

  // Drawn partitions must give what the closed form does.
  const problem = { ...problemOf(sampleOf(rows), optionsWith({})), summed: false };
  const { chains } = await samplePosterior({ ...problem, summed: true }, 1000, 1, inlineJob());
  const { widening } = await allowingForRanks(problem, chains, known.row, jointRequest({}, 1));
  expect(Math.abs(widening[0] / output.widening[0] - 1)).toBeLessThan(0.1);
});

describe('GEV margins', () => {
  test('have a prior that is flat in the location and log scale', () => {
    const { at } = gevMargins([Float64Array.of(3), Float64Array.of(11)], { common: false });
    const excess = (free) => {
      const plain = (point) => [at(point).values[1], Math.log(at(point).values[2])];
      const [[a, b], [c, d]] = [1, 2].map((k) =>
        plain(free.with(k, free[k] + 1e-6)).map((value, j) => (value - plain(free)[j]) / 1e-6),
      );
      return at(free).logPrior + free[0] ** 2 / 2 - Math.log(Math.abs(a * d - b * c));
    };
    expect(excess([0.6, -1.5, 1.7])).toBeCloseTo(excess([-0.3, -0.4, 1]), 4);
  });

  test('are found at each site, in any units', async () => {
    const marginAt = (site) => [1000 * 10 ** site, 20 * 10 ** site, 0.2];
    const sample = inUnits(logistic(3, 0.5).simulate(80, new Random(2)), marginAt);
    const { row, parts, parameters, notes } = await fit(sample, { margins: 'gev' });
    expect(parameters.map(({ id }) => id)).toEqual(['theta', 'shape']);
    expect(Math.abs(row.theta - 0.5)).toBeLessThan(0.12);
    expect(Math.abs(row.shape - 0.2)).toBeLessThan(0.15);
    parts
      .find(({ id }) => id === 'margins')
      .columns.forEach(({ values }, k) =>
        values.forEach((value, site) =>
          expect(Math.abs(value - marginAt(site)[k]) / marginAt(site)[1]).toBeLessThan(0.35),
        ),
      );
    expect(notes).toEqual([]);
  });

  test('that are wrongly shared get a warning', async () => {
    const sample = inUnits(logistic(2, 0.5).simulate(60, new Random(3)), (site) => [
      3 * site,
      1,
      0.1,
    ]);
    const { notes } = await fit(sample, { margins: 'common-gev' });
    expect(notes.join()).toContain('margins do not describe');
  });

  test('give the Bayes factor of plain importance sampling, to 15%', async () => {
    const random = new Random(4);
    const sample = inUnits(logistic(2, 0.6).simulate(25, random), (site) => [
      1,
      1,
      0.1 + 0.3 * site,
    ]);
    const problem = problemOf(sample, optionsWith({ margins: 'common-gev', shapeTrend: 'order' }));
    const { chains } = await samplePosterior(problem, 2000, 1, inlineJob());
    function logLikelihood([shape, trend, location, scale, theta]) {
      let sum = 0;
      const frechet = sample.values.map((row) =>
        row.map((z, site) => {
          const own = shape + trend * (site - 0.5);
          const u = (1 + (own * (z - location)) / scale) ** (1 / own);
          sum += (1 - own) * Math.log(u) - Math.log(scale);
          return u;
        }),
      );
      return theta > 0 && theta < 1 ? sum + logisticLogLikelihood(frechet, theta) : NaN;
    }
    const laws = [0, 1, 2, 3, 4].map((k) => pooled(chains, k));
    const [centres, spreads] = [laws.map(mean), laws.map((law) => 1.5 * standardDeviation(law))];
    const [withTrend, without] = [[], []];
    for (let draw = 0; draw < 6000; draw++) {
      const noise = laws.map(() => random.normal());
      const point = noise.map((value, k) => centres[k] + spreads[k] * value);
      // The trend is drawn from its prior, so needs no weight.
      const rest =
        Math.hypot(...noise.with(1, 0)) ** 2 / 2 - point[0] ** 2 / 2 - Math.log(point[3]);
      withTrend.push(rest + logLikelihood(point.with(1, 0.5 * noise[1])) || -Infinity);
      without.push(rest + logLikelihood(point.with(1, 0)) || -Infinity);
    }
    const logFactor = Math.log(evidenceIn(chains, 5).bayesFactor);
    expect(Math.abs(logFactor - logSum(withTrend) + logSum(without))).toBeLessThan(0.15);
  });
});

test('interpolated Brown–Resnick weights are within 0.01 of the exact logs, on the disc that passes', async () => {
  const [size, random] = [4, new Random(5)];
  const points = inUnitSquare(size, random);
  const rows = brownResnickFamily(points, 31).at([0.5, 1]).simulate(60, random);
  const problem = problemOf(sampleOf(rows, points), optionsWith({ model: 'brown-resnick' }));
  const [{ normal, disc }, target] = [
    await approximate(problem, random, unwatched),
    targetOf(problem),
  ];
  expect(disc.radius).toBeGreaterThanOrEqual(5);
  const [quick, exact] = [
    interpolated(target, size, normal, disc)([1, -1.7]),
    target.at(pointAt(normal, [1, -1.7])),
  ];
  expect([quick.values, quick.base]).toEqual([exact.values, exact.base]);
  exact.terms.forEach((terms, t) => {
    expect(Math.abs(quick.terms[t].exponent() - terms.exponent())).toBeLessThan(0.01);
    for (let block = 1; block < 2 ** size; block++)
      if (terms.logWeight(block) > -15)
        expect(Math.abs(quick.terms[t].logWeight(block) - terms.logWeight(block))).toBeLessThan(
          0.01,
        );
  });
});

test('chains that cannot converge give no estimate, and nothing derived from one', async () => {
  const twins = logistic(1, 1)
    .simulate(20, new Random(6))
    .map(([z]) => Float64Array.of(z, z));
  const { row, parts, notes } = await fit(sampleOf(twins), { margins: 'gev', draws: 400 });
  expect([row.theta, parts.map(({ id }) => id)]).toEqual([NaN, ['chains']]);
  expect(notes.join()).toContain('not converged');
});

test.each([
  [{ shapeTrend: 'order' }, '(--margins gev)'],
  [{ shapeTrend: 'east', margins: 'gev' }, '(--shape-trend)'],
  [{ model: 'brown-resnick' }, 'position'],
])('%j is refused without what it needs', async (given, words) => {
  await expect(fit(sampleOf(logistic(3, 0.5).simulate(20, new Random(7))), given)).rejects.toThrow(
    words,
  );
});
