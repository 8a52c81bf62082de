import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { runMethod } from '../api/run-method';
import { censor } from '../data/censor';
import { shuffleFields } from '../data/fields';
import { distanceBetween, takePoints, takeSites } from '../data/points';
import { planarPoints } from '../data/stations';
import { SYMMETRIES } from '../estimator/channels';
import { MAPPABLE_MODELS } from '../estimator/classes';
import { bandsOf, mirrored, summariseStations } from '../estimator/stations/summary';
import { unwatched } from '../jobs/checkpoint';
import { ALONE } from '../jobs/executor';
import { Random } from '../math/random';
import { usableStations } from '../regions/stations';
import { settingsAt, simulatedStations } from '../studies/stations';
import { STATION_RECIPE } from '../training/stations/recipe';
import { stationLoader } from './loading';
import { analyseStations, fitStations } from './stations';

const load = stationLoader((file) => readFile(`models/${file}`, 'utf8'));
const TRUTH = { range: 5, kappa: 1, delta: 0, anisotropyCos: 0.5, anisotropySin: -0.4, nugget: 0 };
const network = (model, width, count) =>
  simulatedStations(model, TRUTH, width, count, new Random(7, model));
const closeTo = (values) => [...values].map((value) => expect.closeTo(value, 3));

test('distances on the plane are great-circle ones to 0.1%, across the date line too', () => {
  const stations = {
    geographic: true,
    x: Float64Array.of(179, -179, 179),
    y: Float64Array.of(60, 60, 62),
  };
  const points = planarPoints(stations, [0, 1, 2]);
  expect(distanceBetween(points, 0, 1) / 111.191).toBeCloseTo(1, 3);
  expect(distanceBetween(points, 0, 2) / 222.39).toBeCloseTo(1, 3);
  expect(points.x[1]).toBeGreaterThan(points.x[0]);
});

describe('the summary', () => {
  const { fields, points } = network('gaussian', 20, 80);
  const featuresOf = (values, at, tau = 0.8) =>
    summariseStations(censor(values, tau, 'ranks'), bandsOf(at)).features;

  test('ignores the order of fields and of sites', () => {
    const order = [...points.x.keys()].reverse();
    const shuffled = takeSites(shuffleFields(fields, new Random(1)), order);
    expect([...featuresOf(shuffled, takePoints(points, order))]).toEqual(
      closeTo(featuresOf(fields, points)),
    );
  });

  test('ignores censored values, unless nothing is censored', () => {
    const floored = { ...fields, values: fields.values.map((value) => Math.max(value, 0.5)) };
    expect(featuresOf(floored, points)).toEqual(featuresOf(fields, points));
    expect(featuresOf(floored, points, 0)).not.toEqual(featuresOf(fields, points, 0));
  });

  test('mirrors with the layout', () => {
    const features = featuresOf(fields, points);
    expect([...featuresOf(fields, { x: points.y, y: points.x })]).toEqual(
      closeTo(mirrored(features, SYMMETRIES[1])),
    );
    expect([...featuresOf(fields, { ...points, x: points.x.map((x) => -x) })]).toEqual(
      closeTo(mirrored(features, SYMMETRIES[2])),
    );
  });
});

test.each(MAPPABLE_MODELS)(
  '%s, made by today’s recipe, follows empirical χ and finds the long axis',
  async (model) => {
    const settings = settingsAt(model, 0.8);
    const { row, dependence } = await fitStations(
      network(model, 60, 400),
      settings,
      await load(settings),
    );
    expect(JSON.parse(await readFile(`models/stations.${model}.json`, 'utf8')).recipe).toEqual(
      STATION_RECIPE,
    );
    expect(Math.abs(row.chi - row.chi_empirical)).toBeLessThan(0.06);
    expect(Math.hypot(dependence.anisotropyCos - 0.5, dependence.anisotropySin + 0.4)).toBeLessThan(
      0.3,
    );
  },
);

