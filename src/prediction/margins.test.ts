import { expect, test } from 'vitest';
import { unwatched } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { mean, quantile } from '../math/summary';
import { floorOf, quantileIn, sortedRecords, takePlaces, untied } from './gauges';
import { marginDrawer } from './local-margins';
import { knotsBetween, marginFrom, paretoTail, shapeOf } from './margin';
import { recordMargins } from './site-margins';

function gaugesOf(size, count, valueAt) {
  const random = new Random(1);
  const [x, y] = [0, 1].map(() => new Float64Array(size).map(() => random.uniform()));
  const values = new Float64Array(size * count).map((_, at) =>
    valueAt(random, Math.floor(at / count), at % count),
  );
  return { x, y, covariates: [], span: 1, count, values, ...floorOf(values) };
}

/** Dry on 70% of days, and otherwise exponential with a mean of 5. */
const rain = (random) => (random.uniform() < 0.7 ? 0 : 5 * random.exponential());
const rainQuantile = (level) => 5 * Math.log(0.3 / (1 - level));

async function drawsAt(gauges, places, tau, of) {
  const draw = marginDrawer(gauges, await recordMargins(gauges, tau, 1, unwatched));
  return new Float64Array(200).map((_, k) => of(draw(places, new Random(k))));
}
const MIDDLE = { x: Float64Array.of(0.5), y: Float64Array.of(0.5), covariates: [] };

test.each([-0.2, 0, 0.4])('L-moments give a Pareto tail its own shape of %f, to 5e-3', (shape) => {
  expect(shapeOf(paretoTail(shape))).toBeCloseTo(shape, 2);
});

test('a margin through logistic quantiles is the logistic law, and its two functions are inverse', () => {
  const knots = knotsBetween(0.01, 0.9, 6);
  const logistic = (level) => Math.log(level / (1 - level));
  const quantiles = new Float64Array(6).map((_, knot) => logistic(knots.levelAt(knot)));
  const { quantile: at, survival } = marginFrom(knots, quantiles, 2, paretoTail(0.2));
  expect(at(0.37)).toBeCloseTo(logistic(0.37), 10);
  expect(at(0.99)).toBeCloseTo(logistic(0.9) + 8 * (10 ** 0.2 - 1), 10);
  for (const level of [0.05, 0.6, 0.9, 0.9999])
    expect(survival(at(level))).toBeCloseTo(1 - level, 10);
});

test('rain rounded to whole units gets back its quantiles to 2%, and stays dry where it was', async () => {
  const rounded = gaugesOf(1, 100_000, (random) => Math.round(rain(random)));
  const spread = await untied(rounded, 1, unwatched);
  for (const level of [0.8, 0.83, 0.9])
    expect(
      Math.abs(quantileIn(sortedRecords(spread)[0], level) / rainQuantile(level) - 1),
    ).toBeLessThan(0.02);
  expect(spread.values.every((value, at) => Math.round(value) === rounded.values[at])).toBe(true);
  expect(spread.values.filter((value) => value !== 0 && value < spread.wet)).toHaveLength(0);
});

test.each([0.5, 0.8, 0.99, 0.9999])(
  'the %f quantile of rain between gauges is within a twentieth of the truth',
  async (level) => {
    const draws = await drawsAt(gaugesOf(20, 3000, rain), MIDDLE, 0.95, ({ margins }) =>
      margins[0].quantile(level),
    );
    const truth = Math.max(0, rainQuantile(level));
    expect(Math.abs(quantile(draws, 0.5) - truth)).toBeLessThanOrEqual(0.05 * truth);
  },
);

test('a gauge with a few odd weeks does not pull the map around it', async () => {
  const gauges = gaugesOf(20, 3000, (random, site, t) =>
    site > 0 ? rain(random) : t < 25 ? rain(random) / 2 : NaN,
  );
  const beside = { ...takePlaces(gauges, [0]), x: Float64Array.of(gauges.x[0] + 1e-3) };
  const draws = await drawsAt(gauges, beside, 0.98, ({ margins }) => margins[0].quantile(0.99));
  expect(Math.abs(quantile(draws, 0.5) / rainQuantile(0.99) - 1)).toBeLessThan(0.1);
});

test('a reading comes back from its score beside its gauge, however unsure the margins are', async () => {
  // All gauges have the same short record, so resamples differ and places do not.
  const days = new Random(2);
  const record = Array.from({ length: 60 }, () => 50 + 10 * days.normal());
  const gauges = gaugesOf(12, 60, (_, site, t) => record[t]);
  const readings = { count: 1, values: gauges.x.map(() => 58) };
  const misses = await drawsAt(gauges, MIDDLE, 0.85, ({ scoringFor }) => {
    const { scores, valueAt } = scoringFor(readings);
    return Math.abs(valueAt(0, scores.limits[0]) - 58);
  });
  expect(mean(misses)).toBeLessThan(0.05);
});

test('a reading far beyond the rest of its record comes back whole', async () => {
  const days = new Random(2);
  const record = Array.from({ length: 2000 }, () => 10 * days.uniform() ** -0.25);
  const gauges = gaugesOf(12, 2000, (_, site, t) => record[t]);
  const draw = marginDrawer(gauges, await recordMargins(gauges, 0.9, 1, unwatched));
  const flood = { count: 1, values: gauges.x.map(() => 200) };
  const { scores, valueAt } = draw(MIDDLE, new Random(1)).scoringFor(flood);
  expect(Math.abs(valueAt(0, scores.limits[0]) / 200 - 1)).toBeLessThan(0.1);
});
