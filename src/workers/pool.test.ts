import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { FIT_BLOCK } from '../methods/blocks/distribute';
import { emptyCache } from '../neural/mapping/cache';
import { mapDataset } from '../neural/mapping/map';
import { DEFAULT_SETTINGS } from '../results/settings';
import { DEFAULT_SIMULATION } from '../simulation/settings';
import { simulateDataset } from '../simulation/simulate';
import { testWeights } from '../testing/analyses';
import { assist } from './assist';
import { Pool } from './pool';

const data = simulateDataset({ ...DEFAULT_SIMULATION, width: 30, height: 20, count: 60 });
const networks = await testWeights.grid(DEFAULT_SETTINGS);
const mapWith = (options) =>
  mapDataset(data, DEFAULT_SETTINGS, networks, { cache: emptyCache(data.fields, 6), ...options });

/** Helpers in this thread, behind real copying and moving. `fate` says what becomes of the nth assignment. */
function poolWhere(fate) {
  const sent = { count: 0 };
  const pool = new Pool((onReport, onLoss) => {
    let alive = true;
    const post = (receive) => (message, transfer) => {
      const copy = structuredClone(message, { transfer });
      void setImmediate().then(() => alive && receive(copy));
    };
    const toHelper = post(assist(post(onReport)));
    const send = (assignment, transfer) => {
      if ('cancel' in assignment) return toHelper(assignment, transfer);
      const outcome = fate(++sent.count);
      if (outcome === 'dies') void setImmediate().then(onLoss);
      else
        toHelper(outcome === 'fails' ? { ...assignment, task: 'unknown' } : assignment, transfer);
      if (outcome === 'dies') alive = false;
    };
    return { send, end: () => (alive = false) };
  }, setImmediate);
  return { pool, executor: pool.executorFor(3), sent };
}

test.each([
  ['work', () => 'works', 3],
  ['die', (n) => (n === 5 ? 'dies' : 'works'), 2],
  ['fail', (n) => (n === 7 ? 'fails' : 'works'), 2],
])('a map is the same when helpers %s', async (_, fate, left) => {
  const { executor, sent } = poolWhere(fate);
  expect(await mapWith({ executor })).toEqual(await mapWith({}));
  expect(sent.count).toBeGreaterThan(15);
  expect(executor.size).toBe(left);
});

test('a cancelled map leaves its pool and cache fit for the next', async () => {
  const { executor } = poolWhere(() => 'works');
  const cache = emptyCache(data.fields, 6);
  const checkpoint = async ({ done }) => {
    if (done > 100) throw new Error('stop');
  };
  await expect(mapWith({ executor, cache, checkpoint })).rejects.toThrow('stop');
  expect(await mapWith({ executor, cache })).toEqual(await mapWith({}));
});

test('aborting stops a method’s task that is under way, here and in the helpers', async () => {
  const { pool, executor, sent } = poolWhere(() => 'works');
  const { run } = FIT_BLOCK;
  onTestFinished(() => void (FIT_BLOCK.run = run));
  let running = 0;
  // The helpers are in this thread, so they look up this same object.
  FIT_BLOCK.run = async (_, { pause }) => {
    running++;
    try {
      for (;;) await pause();
    } finally {
      running--;
    }
  };
  const controller = new AbortController();
  const doomed = pool.executorFor(3, controller.signal);
  const outcomes = Promise.allSettled(
    Array.from({ length: 20 }, () => doomed.run(FIT_BLOCK, () => ({}), undefined)),
  );
  await expect.poll(() => running, { timeout: 60_000 }).toBe(3);
  controller.abort(new Error('stop'));
  expect((await outcomes).map(({ reason }) => reason.message)).toEqual(new Array(20).fill('stop'));
  await expect.poll(() => running, { timeout: 60_000 }).toBe(0);

  const before = sent.count;
  expect(await mapWith({ executor })).toEqual(await mapWith({}));
  expect([executor.size, sent.count > before]).toEqual([3, true]);
});
