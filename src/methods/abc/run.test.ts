import { expect, test } from 'vitest';
import { brownResnickMaxima, fitBy, ON_MAXIMA, stationData } from '../../testing/analyses';

test('ABC keeps to its budget, and finds the family', async () => {
  const { report } = await fitBy('abc', stationData(brownResnickMaxima(12, 120)), ON_MAXIMA, {
    budget: 2000,
  });
  expect(report.abc.simulations).toBeLessThanOrEqual(2000);
  expect(report.abc.families['brown-resnick']).toBeGreaterThan(0.5);
  expect(report.model).toBe('brown-resnick');
  expect(report.warnings).toContainEqual(expect.stringContaining('--model has no effect'));
});
