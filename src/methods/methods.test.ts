/** What every method must do. One that is added to the list is tested here unasked. */
import { afterEach, describe, expect, test } from 'vitest';
import { secondOpinion } from '../api/fit';
import { sitesOf } from '../data/dataset';
import { nextTask } from '../jobs/checkpoint';
import { intervalIn } from '../results/row';
import { DEFAULT_SETTINGS } from '../results/settings';
import { exportableParts, tableOf } from '../sharing/exports/tables';
import { opinionSchema } from '../sharing/opinion-schema';
import { brownResnickMaxima, fitBy, gridData, stationData, testContext } from '../testing/analyses';
import { taskNamed } from '../workers/tasks';
import { METHODS, takersOf } from './index';
import { withDefaults } from './options';

const gapped = (value, cell, t) => ((7 * cell + t) % 23 === 0 ? NaN : value);
const SMALL = gridData({ model: 'brown-resnick', width: 4, height: 4, fields: 60 }, gapped);

const FEW = [0, 6, 13];

/** The least of each whole number that has a default, such as draws or simulations. */
const quickest = ({ options }) =>
  Object.fromEntries(
    Object.entries(options).flatMap(([name, spec]) =>
      spec.type === 'whole' && spec.default ? [[name, spec.range[0]]] : [],
    ),
  );

const { exp, log } = Math;
afterEach(() => Object.assign(Math, { exp, log }));

/** Every density and simulation takes logs and exponentials, so they count work without a clock. */
function countWork() {
  const work = { calls: 0 };
  const counting = (plain) => (x) => (work.calls++, plain(x));
  Object.assign(Math, { exp: counting(exp), log: counting(log) });
  return work;
}

describe.each(METHODS.map((method) => [method.id, method]))('%s', (id, method) => {
  test('cites its references by year, and says what happens without each option', () => {
    const text = method.describe(withDefaults(method.options, {}));
    for (const reference of method.references)
      expect(text).toContain(/\((\d{4}|n\.d\.)\)/.exec(reference)[1]);
    expect(method.references).not.toHaveLength(0);
    for (const [name, spec] of Object.entries(method.options)) {
      expect(spec.default ?? spec.otherwise, name).toBeDefined();
      // They share one flag.
      for (const { options } of takersOf(name)) expect(options[name].type).toBe(spec.type);
    }
  });

  test('names its tasks so that other threads find them', async () => {
    const { tasks = [] } = await method.load();
    expect(await Promise.all(tasks.map((task) => taskNamed(task.id)))).toEqual(tasks);
  });

  // Those that predict take no grid, and api/prediction/predict.test.ts runs them all.
  if (!method.predicts)
    test('gives a result that names its parameters, is kept whole in a file, and can be exported', async () => {
      const run = {
        method: id,
        settings: { ...DEFAULT_SETTINGS, tau: 0.8 },
        options: quickest(method),
        seed: 1,
        selection: method.seriesModel && { pixel: 5 },
        sites: method.joint && FEW,
      };
      const opinion = await secondOpinion(SMALL, run, testContext());
      const { parameters, row } = opinion.result;
      expect(parameters).not.toHaveLength(0);
      for (const { estimate, lower, upper } of parameters.map((parameter) =>
        intervalIn(row, parameter.id),
      ))
        expect(lower <= estimate && estimate <= upper).toBe(true);
      expect(opinionSchema.parse(JSON.parse(JSON.stringify(opinion)))).toEqual(opinion);
      for (const part of exportableParts(opinion.result)) {
        const { columns, rows } = tableOf(part, SMALL.dataset);
        expect(new Set(columns).size, part.id).toBe(columns.length);
        for (const cells of rows) expect(cells, part.id).toHaveLength(columns.length);
      }
    });

  test('never works long without a checkpoint, and stops when that throws', async () => {
    const data = method.predicts
      ? stationData(brownResnickMaxima(60, 100))
      : gridData({ model: 'gaussian', width: 10, height: 10, fields: 300 }, gapped);
    const [given, options] = method.seriesModel
      ? [{}, { at: sitesOf(data.dataset).positionOf(5) }]
      : method.joint
        ? [{}, { cells: FEW.map(sitesOf(data.dataset).positionOf) }]
        : [method.predicts ? {} : { tau: 0.8 }, {}];
    const work = countWork();
    let [last, longest, checkpoints] = [0, 0, 0];
    const tick = () => ([last, longest] = [work.calls, Math.max(longest, work.calls - last)]);
    const stoppedWhen = (enough) =>
      // A predictor's fit is kept with its data, and would not be made again.
      fitBy(id, method.predicts ? { ...data } : data, given, options, async () => {
        tick();
        if (enough(++checkpoints)) throw new Error('Stop');
      }).then(
        () => false,
        (error) => (expect(error.message).toBe('Stop'), true),
      );
    // To its end, or for long enough.
    if (!(await stoppedWhen(() => work.calls > 2e7))) {
      tick();
      const halfway = 1.5 * checkpoints;
      expect(await stoppedWhen((count) => count >= halfway)).toBe(true);
    }
    await nextTask();
    expect(work.calls).toBe(last);
    expect(longest).toBeLessThan(1e6);
  }, 300_000);
});
