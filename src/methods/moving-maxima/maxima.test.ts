import { expect, test } from 'vitest';
import { stepLabels } from '../../data/dataset';
import { Random } from '../../math/random';
import { maximaOf } from './maxima';

const recordOf = (values, times = stepLabels(values.length)) => ({
  name: 'A',
  values: Float32Array.from(values),
  times,
});
const rising = (length) => Array.from({ length }, (_, t) => t);
const USUAL = { latest: 1500 };

test('a gap of any length is one missing value, and those at the ends go', () => {
  const values = rising(30).map((t) => (t < 2 || (t >= 10 && t < 15) || t === 29 ? NaN : t));
  const maxima = maximaOf(recordOf(values), USUAL);
  expect([...maxima.values.subarray(6, 10)]).toEqual([8, 9, NaN, 15]);
  expect(maxima).toMatchObject({ count: 22, span: 1, period: ['step 3', 'step 29'] });
  expect(maxima.offsets.slice(7, 10)).toEqual([-19, -14, -13]);
});

test('months that the record skips are a gap too', () => {
  const times = rising(24).map((t) => `${2000 + Math.floor(t / 3)}-0${6 + (t % 3)}`);
  const { values } = maximaOf(recordOf(rising(24), times), USUAL);
  expect([...values.subarray(0, 8)]).toEqual([0, 1, 2, NaN, 3, 4, 5, NaN]);
});

test('blocks end at the last value, and only the latest are kept', () => {
  const maxima = maximaOf(recordOf(rising(301)), { span: 5, latest: 50 });
  expect([...maxima.values]).toEqual(rising(50).map((block) => 55 + 5 * block));
  expect(maxima).toMatchObject({ dropped: 10, period: ['step 52', 'step 301'] });
});

test('a long record is used whole, and dry days call for maxima over more steps', () => {
  expect(maximaOf(recordOf(rising(10_000)), USUAL)).toMatchObject({ span: 7, dropped: 0 });
  const random = new Random(1);
  const rain = rising(1400).map(() => (random.uniform() < 0.7 ? 0 : random.exponential()));
  // 0.7 to the power of 10 is 3%.
  expect(Math.abs(maximaOf(recordOf(rain), USUAL).span - 10)).toBeLessThanOrEqual(2);
});

test.each([
  ['needs 20 values, and A has 19', rising(19), {}],
  ['has 10 of 10 steps each (--span)', rising(100), { span: 10 }],
  ['are all equal', Array(100).fill(0), {}],
])('refuses with “%s”', (message, values, options) =>
  expect(() => maximaOf(recordOf(values), { ...USUAL, ...options })).toThrow(message),
);
