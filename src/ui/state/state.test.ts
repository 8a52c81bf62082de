/** The page's state, over a worker that makes up its results. */
import { beforeEach, expect, test, vi } from 'vitest';
import { Question, stepLabels } from '../../data/dataset';
import { plainGrid } from '../../data/grid';
import { Refusal } from '../../data/refusal';
import { emptyMap } from '../../results/map';
import { readLink, writeLink } from '../../sharing/link';
import { fakeWorkerClass } from '../../testing/fake-worker';
import { changeSettings, isCurrent, select } from './actions';
import { savedNow } from './describe';
import { cancel, replaceClient } from './jobs';
import { askOpinion } from './opinions';
import { restoreFrom } from './restore';
import { openFiles } from './sources';
import { useStore } from './store';

const { getState: get, setState: set } = useStore;
const grid = plainGrid({ width: 6, height: 5 }, 10, 'km');
let [calls, workers] = [[], []];

const HANDLERS = {
  open({ files }) {
    const { name } = files[0];
    if (name === 'bad.nc') throw new Refusal('bad.nc cannot be read.');
    if (name === 'huge.nc') throw new Question('Crop it.', { topic: 'crop' });
    return {
      name,
      grid,
      variable: { name: 'z' },
      times: stepLabels(40),
      notes: [],
      advice: [],
      notableTime: 3,
    };
  },
  identify: () => ({ name: 'a.nc', size: 1, sha256: 'a'.repeat(64) }),
  field: () => new Float32Array(30),
  thresholds: () => new Float64Array(30),
  async analyse(settings, { checkpoint }) {
    calls.push(`map at ${settings.tau}`);
    while (settings.tau === 0.97) await checkpoint({ phase: 'Estimating', done: 0, total: 1 });
    return { settings, weights: 'w', map: emptyMap(30) };
  },
  secondOpinion({ method, options, seed, settings, selection }) {
    calls.push(`${method} at ${selection?.pixel}`);
    return { request: { method, options, seed }, title: method, settings, result: { parts: [] } };
  },
};

// Files cannot be cloned in Node, and the worker above asks only for their names.
const fileNamed = (name) => ({ name });
const until = (condition) => expect.poll(condition, { timeout: 60_000, interval: 5 }).toBeTruthy();
const idle = () => until(() => !get().progress);

async function opened() {
  openFiles([fileNamed('a.nc')]);
  await until(() => get().analysis && !get().progress);
}

beforeEach(() => {
  [calls, workers] = [[], []];
  vi.stubGlobal('Worker', fakeWorkerClass(HANDLERS, workers));
  vi.stubGlobal('location', { hash: '' });
  cancel();
  replaceClient(undefined);
  set(useStore.getInitialState(), true);
});

test('a file that fails, or needs an answer, leaves the analysis on show and its worker alone', async () => {
  await opened();
  const { analysis } = get();
  openFiles([fileNamed('bad.nc')]);
  await idle();
  expect(get().error.message).toBe('bad.nc cannot be read.');
  openFiles([fileNamed('huge.nc')]);
  await idle();
  expect(get().asking.about).toEqual({ topic: 'crop' });
  expect([get().source.name, get().analysis]).toEqual(['a.nc', analysis]);
  expect(workers.map(({ ended }) => ended)).toEqual([false, true, true]);
});

test('a dragged slider is mapped once, where it rests, and within the limits', async () => {
  await opened();
  for (const tau of [0.91, 0.92, 0.999]) changeSettings({ tau });
  await idle();
  expect(calls).toEqual(['map at 0.9', 'map at 0.98']);
  expect(isCurrent(get().analysis, get().settings)).toBe(true);
});

test('Cancel keeps the last map, which is then not saved as if it were for the new settings', async () => {
  await opened();
  changeSettings({ tau: 0.97 });
  await until(() => calls.includes('map at 0.97'));
  cancel();
  const { description, results } = await savedNow();
  expect([get().analysis.settings.tau, description.settings.tau, results, get().error]).toEqual([
    0.9,
    0.97,
    undefined,
    undefined,
  ]);
});

test('opinions belong to one selection and one map, and a repeat replaces the first', async () => {
  await opened();
  const ask = (id, options = {}) => (askOpinion({ id, name: id }, options), idle());
  for (const id of ['bayes', 'blocks']) await ask(id);
  await ask('bayes', { draws: 500 });
  expect(get().opinions.map(({ request }) => request)).toEqual([
    { method: 'blocks', options: {}, seed: 1 },
    { method: 'bayes', options: { draws: 500 }, seed: 1 },
  ]);
  select({ pixel: 4 });
  expect(get().opinions).toEqual([]);

  const late = ask('abc');
  select({ pixel: 5 });
  await late;
  expect(get().opinions).toEqual([]);
  await ask('abc');
  changeSettings({ lag: 3 });
  await idle();
  expect(get().opinions).toEqual([]);
});

test('a link repeats the opinions on its selection, and a saved analysis only shows them', async () => {
  await opened();
  select({ pixel: 4 });
  askOpinion({ id: 'bayes', name: 'Bayes' }, { draws: 500 });
  await idle();
  const [saved, { opinions }] = [await savedNow(), get()];
  const reopen = async (start) => {
    calls = [];
    set(useStore.getInitialState(), true);
    restoreFrom(async () => ({ ...start, files: [fileNamed('a.nc')] }));
    await until(() => get().source?.hasData && !get().progress);
    expect(get().opinions).toEqual(opinions);
    return calls;
  };
  expect(await reopen({ description: readLink(writeLink(saved.description)) })).toEqual([
    'map at 0.9',
    'bayes at 4',
  ]);
  expect(await reopen(saved)).toEqual([]);
});
