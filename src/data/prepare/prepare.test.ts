import { expect, test } from 'vitest';
import { atOnce } from '../../jobs/steps';
import { Random } from '../../math/random';
import { datasetOf, days, months } from '../../testing/records';
import { stepLabels } from '../dataset';

import { adviceOn } from './advice';
import { prepare as preparing } from './prepare';

const prepare = (dataset, preparation) => atOnce(preparing(dataset, preparation));

const largest = ({ fields }) => Math.max(...fields.values.filter(Number.isFinite).map(Math.abs));

test('monthly means and a trend are removed to 1e-3, around gaps', () => {
  const dataset = datasetOf(months(60), (t, site) =>
    t === 7 && site ? NaN : 280 + (t % 12) ** 2 + site * t,
  );
  const result = prepare(dataset, { deseasonalise: true, detrend: true });
  expect(largest(result)).toBeLessThan(1e-3);
  expect([...result.fields.values].filter(Number.isNaN)).toHaveLength(1);
});

test('deseasonalising monthly data subtracts each month’s mean', () => {
  const { fields } = prepare(
    datasetOf(months(36), (t) => (t === 3 ? 9 : 0), 1),
    { deseasonalise: true },
  );
  [
    [3, 6],
    [15, -3],
    [4, 0],
  ].forEach(([t, expected]) => expect(fields.values[t]).toBeCloseTo(expected, 5));
});

test('a daily cycle of the year is removed to 3% of its size', () => {
  expect(
    largest(
      prepare(
        datasetOf(days(1100), (t) => Math.sin((2 * Math.PI * t) / 365.25)),
        { deseasonalise: true },
      ),
    ),
  ).toBeLessThan(0.03);
});

test('a constant site stays constant, so that it is still left out', () => {
  expect(
    largest(
      prepare(
        datasetOf(days(800), () => 273.15),
        { deseasonalise: true, detrend: true },
      ),
    ),
  ).toBe(0);
});

test('a cycle needs two rounds, and dates or a length', () => {
  const undated = () => datasetOf(stepLabels(40), (t) => t % 5);
  expect(() => prepare(undated(), { deseasonalise: true })).toThrow('--season-length');
  expect(() => prepare(datasetOf(days(300), Number), { deseasonalise: true })).toThrow('two years');
  expect(largest(prepare(undated(), { seasonLength: 5 }))).toBeLessThan(1e-9);
});

test.each([
  [{ blockMaxima: 'month' }, ['2001-01', '2001-02'], [30, 58]],
  [{ blockMaxima: 'month', lowerTail: true }, ['2001-01', '2001-02'], [0, -31]],
  [{ blockMaxima: 25 }, ['2001-01-01', '2001-01-26'], [24, 49]],
  [{ thin: 31 }, ['2001-01-01', '2001-02-01'], [0, 31]],
])('%j', (preparation, times, values) => {
  const result = prepare(
    datasetOf(days(62), (t) => t, 1),
    preparation,
  );
  expect([result.times, [...result.fields.values]]).toEqual([times, values]);
});

test('a block that is mostly missing has no maximum', () => {
  const { fields } = prepare(
    datasetOf(days(8), (t) => (t > 0 && t < 6 ? NaN : t), 1),
    { blockMaxima: 4 },
  );
  expect([...fields.values]).toEqual([NaN, 7]);
});

test('coarsening averages what is observed', () => {
  const { grid, fields } = prepare(
    datasetOf(days(1), (_, cell) => ([0, 2, 3, 7].includes(cell) ? NaN : cell), 5, 2),
    { coarsen: 2 },
  );
  expect([[...grid.x], [...grid.y], [...fields.values]]).toEqual([[0.5, 2.5], [0.5], [4, NaN]]);
});

test.each([
  ['noise', () => 0, []],
  ['a season', (t) => Math.cos((t * Math.PI) / 6), [{ deseasonalise: true }]],
  ['a trend', (t) => t / 100, [{ detrend: true }]],
  [
    'both',
    (t) => 5 * Math.cos((t * Math.PI) / 6) + t / 100,
    [{ deseasonalise: true }, { detrend: true }],
  ],
  ['a sentinel', (t) => (t === 9 ? -Infinity : 0), [{ missing: ['-9999'] }]],
])('advice on %s', (_, signal, fixes) => {
  const random = new Random(1);
  const dataset = datasetOf(months(240), (t) => Math.max(-9999, signal(t) + random.normal()), 4, 4);
  expect(adviceOn(dataset, {}).map(({ remedies }) => remedies[0].fix)).toEqual(fixes);
  if (!fixes[0]?.missing)
    expect(adviceOn(prepare(dataset, Object.assign({}, ...fixes)), {})).toEqual([]);
});

test('a real 999 among values of that size is no sentinel', () => {
  expect(
    adviceOn(
      datasetOf(stepLabels(20), (t) => 999 - ((7 * t) % 20)),
      {},
    ),
  ).toEqual([]);
});
