import { expect, test } from 'vitest';
import { secondOpinion } from '../../api/fit';
import { Random } from '../../math/random';
import { DEFAULT_SETTINGS } from '../../results/settings';
import { fitBy, gridData, stationData, testContext } from '../../testing/analyses';
import { NO_CLUSTERING, simulateSeries } from './model';

const KELVINS = { mu: 300, psi: 2, xi: 0.1, sigma: 0.8, alpha: [0.3, 0.25, 0.2, 0.25] };
const QUICK = { draws: 200, particles: 100 };

function stationsWith(...series) {
  const [width, count] = [series.length, series[0].length];
  const values = new Float32Array(width * count).map((_, i) => series[i % width][(i / width) | 0]);
  const x = Float64Array.from(series.keys());
  return stationData({ fields: { width, height: 1, count, values }, points: { x, y: x } });
}

const fitted = async (data, options, given = {}) =>
  (await fitBy('moving-maxima', data, given, options)).report;

test('a lone station’s clusters are found, and reported in its own units', async () => {
  const series = simulateSeries(KELVINS, 300, new Random(1));
  series[299] = 312;
  const report = await fitted(stationsWith(series), { draws: 1200, particles: 100 });
  expect(report).toMatchObject({ site: 'S0', converged: true, warnings: [] });
  for (const [id, truth] of Object.entries({ mu: 300, psi: 2, xi: 0.1, sigma: 0.8, theta: 0.55 })) {
    const { estimate, sd } = report.clustered.parameters[id];
    expect(Math.abs(estimate - truth), id).toBeLessThan(3 * sd);
  }
  expect(report.upper.theta - report.lower.theta).toBeLessThan(0.2);
  expect(report.logBayesFactor.verdict).toMatch(/very strong .* clusters/);
  // The last value is high, so the next is likely to be.
  expect(report.forecast.next[3]).toBeGreaterThan(report.forecast.usual[3] + 3);
});

test('independent maxima give no evidence of clusters', async () => {
  const series = simulateSeries({ ...KELVINS, alpha: NO_CLUSTERING }, 250, new Random(2));
  const report = await fitted(stationsWith(series), { draws: 400, particles: 100 });
  expect(report.logBayesFactor.estimate).toBeLessThan(0);
  expect(report.estimate.theta).toBeGreaterThan(0.85);
});

test('other units change the results only as they must, and short chains are owned up to', async () => {
  const series = Float32Array.from(simulateSeries(KELVINS, 60, new Random(3)));
  const data = stationsWith(
    series,
    series.map((value) => value / 1024),
  );
  const [first, second] = [
    await fitted(data, { ...QUICK, site: 'S0' }),
    await fitted(data, { ...QUICK, at: [0.9, 1.2] }),
  ];
  expect(1024 * second.estimate.psi).toBeCloseTo(first.estimate.psi, 6);
  expect(second.estimate.theta).toBeCloseTo(first.estimate.theta, 6);
  const [before, after] = [first, second].map(
    (fit) => fit.clustered.logMarginalLikelihood.estimate,
  );
  expect(after - before).toBeCloseTo(60 * Math.log(1024), 6);
  expect(first.converged).toBe(false);
  expect(first.intervals).toContain('have not converged');
  expect(first.warnings[0]).toContain('have not converged');
});

test('it warns of dry days, a poor fit and seasons, and says how the values were prepared', async () => {
  const random = new Random(4);
  const rain = Array.from({ length: 100 }, (_, t) => (t % 20 < 12 ? 0 : 9 + random.exponential()));
  const data = { ...stationsWith(rain), preparation: { lowerTail: true, detrend: true } };
  const { warnings } = await fitted(data, { ...QUICK, span: 1 });
  for (const words of [
    '60% of them are equal',
    'misses',
    'two steps apart',
    'negated',
    'anomalies',
  ])
    expect(warnings.join(' ')).toContain(words);
});

const grid = gridData({ width: 4, height: 4, fields: 40 });
const pair = stationsWith(Array(30).fill(1), Array(30).fill(2));

test.each([
  ['choose one of the 16 (--at)', grid, {}],
  ['choose one of the 2 (--at or --site)', pair, {}],
  ['is outside the data', grid, { at: [1e5, 1e5] }],
  ['two numbers', grid, { at: '1,1' }],
  ['have no ids', grid, { site: 'S0' }],
  ['no station "S7"', pair, { site: 'S7' }],
  ['leave out --at or --site', pair, { site: 'S0', at: [0, 0] }],
])('the site is refused with “%s”', (message, data, options) =>
  expect(fitted(data, options)).rejects.toThrow(message),
);

test('a spatial method refuses a site', () =>
  expect(fitBy('pairwise', grid, {}, { at: [0, 0] })).rejects.toThrow(
    '--at goes with --method moving-maxima only',
  ));

test('the page’s selected pixel and period give what the command line’s do', async () => {
  const { x, y } = grid.dataset.grid;
  const run = { method: 'moving-maxima', options: QUICK, seed: 1, selection: { pixel: 6 } };
  const settings = { ...DEFAULT_SETTINGS, steps: [6, 40] };
  const { result } = await secondOpinion(grid, { ...run, settings }, testContext());
  const report = await fitted(grid, { ...QUICK, at: [x[2], y[1]] }, { steps: [6, 40] });
  expect(result.series.used).toMatch(/^35 values/);
  expect(result.row).toMatchObject(report.estimate);
});
