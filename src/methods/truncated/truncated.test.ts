import { expect, test, vi } from 'vitest';
import { unwatched } from '../../jobs/checkpoint';
import { maximise } from '../../likelihood/scoring';
import { Random } from '../../math/random';
import { dot } from '../../math/summary';
import { brownResnickMaxima, fitBy, ON_MAXIMA, stationData } from '../../testing/analyses';
import { sparseWeights } from './lars';

vi.mock('../../likelihood/scoring', { spy: true });

const maxima = brownResnickMaxima(12, 120);

test('the sparse weights meet the lasso’s conditions to 1e-6', async () => {
  const random = new Random(1, 'lasso');
  const shared = new Float64Array(40).map(() => random.normal());
  const columns = Array.from({ length: 60 }, () =>
    shared.map((common) => 0.6 * common + random.normal()),
  );
  const weights = await sparseWeights(columns, 1, 15, unwatched);
  const pulls = columns.map((column) =>
    [...weights].reduce((rest, [j, w]) => rest - w * dot(column, columns[j]), dot(column, column)),
  );
  const level = Math.max(...pulls.map(Math.abs));
  expect(weights.size).toBe(15);
  for (const [j, weight] of weights) expect(pulls[j]).toBeCloseTo(level * Math.sign(weight), 6);
});

test('it follows empirical χ, and finds κ', async () => {
  const {
    result: { row, notes },
  } = await fitBy('truncated', stationData(maxima), ON_MAXIMA);
  expect(Math.abs(row.chi - row.chi_empirical)).toBeLessThan(0.08);
  expect(Math.abs(row.kappa - 1)).toBeLessThan(0.4);
  expect(notes.join()).not.toContain('converge');
});

test('a pilot that did not converge is reported', async () => {
  vi.mocked(maximise).mockResolvedValueOnce({ theta: [Math.log(5), 1], converged: false });
  const { report } = await fitBy('truncated', stationData(maxima), ON_MAXIMA);
  expect(report.warnings).toContainEqual(
    expect.stringContaining('The pilot fit to all pairs did not converge'),
  );
});