test('stations that cannot be used are named as such, and the rest are mapped', async () => {
  const { fields, points } = network('gaussian', 14, 60);
  const stations = {
    ...points,
    ids: [...points.x.keys()].map(String),
    geographic: false,
    unit: 'km',
  };
  stations.x[0] = NaN;
  [stations.x[2], stations.y[2]] = [stations.x[1], stations.y[1]];
  for (let t = 0; t < 50; t++) fields.values[14 * t + 3] = NaN;
  const dataset = { stations, fields };
  expect(usableStations(dataset, 0.8).statuses.slice(0, 5)).toEqual([
    'no-position',
    'ok',
    'same-position',
    'short-record',
    'ok',
  ]);
  const settings = settingsAt('gaussian', 0.8);
  const { map, fit } = await analyseStations(dataset, settings, await load(settings), unwatched);
  expect(map.columns.chi.filter(Number.isFinite)).toHaveLength(11);
  expect(fit.notes).toHaveLength(3);
  stations.x.fill(NaN, 9);
  expect(() => usableStations(dataset, 0.8)).toThrow('A fit needs 10 stations, and there are 6');
});

describe('the second opinions', () => {
  const stations = network('brown-resnick', 12, 120);
  const run = (method, options = {}, change = {}) => {
    const request = {
      place: { stations },
      settings: settingsAt('brown-resnick', 0),
      options,
      seed: 1,
      checkpoint: unwatched,
      executor: () => ALONE,
    };
    return runMethod(method, { ...request, ...change }, {});
  };

  test.each([
    ['pairwise', {}],
    ['bayes', { draws: 400 }],
    ['truncated', {}],
  ])('%s follows empirical χ', async (method, options) => {
    const { row } = await run(method, options);
    expect(Math.abs(row.chi - row.chi_empirical)).toBeLessThan(0.08);
    expect(Math.abs(row.kappa - 1)).toBeLessThan(0.4);
  });

  test('ABC keeps to its budget, and finds the family', async () => {
    const { abc } = await run('abc', { budget: 2000 });
    expect(abc.simulations).toBeLessThanOrEqual(2000);
    expect(abc.families['brown-resnick']).toBeGreaterThan(0.5);
  });

  test('blocks give return levels in the data’s own units', async () => {
    const gumbel = (value) => 50 - 10 * Math.log(-Math.log(-Math.expm1(-value)));
    const fields = { ...stations.fields, values: stations.fields.values.map(gumbel) };
    const { margins, blocks } = await run(
      'blocks',
      { blocks: 2, trend: 'constant' },
      { place: { stations: { ...stations, fields } } },
    );
    expect(blocks.map(({ length }) => length)).toEqual([6, 6]);
    const { estimate, upper } = margins.sites[0].returnLevel;
    expect(Math.abs(estimate - gumbel(Math.log(100)))).toBeLessThan(1.5 * (upper - estimate));
    expect(upper - estimate).toBeLessThan(20);
  });

  test('blocks scale each site where no plane could describe them', async () => {
    const values = stations.fields.values.map(
      (value, i) => (5 + Math.log(value + 0.5)) * (i % 12 === 5 ? 100 : 1),
    );
    const { margins } = await run(
      'blocks',
      {},
      { place: { stations: { ...stations, fields: { ...stations.fields, values } } } },
    );
    const [usual, large] = [0, 5].map((site) => margins.sites[site].returnLevel.estimate);
    expect(margins.trend).toBe('scaled');
    expect(Math.abs(large / usual / 100 - 1)).toBeLessThan(0.15);
  });

  test.each([
    ['em', {}, 'offered only for huser-wadsworth, gaussian'],
    ['pairwise', { maxDistance: 0.01 }, 'Only 0 pairs'],
    ['blocks', { blocks: 3 }, 'from 1 to 2'],
    ['abc', { budget: 10 }, 'budget'],
  ])('%s refuses %j with the reason', async (method, options, reason) => {
    await expect(run(method, options)).rejects.toThrow(reason);
  });

  test.each(['pairwise', 'bayes', 'blocks', 'truncated', 'abc'])(
    '%s can be cancelled',
    async (method) => {
      await expect(
        run(method, {}, { checkpoint: () => Promise.reject(new Error('Stop')) }),
      ).rejects.toThrow('Stop');
    },
  );
});
