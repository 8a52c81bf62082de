import { expect, test } from 'vitest';
import { comparePeriods } from '../api/compare';
import { Random } from '../math/random';
import { PROCESSES } from '../processes';
import { isotropic } from '../processes/dependence';
import { testContext } from '../testing/analyses';
import { gridData } from '../testing/measured';
import { adjustedForDiscoveries, changeIn } from './change';

test('q-values are those of R’s p.adjust with "BH"', () => {
  const q = adjustedForDiscoveries(Float64Array.of(0.01, 0.04, NaN, 0.03, 0.005, 0.9));
  expect([...q]).toEqual([0.025, 0.05, NaN, 0.05, 0.025, 0.9].map((value) => Math.fround(value)));
});

test('a difference is judged by the sides of the intervals that face each other', () => {
  const columns = (level, below, above) => ({
    level: Float32Array.of(level),
    level_lower: Float32Array.of(level - below),
    level_upper: Float32Array.of(level + above),
  });
  expect(changeIn('level', columns(10, 90, 3), columns(15, 4, 90)).q[0]).toBeCloseTo(0.05, 5);
  expect(changeIn('level', columns(16, 4, 90), columns(10, 90, 3))).toMatchObject({
    tested: 1,
    rose: 0,
    fell: 1,
  });
  expect(changeIn('chi', {}, {})).toBeUndefined();
});

test('it finds the half of a map that changed, and little else', async () => {
  const [shape, usual] = [{ width: 24, height: 8, count: 1500 }, isotropic(2, 1)];
  const [before, after, wider] = [usual, usual, isotropic(5, 1)].map(
    (dependence, k) => PROCESSES.gaussian.simulate(dependence, shape, new Random(k)).values,
  );
  const values = Float32Array.from([
    ...before,
    ...after.map((value, i) => (i % 24 < 12 ? value : 1.6 * wider[i])),
  ]);
  const [data, order] = [
    gridData({ ...shape, count: 3000, values }),
    { given: { window: 6 }, tail: { perYear: 50, pool: 7 }, period: 10, fdr: 0.05 },
  ];
  const { changes, statements } = await comparePeriods(data, order, testContext());
  expect(changes.map(({ name }) => name)).toEqual(['chi', 'reach', 'level']);
  for (const { name, changed } of changes) {
    expect(changed.filter((sign, i) => i % 24 >= 15 && sign === 1).length, name).toBeGreaterThan(
      0.9 * 72,
    );
    expect(changed.filter((sign, i) => i % 24 < 9 && sign !== 0).length, name).toBeLessThan(
      0.1 * 72,
    );
  }
  expect(statements[2]).toMatch(/^The 10-year level rose by more than noise at \d+ of 192 cells/);
  await expect(comparePeriods(data, { ...order, first: [1, 1600] }, testContext())).rejects.toThrow(
    'overlap',
  );
});
