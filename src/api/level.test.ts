import { describe, expect, test } from 'vitest';
import { PROCESSES, quickChi } from '../processes';
import { evenLags, fromPaper, isotropic, overAxes } from '../processes/dependence';
import { DEFAULT_SETTINGS } from '../results/settings';
import {
  brownResnickMaxima,
  fitBy,
  gridData,
  ON_MAXIMA,
  stationData,
  testContext,
} from '../testing/analyses';
import { checkChi } from './closer';
import { mapData } from './map';

const SHAPE = { model: 'gaussian', width: 6, height: 6, fields: 1050, lambda: 30 };
const grid = gridData(SHAPE, (value, cell, t) =>
  (cell + 7 * t) % 41 === 0 && cell > 2 ? NaN : value,
);
const chiOf = async (...order) => (await fitBy(...order)).report.chi;

/** By sorting each site, over both axes at lag 2. */
function countedOn({ values, count }, level) {
  const sites = [...Array(36).keys()].map((cell) => {
    const series = Array.from({ length: count }, (_, t) => values[36 * t + cell]);
    const sorted = series.filter(Number.isFinite).sort((a, b) => a - b);
    const top = sorted.find((_, i) => (i + 0.5) / sorted.length > level + 1e-12);
    return series.map((value) => (Number.isNaN(value) ? NaN : Number(value >= top)));
  });
  const shares = [2, 12].map((step) => {
    const firsts = [...Array(36).keys()].filter((cell) => (step === 2 ? cell % 6 < 4 : cell < 24));
    const sums = firsts.flatMap((cell) => sites[cell].map((x, t) => x + sites[cell + step][t]));
    const [one, both] = [1, 2].map((sum) => sums.filter((other) => other === sum).length);
    return (2 * both) / (2 * both + one);
  });
  return (shares[0] + shares[1]) / 2;
}

describe.each(['neural', 'pairwise', 'em'])('%s on a grid', (method) => {
  test('reports the model’s χ and the count at the level, from the same fit', async () => {
    const given = { model: 'gaussian', steps: method === 'em' ? [1, 350] : undefined };
    const { report: plain } = await fitBy(method, grid, given);
    const { report } = await fitBy(method, grid, { ...given, level: 0.99 });
    expect([report.estimate, report.chiLimit]).toEqual([plain.estimate, plain.chiLimit]);

    const { lambda, alpha, omega, kappa } = report.estimate;
    const fitted = { ...isotropic(1, kappa), ...fromPaper({ lambda: lambda / 10, alpha, omega }) };
    const { level, estimate, lower, upper, empirical } = report.chi;
    expect([level, plain.chi.level]).toEqual([0.99, undefined]);
    expect(estimate).toBeCloseTo(
      overAxes(PROCESSES.gaussian.chiAt(0.99), fitted, evenLags(2)),
      2.4,
    );
    expect([lower < estimate, estimate < upper, upper < plain.chi.upper]).not.toContain(false);
    // Of 350 or 1,050 values, one is at 0.99 exactly.
    const count = given.steps?.[1] ?? 1050;
    expect(empirical).toBeCloseTo(countedOn({ ...grid.dataset.fields, count }, 0.99), 10);
  });
});

test('just above τ, the interval is that of τ to 0.002', async () => {
  const [plain, near] = [
    await chiOf('neural', grid),
    await chiOf('neural', grid, { level: 0.9001 }),
  ];
  for (const end of ['lower', 'upper'])
    expect(Math.abs(near[end] - plain[end])).toBeLessThan(0.002);
  expect(await chiOf('neural', grid, { level: 0.9 })).toEqual({ ...plain, level: 0.9 });
});

test('the limit’s interval ends no higher than that of χ at the level', async () => {
  const short = gridData({ ...SHAPE, model: 'huser-wadsworth', delta: 0.5, fields: 60 });
  const { chi, chiLimit } = (await fitBy('neural', short, { level: 0.999 })).report;
  expect([chiLimit.upper > 0, chiLimit.upper <= chi.upper]).toEqual([true, true]);
  expect((await fitBy('neural', short)).report.chiLimit.upper).toBeGreaterThan(chi.upper);
});

test('a map and a bootstrap are at the level too', async () => {
  const given = { level: 0.99, window: 16 };
  const { exported, report } = await mapData(grid, { given, seed: 1 }, testContext());
  const [{ columns }, chi] = [exported.analysis.map, await chiOf('neural', grid, given)];
  expect(report.level).toBe(0.99);
  expect(['chi', 'chi_lower', 'chi_upper', 'chi_empirical'].map((id) => columns[id][14])).toEqual(
    [chi.estimate, chi.lower, chi.upper, chi.empirical].map((value) => expect.closeTo(value, 4)),
  );
  const resampled = await chiOf('neural', grid, given, { bootstrap: 40 });
  expect(resampled.estimate).toBe(chi.estimate);
  expect(resampled.upper).toBeLessThan((await chiOf('neural', grid)).estimate);
});

test.each(['neural', 'pairwise'])(
  '%s at stations takes a level on either side of 0.8',
  async (method) => {
    const data = stationData(brownResnickMaxima(25, 400));
    const [low, usual, high] = await Promise.all(
      [0.6, undefined, 0.95].map((level) => chiOf(method, data, { ...ON_MAXIMA, level })),
    );
    expect([low, usual, high].map(({ level }) => level)).toEqual([0.6, 0.8, 0.95]);
    expect(low.estimate - usual.estimate).toBeGreaterThan(0.05);
    expect(usual.estimate - high.estimate).toBeGreaterThan(0.04);
    for (const { estimate, empirical } of [low, high])
      expect(Math.abs(estimate - empirical)).toBeLessThan(0.05);
  },
);

test('the check of χ does not depend on the level', async () => {
  const [plain, raised] = await Promise.all(
    [undefined, 0.99].map((level) =>
      checkChi(grid, { settings: { ...DEFAULT_SETTINGS, level }, seed: 1 }, testContext()),
    ),
  );
  expect(raised).toEqual(plain);
});

test('beyond the record there is no count, and a warning says so', async () => {
  const { chi, warnings } = (await fitBy('neural', grid, { level: 0.9999 })).report;
  expect([chi.empirical, chi.estimate > 1e-4]).toEqual([NaN, true]);
  expect(warnings.join()).toContain('With 1050 fields, a site has under 5 values at this level');
  expect((await fitBy('neural', grid, { level: 0.99 })).report.warnings.join()).not.toContain(
    '--level',
  );
});

test.each([0.89, 1, NaN, '0.99'])('a level of %j is refused by name', async (level) => {
  await expect(fitBy('neural', grid, { level })).rejects.toThrow(/between 0.9 and 0.9999.*--level/);
});

test.each(['gaussian', 'huser-wadsworth'])(
  'the table of χ for %s holds to 0.002 at 0.9999',
  (model) => {
    const [quick, exact] = [quickChi(model, 0.9999), PROCESSES[model].chiAt(0.9999)];
    for (const delta of [0, 0.31, 0.44, 0.48, 0.52, 0.56, 0.81])
      for (const scaled of [0.03, 0.2, 0.7, 2, 5]) {
        const dependence = { ...isotropic(1, 1.3), delta };
        expect(Math.abs(quick(scaled, dependence) - exact(scaled, dependence))).toBeLessThan(0.002);
      }
  },
);
