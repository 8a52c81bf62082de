import { describe, expect, test } from 'vitest';
import { unwatched } from '../../jobs/checkpoint';
import { atOnce } from '../../jobs/steps';
import { mean } from '../../math/summary';
import { otherTail } from '../../processes/pair-densities';
import { brownResnickMaxima, fitBy, ON_MAXIMA, stationData } from '../../testing/analyses';
import { TEN_SITES } from '../../testing/ten-sites';
import { evaluateBlock, fitBlock, kappaAt, scoreBlock } from './likelihood';
import { mergeBlocks } from './merge';

const { truth, x, fields, pairs } = TEN_SITES;
const maxima = brownResnickMaxima(12, 120);

describe.each([0, 0.8])('a block with GEV margins at τ = %s', (tau) => {
  const gev = (value, site) => 0.1 * x[site] + (otherTail(value) ** -0.15 - 1) / 0.15;
  const values = fields.values.map((value, i) => (i % 37 ? gev(value, i % 10) : NaN));
  const block = {
    tau,
    pairs,
    fields: { ...fields, values },
    thresholds: [...x.keys()].map((site) => (tau ? gev(-Math.log1p(-tau), site) : -Infinity)),
    bases: [...x].map((east) => ({ location: [1, east], scale: [1] })),
  };

  test('has a gradient that matches central differences, and the sum of its scores, to 1e-3', async () => {
    const theta = [1.2, 0.3, 0.1, 0.1, 0.08, 0.1];
    const valueAt = async (k, step) =>
      (await evaluateBlock(block, theta.with(k, theta[k] + step), unwatched)).logLikelihood;
    const { scores } = await scoreBlock(block, theta, unwatched);
    for (const [k, slope] of (await evaluateBlock(block, theta, unwatched)).gradient.entries()) {
      expect(((await valueAt(k, 1e-5)) - (await valueAt(k, -1e-5))) / 2e-5 / slope).toBeCloseTo(
        1,
        3,
      );
      expect((mean(scores[k]) * 300) / slope).toBeCloseTo(1, 6);
    }
  });

  test('merges alone to its own estimate, within 3.5 standard errors of the truth', async () => {
    const { theta, converged } = await fitBlock(block, unwatched);
    const merged = atOnce(
      mergeBlocks(
        [{ ...(await scoreBlock(block, theta, unwatched)), theta, slots: [...theta.keys()] }],
        1,
      ),
    );
    expect(converged).toBe(true);
    expect(kappaAt(Math.log(1.5))).toBeCloseTo(truth.kappa, 9);
    [Math.log(4), Math.log(1.5), 0.15, 0, 0.1, 0].forEach((wanted, k) => {
      const error = Math.sqrt(merged.covariance.get(k, k));
      expect(merged.theta[k]).toBeCloseTo(theta[k], 5);
      expect(error).toBeLessThan(0.5);
      expect(Math.abs(theta[k] - wanted)).toBeLessThan(3.5 * error);
    });
  });
});

test('independent blocks merge by inverse variance', () => {
  const scores = [Float64Array.of(1, -1, 1, -1), Float64Array.of(2, 2, -2, -2)];
  const blocks = scores.map((score, k) => ({
    theta: [5 * k],
    slots: [0],
    sensitivity: [[4]],
    scores: [score],
  }));
  // Their variances are 4/16 and 16/16.
  const { theta, covariance } = atOnce(mergeBlocks(blocks, 1));
  expect([theta[0], covariance.get(0, 0)]).toEqual([expect.closeTo(1, 9), expect.closeTo(0.2, 9)]);
});

test('return levels are in the data’s own units, and in a part with their bounds', async () => {
  const gumbel = (value) => 50 - 10 * Math.log(-Math.log(-Math.expm1(-value)));
  const data = stationData({
    ...maxima,
    fields: { ...maxima.fields, values: maxima.fields.values.map(gumbel) },
  });
  const { report } = await fitBy('blocks', data, ON_MAXIMA, { blocks: 2, trend: 'constant' });
  expect(report.blocks.map(({ length }) => length)).toEqual([6, 6]);
  const { estimate, lower, upper } = report.margins.sites[0].returnLevel;
  expect(Math.abs(estimate - gumbel(Math.log(100)))).toBeLessThan(1.5 * (upper - estimate));
  expect(upper - estimate).toBeLessThan(20);
  const { columns, rows } = report.parts.find(({ id }) => id === 'return-levels');
  expect(columns.slice(2, 6)).toEqual(['station', 'level', 'level_lower', 'level_upper']);
  expect(rows[0].slice(2, 6)).toEqual(['S0', estimate, lower, upper]);
});

test('each site is scaled where no plane could describe them', async () => {
  const values = maxima.fields.values.map(
    (value, i) => (5 + Math.log(value + 0.5)) * (i % 12 === 5 ? 100 : 1),
  );
  const {
    report: { margins },
  } = await fitBy(
    'blocks',
    stationData({ ...maxima, fields: { ...maxima.fields, values } }),
    ON_MAXIMA,
  );
  const [usual, large] = [0, 5].map((site) => margins.sites[site].returnLevel.estimate);
  expect(margins.trend).toBe('scaled');
  expect(Math.abs(large / usual / 100 - 1)).toBeLessThan(0.15);
});

test('more blocks than the sites allow are refused', async () => {
  await expect(fitBy('blocks', stationData(maxima), ON_MAXIMA, { blocks: 3 })).rejects.toThrow(
    'from 1 to 2, not 3 (--blocks)',
  );
});
