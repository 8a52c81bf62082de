import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { NO_TRAITS } from '../counts/traits';
import { censor } from '../data/censor';
import { shuffleFields, takeSites } from '../data/fields';
import { distanceBetween, takePoints } from '../data/points';
import { planarPoints } from '../data/stations';
import { MAPPABLE_MODELS } from '../estimator/catalogue';
import { SYMMETRIES } from '../estimator/channels';
import { CLASSIFIED_MODELS } from '../estimator/classes';
import { bandsOf, mirrored, summariseStations } from '../estimator/stations/summary';
import { unwatched } from '../jobs/checkpoint';
import { inlineJob } from '../jobs/executor';
import { Random } from '../math/random';
import { standardDeviation } from '../math/summary';
import { PROCESSES } from '../processes';
import { usableStations } from '../regions/stations';
import { testWeights, TRUTH } from '../testing/analyses';
import { STATION_RECIPE, paperStationRecipe } from '../training/stations/recipe';
import { settingsAt, simulatedStations } from '../trials/stations';
import { bootstrapStations } from './station-bootstrap';
import { fitStations, mapStations } from './stations';

const load = testWeights.stations;
const stationsFrom = (model, width, count) =>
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
  const { fields, points } = stationsFrom('gaussian', 20, 80);
  const featuresOf = (values, at, tau = 0.8) =>
    summariseStations(censor(values, tau, 'ranks'), bandsOf(at), NO_TRAITS).features;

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
      stationsFrom(model, 60, 400),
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

test.each(CLASSIFIED_MODELS)(
  '%s under the paper’s prior is isotropic, and follows empirical χ',
  async (model) => {
    const settings = { ...settingsAt(model, 0.8), prior: 'paper' };
    const truth = { ...TRUTH, range: 5, kappa: 1, anisotropyCos: 0, anisotropySin: 0 };
    const region = simulatedStations(model, truth, 40, 400, new Random(7, model));
    const { row } = await fitStations(region, settings, await load(settings));
    const file = JSON.parse(await readFile(`models/stations.${model}.paper.json`, 'utf8'));
    expect(file.recipe).toEqual(paperStationRecipe(model));
    expect(row.alpha).toBeUndefined();
    expect(Math.abs(row.chi - row.chi_empirical)).toBeLessThan(0.06);
  },
);

test('the bootstrap’s interval for χ is as wide as estimates scatter over fresh records', async () => {
  const settings = settingsAt('gaussian', 0.8);
  const [networks, region] = [await load(settings), stationsFrom('gaussian', 15, 200)];
  const fresh = [];
  for (let set = 0; set < 40; set++) {
    const fields = PROCESSES.gaussian.simulate(TRUTH, region.fields, new Random(8, set), region);
    fresh.push((await fitStations({ ...region, fields }, settings, networks)).row.chi);
  }
  const plain = await fitStations(region, settings, networks);
  const job = { ...inlineJob(), ...networks, settings, resamples: 100, seed: 1 };
  const { row, intervals } = await bootstrapStations(region, plain, job);
  expect([intervals, row.chi]).toEqual(['bootstrap', plain.row.chi]);
  expect(row.chi_lower).not.toBe(plain.row.chi_lower);
  // Either spread is known to about 15%.
  const ratio = (row.chi_upper - row.chi_lower) / (3.92 * standardDeviation(fresh));
  expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.5));
});

test('stations that cannot be used are named as such, and the rest are mapped', async () => {
  const { fields, points } = stationsFrom('gaussian', 14, 60);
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
  expect((await usableStations(dataset, 0.8, unwatched)).statuses.slice(0, 5)).toEqual([
    'no-position',
    'ok',
    'same-position',
    'short-record',
    'ok',
  ]);
  const settings = settingsAt('gaussian', 0.8);
  const { map, fit } = await mapStations(dataset, settings, await load(settings), unwatched);
  expect(map.columns.chi.filter(Number.isFinite)).toHaveLength(11);
  expect(fit.notes).toHaveLength(3);
  stations.x.fill(NaN, 9);
  await expect(usableStations(dataset, 0.8, unwatched)).rejects.toThrow(
    'A fit needs 10 stations, and there are 6',
  );
});

test('an own estimator is refused for the other kind of data, and for more stations than it knows', async () => {
  const own = { ...settingsAt('gaussian', 0.8), prior: 'custom' };
  const fileOf = async (name) => ({ name, text: await readFile(`models/${name}.json`, 'utf8') });
  const [ofStations, ofGrids] = await Promise.all(
    ['stations.gaussian', 'gaussian.wide.ranks'].map(fileOf),
  );
  await expect(load(own, ofGrids)).rejects.toThrow('for grids, and the data are stations');
  await expect(testWeights.grid(own, ofStations)).rejects.toThrow(
    'for stations, and the data are a grid',
  );
  const { estimator } = await load(own, ofStations);
  const small = { ...estimator, serves: { ...estimator.serves, window: [10, 12] } };
  await expect(
    fitStations(stationsFrom('gaussian', 13, 40), own, { estimator: small }),
  ).rejects.toThrow('up to 12 stations, and there are 13');
});
