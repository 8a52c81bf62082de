import { expect, test } from 'vitest';
import { PROCESSES } from '../../processes';
import { isotropic } from '../../processes/dependence';
import { fitBy, gridData } from '../../testing/analyses';
import { onExponentialMargins } from './run';

const SIMULATION = {
  model: 'gaussian',
  width: 10,
  height: 10,
  fields: 150,
  lambda: 30,
  kappa: 1,
  seed: 3,
};
const inHole = (cell) => [cell % 10, Math.floor(cell / 10)].every((at) => at >= 2 && at < 7);
const whole = gridData(SIMULATION);
const holed = gridData(SIMULATION, (value, cell) => (inHole(cell) ? NaN : value));
const { report } = await fitBy('em', holed, { model: 'gaussian' }, { fill: 1 });

test('under a hole, the estimate is near the truth and near the fit to the whole grid', async () => {
  const { report: complete } = await fitBy('neural', whole, { model: 'gaussian' });
  const trueChi = PROCESSES.gaussian.chiAt(0.9)(2 / 3, isotropic(3, 1));
  expect(Math.abs(report.chi.estimate - trueChi)).toBeLessThan(0.06);
  expect(Math.abs(report.chi.estimate - complete.chi.estimate)).toBeLessThan(0.03);
  expect(Math.abs(Math.log(report.meanRange.estimate / 30))).toBeLessThan(0.35);
  expect(Math.abs(report.estimate.kappa - 1)).toBeLessThan(0.3);
  expect(report.chi.upper - report.chi.lower).toBeGreaterThan(
    complete.chi.upper - complete.chi.lower,
  );
});

test('the filled values are within 2.5 of their own sd of those that were taken out, but for one in ten', () => {
  const { mean, spread } = report.em.filled;
  const removed = onExponentialMargins(whole.dataset.fields).values.subarray(0, 100);
  const cells = [...removed.keys()].filter(inHole);
  const misses = cells.filter(
    (cell) => Math.abs(mean[cell] + 100 * Math.expm1(-removed[cell])) > 2.5 * spread[cell],
  );
  expect(misses.length).toBeLessThanOrEqual(cells.length / 10);
  expect(Math.max(...spread)).toBeLessThan(25);
});

test('a grid without gaps is refused', async () => {
  await expect(fitBy('em', whole)).rejects.toThrow('There are no gaps');
});
