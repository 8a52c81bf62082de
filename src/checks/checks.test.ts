import { describe, expect, test } from 'vitest';
import { unwatched } from '../jobs/checkpoint';
import { mean } from '../math/summary';
import { DEFAULT_SETTINGS } from '../results/settings';
import { jointRisk } from '../risk/joint-risk';
import { DEFAULT_SIMULATION } from '../simulation/settings';
import { simulateDataset } from '../simulation/simulate';
import { testWeights } from '../testing/analyses';
import { fitsByThreshold } from './alternatives';
import { chiCurves } from './chi-curves';
import { eventsOf } from './events';
import { checkAt, fitOf, nearSite } from './model-check';
import { seriesOf } from './series';

const load = testWeights.grid;
const PIXEL = 5 * 12 + 7;

async function looking(model, count) {
  const data = simulateDataset({ ...DEFAULT_SIMULATION, model, width: 12, height: 10, count });
  const settings = { ...DEFAULT_SETTINGS, model, window: 8 };
  const check = checkAt(
    data,
    { settings, selection: { pixel: PIXEL }, seed: 1 },
    await load(settings),
    unwatched,
  );
  return { data, check, row: (await fitOf(check)).row };
}

describe.each(['huser-wadsworth', 'brown-resnick'])('on %s data', async (model) => {
  const { data, check, row } = await looking(model, 1500);

  test('the χ curves pass through the fit’s own figures, and follow the counts', async () => {
    const { byDistance, byLevel } = await chiCurves(check);
    const { fitted, empirical } = byLevel.find(({ level }) => level === 0.9);
    expect(fitted.estimate).toBeCloseTo(row.chi, 6);
    expect(empirical.estimate).toBeCloseTo(row.chi_empirical, 9);
    expect(
      Math.abs(fitted.lower - row.chi_lower) + Math.abs(fitted.upper - row.chi_upper),
    ).toBeLessThan(0.015);
    const atLag = byDistance.filter(({ distance }) => distance === 20);
    expect(mean(atLag.map((point) => point.empirical.estimate))).toBeCloseTo(row.chi_empirical, 9);
    const overlapping = [...byDistance, ...byLevel].map(
      (point) =>
        point.empirical.lower <= point.fitted.upper && point.fitted.lower <= point.empirical.upper,
    );
    expect(mean(overlapping.map(Number))).toBeGreaterThan(0.9);
  });

  test('the joint risk matches what happened around the cell, and its own simulation', async () => {
    const { meanShare, shares, chances, site } = await jointRisk(check, 10);
    const thresholds = Array.from(
      { length: 120 },
      (_, cell) => data.fields.values.filter((_, i) => i % 120 === cell).sort()[1349],
    );
    const window = [...thresholds.keys()].filter(
      (cell) => cell !== PIXEL && cell % 12 >= 3 && cell % 12 <= 10 && cell >= 12 && cell < 108,
    );
    const exceeds = (t, cell) => data.fields.values[t * 120 + cell] > thresholds[cell];
    const times = [...new Array(1500).keys()].filter((t) => exceeds(t, PIXEL));
    const observed = mean(times.map((t) => mean(window.map((cell) => Number(exceeds(t, cell))))));
    // About two and a half standard errors, of 150 real events and of 300 simulated ones.
    expect(Math.abs(meanShare.estimate - observed)).toBeLessThan(0.06);
    expect(Math.abs(meanShare.estimate - mean(shares))).toBeLessThan(0.04);
    expect(chances[site].estimate).toBe(1);
  });
});

describe('on a short record', async () => {
  const { data, check, row } = await looking('huser-wadsworth', 200);

  test('the series is the selected cell’s', async () => {
    const { values, threshold } = await seriesOf(
      nearSite(check, 1).fields,
      check.times,
      check.settings,
    );
    expect(values).toEqual(data.fields.values.filter((_, i) => i % 120 === PIXEL));
    expect(values.filter((value) => value > threshold)).toHaveLength(20);
  });

  test('the fits by threshold include the chosen one', async () => {
    const fits = await fitsByThreshold(check);
    expect([fits[0].tau, fits.at(-1).tau]).toEqual([0.8, 0.98]);
    expect(fits.find(({ tau }) => tau === 0.9).row).toEqual(row);
  });

  test('events come widest first, and only the simulated ones follow the seed', async () => {
    const [first, again, other] = [
      await eventsOf(check),
      await eventsOf(check),
      await eventsOf({ ...check, seed: 2 }),
    ];
    const shares = first.observed.map(({ share }) => share);
    expect(shares).toEqual(shares.toSorted((a, b) => b - a));
    expect(shares[0]).toBeGreaterThan(0.4);
    expect([again, other.observed]).toEqual([first, first.observed]);
    expect(other.simulated).not.toEqual(first.simulated);
  });
});
