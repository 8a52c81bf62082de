import { expect, test } from 'vitest';
import { fitData } from '../../api/fit';
import { mean } from '../../math/summary';
import {
  brownResnickMaxima,
  fitBy,
  gridData,
  ON_MAXIMA,
  stationData,
  testContext,
} from '../../testing/analyses';

test('ABC keeps to its budget, and finds the family', async () => {
  const { report } = await fitBy('abc', stationData(brownResnickMaxima(12, 120)), ON_MAXIMA, {
    budget: 2000,
  });
  expect(report.abc.simulations).toBeLessThanOrEqual(2000);
  expect(report.abc.families['brown-resnick']).toBeGreaterThan(0.5);
  expect(report.model).toBe('brown-resnick');
  expect(report.warnings).toContainEqual(expect.stringContaining('--model has no effect'));
});

test('seeds agree within their stated error on a short record, and name a model of the likeliest family', async () => {
  const data = gridData({ model: 'brown-resnick', width: 4, height: 4, fields: 30, seed: 2 });
  const answers = [];
  for (const seed of [1, 2, 3, 4]) {
    const order = { method: 'abc', given: {}, options: { budget: 4000 }, seed };
    const {
      abc: { families, standardErrors, likeliest, prior },
    } = (await fitData(data, order, testContext())).report;
    expect(families[likeliest.split('.')[0]]).toBe(Math.max(...Object.values(families)));
    expect(Object.values(prior)).toEqual([1 / 3, 1 / 3, 1 / 3]);
    answers.push([families['brown-resnick'], standardErrors['brown-resnick']]);
  }
  const centre = mean(answers.map(([probability]) => probability));
  for (const [probability, error] of answers) {
    expect(Math.abs(probability - centre)).toBeLessThan(3 * error);
    expect(error).toBeLessThan(0.1);
  }
});
