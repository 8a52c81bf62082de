import { describe, expect, test } from 'vitest';
import { Random } from '../math/random';
import { isotropic } from '../processes/dependence';
import { commandFor } from '../sharing/exports/command';
import { brownResnickMaxima, fitBy, gridData, stationData, testContext } from '../testing/analyses';
import { simulatedStations } from '../trials/stations';
import { mapData } from './map';

const AUTO = { model: 'auto' };
const SCALED = 'scaled-inverted-brown-resnick';
const SHAPE = { width: 8, height: 8, fields: 6000, lambda: 40, kappa: 1, alpha: 1 };
const maxStable = gridData({ ...SHAPE, model: 'brown-resnick' });
const reportOf = async (...order) => (await fitBy('neural', ...order)).report;

describe('auto', () => {
  test('finds the model of a long record, and gives that model’s own fit', async () => {
    const [{ choice, ...chosen }, named] = [
      await reportOf(maxStable, AUTO),
      await reportOf(maxStable, { model: 'brown-resnick' }),
    ];
    expect(chosen).toEqual({ ...named, choice: undefined });
    expect(Object.keys(choice.gaps)).toHaveLength(5);
    expect(choice.reason).toMatch(/^Brown–Resnick was chosen because its χ is nearest/);
  });

  test('stays with the usual model where the record cannot tell', async () => {
    const short = gridData({ ...SHAPE, fields: 30, model: 'gaussian' });
    expect(await reportOf(short, AUTO)).toMatchObject({
      model: SCALED,
      choice: { reason: expect.stringContaining('too few') },
    });
    const maxima = stationData(brownResnickMaxima(20, 50));
    expect((await reportOf(maxima, { ...AUTO, tau: 0 })).model).toBe('brown-resnick');
  });

  test('chooses among the models of the method, and those that have a nugget', async () => {
    const data = gridData({ ...SHAPE, fields: 200 });
    const pairwise = (await fitBy('pairwise', data, AUTO)).report;
    expect(Object.keys(pairwise.choice.gaps)).toEqual([
      'gaussian',
      'brown-resnick',
      'inverted-brown-resnick',
    ]);
    const { choice } = await reportOf(data, { ...AUTO, nugget: true });
    expect(Object.keys(choice.gaps)).toEqual(['huser-wadsworth', 'gaussian']);
    await expect(
      reportOf(data, { ...AUTO, prior: 'paper', margins: 'exponential' }),
    ).rejects.toThrow('(--model)');
  });

  test('maps with one model, and its command chooses again', async () => {
    const mapOf = (given) =>
      mapData(maxStable, { given: { window: 4, ...given }, seed: 1 }, testContext());
    const [{ report, exported }, named] = [
      await mapOf(AUTO),
      await mapOf({ model: 'brown-resnick' }),
    ];
    expect(report).toMatchObject({ model: 'brown-resnick', auto: true, choice: { windows: 4 } });
    expect(exported.analysis.map).toEqual(named.exported.analysis.map);
    expect(commandFor(exported, exported.analysis, { files: ['a.nc'] })).toContain('--model auto');
  });
});

describe('the check against the counts', () => {
  test('says how far a wrong model is, and its advice cures that', async () => {
    const data = gridData({ ...SHAPE, model: 'brown-resnick', lambda: 15, fields: 12_000 });
    const wrong = await reportOf(data, { model: 'gaussian' });
    expect(wrong.check.verdict).toMatch(/^0\.\d\d too (low|high) at once in \d+$/);
    expect(wrong.warnings.join()).toContain('(--model auto)');
    const { level, distance, gap, noise } = wrong.check;
    const { chi } = await reportOf(data, { model: 'gaussian', level, distance });
    // The check takes one axis, and χ the mean of both.
    expect(Math.abs(chi.estimate - chi.empirical - gap - Math.sign(gap) * noise)).toBeLessThan(
      0.03,
    );

    const cured = await reportOf(data, wrong.advice[0].settings);
    expect([cured.check.verdict, cured.advice]).toEqual(['within 0.01', []]);
  });
});

describe('a long record that the model only approximates', () => {
  const random = new Random(1);
  const noisy = (value) => value + 0.3 * random.normal();

  test('has a fitted χ that follows the count on a grid', async () => {
    const { chi, misfitP } = await reportOf(
      gridData({ ...SHAPE, kappa: 2, lambda: 15, delta: 0.2 }, noisy),
    );
    expect(misfitP).toBeLessThan(0.05);
    expect(Math.abs(chi.estimate - chi.empirical)).toBeLessThan(0.03);
    expect(chi.upper - chi.lower).toBeLessThan(0.05);
  });

  test('and an ellipse that leans along a diagonal, with a narrow interval', async () => {
    const leaning = { ...SHAPE, kappa: 2, lambda: 12, delta: 0.2, alpha: 2, omega: -Math.PI / 4 };
    const { estimate, lower, upper } = await reportOf(gridData(leaning, noisy));
    expect(Math.abs(estimate.omega + Math.PI / 4)).toBeLessThan(0.1);
    expect(lower.alpha).toBeGreaterThan(1.5);
    expect(upper.alpha / lower.alpha).toBeLessThan(1.3);
  });

  test('and at stations', async () => {
    const region = simulatedStations(
      'inverted-brown-resnick',
      isotropic(20, 0.6),
      30,
      6000,
      random,
      0.6,
    );
    const { chi } = await reportOf(stationData(region), { distance: 5 });
    expect(Math.abs(chi.estimate - chi.empirical)).toBeLessThan(0.02);
    expect(chi.upper - chi.lower).toBeLessThan(0.06);
  });
});

test('intervals for χ and reach narrow with the record, persistent or not, and hold the truth', async () => {
  for (const persistence of [0, 0.8]) {
    const widths = [];
    for (const fields of [200, 2000, 20_000]) {
      const { chi, reach } = await reportOf(
        gridData({ ...SHAPE, model: 'gaussian', kappa: 1.3, fields, persistence }),
      );
      // The range times SciPy's figure in reach.test.ts, with some slack for six intervals.
      expect(Math.abs(reach.estimate - 40 * 0.755843)).toBeLessThan(
        0.75 * (reach.upper - reach.lower),
      );
      widths.push(chi.upper - chi.lower);
    }
    expect(widths).toEqual(widths.toSorted((a, b) => b - a));
    expect(widths[2]).toBeLessThan(widths[0] / 5);
  }
});
