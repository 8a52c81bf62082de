import { expect, test } from 'vitest';
import { atOnce } from '../../jobs/steps';
import { Random } from '../../math/random';
import { datasetOf, days, months } from '../../testing/records';
import { stepLabels } from '../dataset';
import { adviceOn } from './advice';
import { seriesAt } from './cycles';
import { patternsIn } from './patterns';
import { prepare } from './prepare';

const ranked = (dataset, more = {}) => atOnce(prepare(dataset, { seasonalRanks: true, ...more }));
const wave = (day) => Math.cos((2 * Math.PI * day) / 365.25);
const remediesFor = (dataset, options = {}) =>
  adviceOn(dataset, options).map(({ remedies }) => remedies.map(({ action }) => action));

/** The share of `steps` on which `series` is in its top tenth. */
const rateOn = (series, steps) => steps.filter((t) => series[t] > 90).length / steps.length;

test.each([
  ['months', months(240), 12, {}],
  ['an undated cycle', stepLabels(100), 5, { seasonLength: 5 }],
])(
  'in %s, seasons that differ in mean and spread get the percentiles of their ranks',
  (_, times, cycle, more) => {
    // Every season has the ranks 1 to 20, in its own order.
    const rankAt = (t) => 1 + ((7 * Math.floor(t / cycle) + (t % cycle)) % 20);
    const dataset = datasetOf(
      times,
      (t) => 9 * (t % cycle) + (1 + (t % cycle)) * rankAt(t) ** 2,
      1,
    );
    const { fields, variable } = ranked(dataset, more);
    // Rounding may order the seasons' equal ranks either way, within their 5%.
    fields.values.forEach((value, t) => expect(Math.ceil(value / 5)).toBe(rankAt(t)));
    expect(variable).toMatchObject({ label: 'v, percentile for the season', units: '%' });
  },
);

test('unrelated sites with seasonal rain get the χ of unrelated sites, to 0.015', () => {
  const random = new Random(1);
  const rain = () =>
    datasetOf(
      days(30 * 365),
      (t) => Math.max(0, random.exponential() + Math.log(0.35 + 0.2 * wave(t))) * (6 + 4 * wave(t)),
      8,
    );
  function chiOf({ fields }) {
    const tops = [...Array(8).keys()].map((site) => {
      const series = seriesAt(fields, site);
      const threshold = series.toSorted()[0.9 * series.length - 1];
      return series.map((value) => Number(value > threshold));
    });
    const both = tops.map((top, i) => top.reduce((sum, x, t) => sum + x * tops.at(i - 1)[t], 0));
    return both.reduce((a, b) => a + b) / (8 * 0.1 * fields.count);
  }
  expect(chiOf(atOnce(prepare(rain(), { deseasonalise: true })))).toBeGreaterThan(0.14);
  expect(Math.abs(chiOf(ranked(rain())) - 0.1)).toBeLessThan(0.015);
});

test('under a steep cycle, every week of the year has its share of extremes', () => {
  const random = new Random(2);
  const times = days(200 * 365);
  const { values } = ranked(
    datasetOf(times, (t) => 12 * wave(t) + (2 + 0.7 * wave(t)) * random.normal(), 1),
  ).fields;
  // 1,400 days a week give a standard error of 0.008.
  for (let week = 0; week < 52; week++) {
    const steps = [...times.keys()].filter((t) => Math.floor((t % 365.2425) / 7) === week);
    expect(Math.abs(rateOn(values, steps) - 0.1)).toBeLessThan(0.035);
  }
});

test.each([{}, { detrend: true }])(
  'dry days stay tied below every wet one, and gaps stay: %j',
  (more) => {
    const random = new Random(3);
    const dataset = datasetOf(
      days(2000),
      (t) =>
        t % 50 === 0 ? NaN : Number(random.uniform() < 0.3 + 0.3 * wave(t)) * random.uniform(),
      1,
    );
    const before = dataset.fields.values.slice();
    const { values } = ranked(dataset, more).fields;
    const dry = values.filter((_, t) => before[t] === 0);
    expect([...new Set(dry)]).toEqual([expect.closeTo((50 * dry.length) / 1960, 4)]);
    expect(Math.min(...values.filter((_, t) => before[t] > 0))).toBeGreaterThan(2 * dry[0]);
    expect([...values].map(Number.isNaN)).toEqual([...before].map(Number.isNaN));
  },
);

test('a trend is taken off before the ranks', () => {
  const random = new Random(4);
  const warming = () => datasetOf(days(7300), (t) => 9 * wave(t) + t / 2000 + random.normal(), 1);
  const early = [...Array(3650).keys()];
  expect(rateOn(ranked(warming()).fields.values, early)).toBeLessThan(0.02);
  expect(rateOn(ranked(warming(), { detrend: true }).fields.values, early)).toBeCloseTo(0.1, 1.5);
});

test('a constant site, an empty one and a part of the year are all taken', () => {
  const summers = days(3650).filter((day) => /-0[678]-/.test(day));
  const { fields } = ranked(datasetOf(summers, (t, site) => [273, NaN, Math.sin(t * t)][site], 3));
  const [constant, empty, varied] = [0, 1, 2].map((site) => new Set(seriesAt(fields, site)));
  expect([[...constant], [...empty], varied.size]).toEqual([[50], [NaN], summers.length]);
});

test('too few values in a season are refused, and not advised', () => {
  const random = new Random(5);
  const short = datasetOf(months(96), (t) => (t % 12) + random.normal(), 4);
  expect(remediesFor(short)).toEqual([['Remove the seasonal cycle']]);
  expect(() => ranked(short)).toThrow('takes 10 values in each season, and these data have 8');
});

test.each([
  ['the mean', 5, 0, [['Remove the seasonal cycle', 'Rank by season']]],
  ['the spread alone', 0, 0.5, [['Rank by season']]],
  ['both', 5, 0.5, [['Rank by season', 'Remove the seasonal cycle']]],
])('ranks are offered for a cycle in %s, and cure it', (_, inMean, inSpread, remedies) => {
  const random = new Random(6);
  const dataset = datasetOf(
    days(3650),
    (t) => inMean * wave(t) + (1 + inSpread * wave(t)) * random.normal(),
    4,
  );
  expect(remediesFor(dataset)).toEqual(remedies);
  expect(remediesFor(ranked(dataset))).toEqual([]);
});

test('long spells are not taken for a cycle in spread', () => {
  const alarms = [...Array(40).keys()].filter((seed) => {
    const random = new Random(seed, 'spells');
    let value = 0;
    const dataset = datasetOf(days(3650), () => (value = 0.9 * value + random.normal()), 1);
    return patternsIn(dataset).bunching !== undefined;
  });
  expect(alarms.length).toBeLessThanOrEqual(1);
});
