import { expect, test } from 'vitest';
import { PROCESSES } from '../processes';
import { isotropic } from '../processes/dependence';
import { fitBy, gridData, testContext } from '../testing/analyses';
import { dataFrom } from './data';
import { mapData } from './map';

const SHAPE = { model: 'gaussian', width: 10, height: 10, fields: 600, lambda: 30, alpha: 1 };
const square = gridData(SHAPE);
const chiOf = async (...order) => (await fitBy(...order)).report.chi;
const withGrid = ({ dataset }, change) =>
  dataFrom({ ...dataset, grid: { ...dataset.grid, ...change } });

test.each([
  ['neural', 'gaussian'],
  ['pairwise', 'gaussian'],
  ['blocks', 'brown-resnick'],
])('under %s, 30 km is three cells of 10 km', async (method, model) => {
  const data = gridData({ ...SHAPE, width: 5, height: 5, fields: 100 });
  const [{ lag, ...inCells }, inKm] = [
    await chiOf(method, data, { model, lag: 3 }),
    await chiOf(method, data, { model, distance: 30 }),
  ];
  expect([lag, inKm]).toEqual([3, { ...inCells, distance: 30 }]);
});

test('between whole cells, the count is interpolated in the log of the distance', async () => {
  const [near, between, far] = await Promise.all(
    [20, Math.sqrt(600), 30].map((distance) => chiOf('neural', square, { distance })),
  );
  expect(between.empirical).toBeCloseTo((near.empirical + far.empirical) / 2, 10);
});

test('on oblong cells it is the χ of that distance in any direction', async () => {
  // Every third row of an isotropic field.
  const tall = gridData({ ...SHAPE, height: 30, fields: 2000 });
  const { grid, fields } = tall.dataset;
  const values = fields.values.filter((_, i) => Math.floor(i / 10) % 3 === 0);
  const data = dataFrom({
    ...tall.dataset,
    grid: { ...grid, y: grid.y.filter((_, row) => row % 3 === 0) },
    fields: { ...fields, height: 10, values },
  });
  const truth = PROCESSES.gaussian.chiAt(0.9)(45 / 30, isotropic(3, 1));
  const chi = await chiOf('neural', data, { model: 'gaussian', distance: 45 });
  for (const found of [chi.estimate, chi.empirical])
    expect(Math.abs(found - truth)).toBeLessThan(0.02);
  expect([chi.lower < truth, truth < chi.upper]).toEqual([true, true]);
});

test('a map takes each window’s own cell, and says where it cannot count', async () => {
  const degrees = (first, step) => Float64Array.from({ length: 10 }, (_, i) => first + step * i);
  const data = withGrid(square, { x: degrees(0, 2), y: degrees(56, 2), geographic: true });
  const mapAt = (given) =>
    mapData(data, { given: { window: 8, ...given }, seed: 1 }, testContext());
  const [inKm, inCells] = [await mapAt({ distance: 400 }), await mapAt({ lag: 2 })];
  const [south, north] = [35, 65].map(
    (pixel) =>
      inKm.exported.analysis.map.columns.chi[pixel] -
      inCells.exported.analysis.map.columns.chi[pixel],
  );
  // The further north, the more cells 400 km spans.
  expect([south < 0, north < south - 0.005]).toEqual([true, true]);
  expect([inKm.report.distance, inKm.report.lag]).toEqual([400, undefined]);
  const uncounted = inKm.exported.analysis.map.columns.chi_empirical.filter(Number.isNaN).length;
  expect([uncounted > 0, uncounted < 50]).toEqual([true, true]);
  expect(inKm.report.warnings.join()).toContain('Empirical χ is missing where');
  expect(inCells.report.warnings.join()).not.toContain('Empirical χ is missing where');
});

test.each([5, 200])('at %i km a fit has no count, and says why', async (distance) => {
  const { chi, warnings } = (await fitBy('neural', square, { distance })).report;
  expect([chi.empirical, chi.estimate > 0.09]).toEqual([NaN, true]);
  expect(warnings.join()).toContain('(--distance)');
});

test.each([
  [{ distance: 0 }, 'must be above 0, not 0 (--distance)'],
  [{ distance: 30, lag: 3 }, 'leave out --lag or --distance'],
])('%j is refused', async (given, reason) => {
  await expect(fitBy('neural', square, given)).rejects.toThrow(reason);
});
