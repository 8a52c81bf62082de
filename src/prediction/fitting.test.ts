import { expect, test } from 'vitest';
import { inlineJob } from '../jobs/executor';
import { chainTask } from '../sampling/chains';
import { chainFitting } from './fitting';

const GAUGES = {
  x: Float64Array.of(0, 1, 0, 1, 2),
  y: Float64Array.of(0, 0, 1, 1, 2),
  covariates: [],
};

/** A draw is a prediction and a parameter, which are normal about each chain's own centres. */
const fittingAbout = (centresOf, started = 0) =>
  chainFitting(
    {
      ...{ model: 'toy', name: 'a toy', days: [], gauges: GAUGES, shared: undefined },
      task: chainTask(
        'toy',
        (centres) =>
          ({ random }) =>
            centres.map((centre) => centre + random.normal()),
      ),
      start: () => centresOf(started++),
      memberOf:
        ([value]) =>
        (places) => ({ margins: Array.from(places.x, () => ({ quantile: () => value })) }),
      reported: [{ id: 'theta', title: 'Theta', of: (draw) => draw[1] }],
    },
    1,
  );
const run = (fitting, draws, onRound) => fitting({ ...inlineJob(), draws, onRound });

test('chains that disagree give no members and no estimates, and say why', async () => {
  const { settled, members, row, notes, output } = await run(
    fittingAbout((chain) => [chain, 0]),
    300,
  );
  expect([settled, members, row.theta]).toEqual([false, [], NaN]);
  expect(notes[0]).toMatch(/have not converged, so nothing is predicted/);
  expect(output.sampler.draws).toBe(600);
});

test('a stuck parameter is withheld and not waited for, while the predictions stand', async () => {
  const { members, row, notes } = await run(
    fittingAbout((chain) => [0, 3 * chain]),
    400,
  );
  expect([members.length, row.theta]).toEqual([400, NaN]);
  expect(notes[0]).toMatch(/get no estimate: Theta/);
});

test('each round is shown, and running on takes only the new ones to the result of a long run', async () => {
  const [fitting, shown] = [fittingAbout(() => [0, 5]), []];
  const show = async (members) => void shown.push(members.length);
  await run(fitting, 400, show);
  expect(shown).toEqual([100, 200, 300, 400]);
  const { row } = await run(fitting, 600, show);
  expect(shown).toHaveLength(6);
  expect(row).toEqual(
    (
      await run(
        fittingAbout(() => [0, 5]),
        600,
      )
    ).row,
  );
  expect(row.theta).toBeCloseTo(5, 0);
});
