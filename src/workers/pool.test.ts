import { readFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { estimatorLoader } from '../neural/loading';
import { emptyCache } from '../neural/mapping/cache';
import { mapDataset } from '../neural/mapping/map';
import { DEFAULT_SETTINGS } from '../results/settings';
import { DEFAULT_SIMULATION } from '../simulation/settings';
import { simulateDataset } from '../simulation/simulate';
import { assist } from './assist';
import { Pool } from './pool';

const data = simulateDataset({ ...DEFAULT_SIMULATION, width: 30, height: 20, count: 60 });
const networks = await estimatorLoader((file) => readFile(`models/${file}`, 'utf8'))(
  DEFAULT_SETTINGS,
);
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
      const outcome = fate(++sent.count);
      if (outcome === 'dies') void setImmediate().then(onLoss);
      else
        toHelper(outcome === 'fails' ? { ...assignment, name: 'unknown' } : assignment, transfer);
      if (outcome === 'dies') alive = false;
    };
    return { send, end: () => (alive = false) };
  }, setImmediate);
  return { executor: pool.grow(3), sent };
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
