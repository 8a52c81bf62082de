import { describe, expect, test } from 'vitest';
import { flagOf } from '../data/refusal';
import { methodNamed, METHODS } from '../methods';
import { DEFAULT_SETTINGS } from '../results/settings';
import { brownResnickMaxima, fitBy, gridData, stationData, testContext } from '../testing/analyses';
import { settingsFor } from './defaults';
import { mapData } from './map';

const grid = gridData({ width: 6, height: 6, fields: 40 });
const stations = stationData(brownResnickMaxima(12, 40));

describe.each(METHODS.map((method) => [method.id, method]))('%s', (id, method) => {
  const usual = method.layouts.includes('grid') ? grid : stations;
  const refusal = (data, given, options) => expect(fitBy(id, data, given, options)).rejects;

  test.each([
    ['tau', 1.5],
    ['tau', -0.5],
    ['tau', 1],
    ['tau', NaN],
    ['tau', '0.9'],
    ['lag', -3],
    ['lag', 0],
    ['lag', 1.5],
    ['lag', 1000],
    ['steps', [0, 10]],
    ['steps', [20, 10]],
    ['steps', [1, 41]],
    ['steps', 5],
    ['distance', -10],
    ['level', 0.4],
    ['model', 'smith'],
    ['prior', 'flat'],
    ['margins', 'weibull'],
    ['nugget', 'yes'],
  ])('refuses %s %j, by name', (name, value) =>
    refusal(usual, { [name]: value }).toThrow(`--${name}`),
  );

  if (method.layouts.includes('stations'))
    test.each([
      ['tau', 0.2],
      ['tau', 1.5],
      ['distance', 0],
      ['distance', -5],
      ['lag', 2],
      ['margins', 'exponential'],
    ])('refuses %s %j at stations, by name', (name, value) =>
      refusal(stations, { [name]: value }).toThrow(`--${name}`),
    );

  test('refuses each setting that it would ignore, and each option outside its schema', async () => {
    for (const [name, value] of Object.entries({
      prior: 'paper',
      margins: 'exponential',
      nugget: true,
    }))
      if (!method.honours.includes(name))
        await refusal(grid, { [name]: value }).toThrow(`--${name}`);
    for (const name of Object.keys(method.options))
      for (const value of [-1, 1e12, NaN, 'other'])
        await refusal(usual, {}, { [name]: value }).toThrow(flagOf(name));
    await refusal(grid, {}, { drows: 5 }).toThrow('no option "drows"');
  });
});

test.each([
  ['τ must be between 0.8 and 0.98, not 0.5', 'neural', grid, { tau: 0.5 }, {}],
  [
    '--margins exponential goes with --method neural or pairwise or bayes only',
    'blocks',
    grid,
    { margins: 'exponential' },
    {},
  ],
  [
    '--draws goes with --method bayes or moving-maxima or full-bayes',
    'pairwise',
    grid,
    {},
    { draws: 500 },
  ],
  ['always fitted on ranks', 'pairwise', stations, { margins: 'exponential' }, {}],
  ['no nugget (--nugget)', 'neural', stations, { prior: 'paper', nugget: true }, {}],
  ['offered only for huser-wadsworth, gaussian', 'em', grid, { model: 'brown-resnick' }, {}],
  ['Neural EM does not take stations', 'em', stations, {}, {}],
  ['not for extremal-t (--model)', 'neural', grid, { model: 'extremal-t' }, {}],
  ['The return period must be between 200', 'blocks', grid, { tau: 0.995 }, {}],
])('a fit is refused with “%s”', (message, method, data, given, options) =>
  expect(fitBy(method, data, given, options)).rejects.toThrow(message),
);

test.each([
  ['--window', { given: { window: 3 } }],
  ['--lag', { given: { window: 4, lag: 4 } }],
  ['--neighbours', { given: { neighbours: 10 } }],
  ['--model', { given: { model: 'r-pareto' } }],
  ['--bootstrap', { bootstrap: 5 }],
  ['--seed', { seed: -1 }],
])('a map refuses a bad %s before any work', async (flag, order) => {
  const context = testContext(() => Promise.reject(new Error('It began.')));
  await expect(mapData(grid, { given: {}, seed: 1, ...order }, context)).rejects.toThrow(flag);
});

test('a second opinion drops the map’s settings that its method cannot honour, and keeps the rest', () => {
  const paper = {
    ...DEFAULT_SETTINGS,
    model: 'r-pareto',
    prior: 'paper',
    margins: 'exponential',
    tau: 0.85,
  };
  expect(settingsFor(methodNamed('pairwise'), paper)).toEqual({ ...paper, model: 'brown-resnick' });
  expect(settingsFor(methodNamed('truncated'), paper)).toEqual({
    ...DEFAULT_SETTINGS,
    model: 'brown-resnick',
    tau: 0.85,
  });
  expect(settingsFor(methodNamed('pairwise'), { ...DEFAULT_SETTINGS, nugget: true })).toEqual({
    ...DEFAULT_SETTINGS,
    model: 'gaussian',
  });
});
