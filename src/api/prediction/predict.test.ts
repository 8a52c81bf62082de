import { describe, expect, test } from 'vitest';
import { sourceOfBytes } from '../../data/source';
import { Random } from '../../math/random';
import { PREDICTORS } from '../../methods';
import { emptyGauges, gaussianFields } from '../../methods/predict-trials';
import { fitBy, gridData, stationData, testContext } from '../../testing/analyses';
import { predictAt } from './predict';
import { scoreMethods, verdictsOn } from './score';

const tableOf = (text) => sourceOfBytes('places.csv', new TextEncoder().encode(text));

/** Normal values about a known mean of 50 + 4·height, with a spread of 5, some gaps, and ties. */
function gauged(size, count) {
  const random = new Random(1, 'gauged');
  const gauges = emptyGauges(size, count, random);
  const height = gauges.x.map(() => random.normal());
  const layer = gaussianFields(gauges, { range: 1, smoothness: 0.5, nugget: 0.02 }, random);
  const values = new Float32Array(size * count).map((_, at) => {
    const [site, t] = [at % size, Math.floor(at / size)];
    const value = 50 + 4 * height[site] + 5 * layer[site * count + t];
    return at % 29 === 0 ? NaN : Math.round(10 * value) / 10;
  });
  return stationData({
    fields: { width: size, height: 1, count, values },
    points: { x: gauges.x, y: gauges.y, covariates: { height } },
  });
}

const DATA = gauged(16, 600);
const PLACES = tableOf(
  'name,x,y,height\nlow,0.5,0.5,-1\nhigh,0.4,0.6,1\nunknown,0.3,0.3,\nfar,9,9,0',
);
const QUICK = { covariates: 'height', fields: 40 };
const ask = (target, rest = {}, data = DATA) =>
  predictAt(
    data,
    {
      method: 'location-scale',
      options: { ...QUICK, model: 'sm3' },
      seed: 1,
      places: PLACES,
      target,
      ...rest,
    },
    testContext(),
  );

describe.each(PREDICTORS.map(({ id }) => id))('%s', (method) => {
  test('follows a covariate to within 2 of the true 0.9 quantile', async () => {
    const { value, lower, upper, converged, fit, used } = await ask(
      { quantile: 0.9 },
      { method, options: QUICK },
    );
    expect(converged, fit.notes.join()).toBe(true);
    for (const [k, truth] of [52.41, 60.41].entries()) {
      expect(Math.abs(value[k] - truth)).toBeLessThan(2);
      expect(lower[k] < value[k] && value[k] < upper[k]).toBe(true);
    }
    expect(value[2]).toBeNaN();
    expect(used).toContain('40 of the 600 fields');
    expect(fit.notes.join(' ')).toMatch(/1 of the places are over.*1 of the 4 places lack/);
  }, 300_000);

  test('stops when its checkpoint throws, and refuses a grid and a column that is not there', async () => {
    let calls = 0;
    const stopping = () => (++calls > 30 ? Promise.reject(new Error('Stop')) : Promise.resolve());
    await expect(fitBy(method, DATA, {}, {}, stopping)).rejects.toThrow('Stop');
    await expect(fitBy(method, gridData({ width: 6, height: 6, fields: 40 }))).rejects.toThrow(
      'does not take a grid',
    );
    await expect(fitBy(method, DATA, {}, { covariates: 'slope' })).rejects.toThrow(
      'called slope, only "height"',
    );
  });
});

test('the chance of passing a predicted quantile is what that leaves', async () => {
  const { value } = await ask({ quantile: 0.9 });
  expect((await ask({ value: value[0] })).value[0]).toBeCloseTo(0.1, 1);
});

test('a day’s field beside a gauge is within 2 of its reading, and draws of it differ', async () => {
  const { stations, fields } = DATA.dataset;
  const places = tableOf(
    `name,x,y,height\nbeside,${stations.x[3] + 1e-3},${stations.y[3]},${stations.covariates.height[3]}`,
  );
  const { value, lower, upper, draws } = await ask({ day: '5' }, { places, realisations: 2 });
  expect(Math.abs(value[0] - fields.values[4 * 16 + 3])).toBeLessThan(2);
  // Without the gauges it would be 20 wide.
  expect(upper[0] - lower[0]).toBeLessThan(8);
  expect(draws[0][0]).not.toBe(draws[1][0]);
});

test.each([0.1, 1e-4])(
  'a tiny area passes a level as often as one place does, at a chance of %f',
  async (chance) => {
    const places = tableOf('name,x,y,height\na,0.5,0.5,0');
    const { area } = await ask({ quantile: 1 - chance }, { places, area: 'all', share: 0.5 });
    expect(Math.abs(area.chance.estimate / chance - 1)).toBeLessThan(0.1);
    expect(area.statement).toMatch(
      /at once about once in [\d,.]+ steps \(95% interval [\d,.]+ to [\d,.]+\)/,
    );
  },
);

test.each([
  ['One thing is predicted at a time', { quantile: 0.9, period: 10 }, {}],
  ['The record has no step 601', { day: '601' }, {}],
  ['name the day', {}, { realisations: 2 }],
  ['one raster for each covariate', {}, { places: undefined }],
  [
    'The table of places has no column of numbers called height',
    {},
    { places: tableOf('name,x,y\na,0.5,0.5') },
  ],
])('a prediction is refused with “%s”', (message, target, rest) =>
  expect(ask(target, rest)).rejects.toThrow(message),
);

test('a model that knows the covariate beats the baseline at stations left out', async () => {
  const order = {
    methods: ['location-scale'],
    options: { ...QUICK, model: 'sm3' },
    seed: 1,
    folds: 2,
  };
  const { scores, stations, statements } = await scoreMethods(DATA, order, testContext());
  const [model, baseline] = scores;
  expect(stations).toBe(7);
  expect(model.quantileError).toBeLessThan(baseline.quantileError / 2);
  expect(model.crps).toBeLessThan(baseline.crps);
  expect(model.coverage).toBeGreaterThan(0.88);
  expect(statements[0]).toContain('Location–scale mixtures is best');
});

test('it is said plainly where the baseline wins, or the winner’s intervals are too narrow', () => {
  const scores = [
    { name: 'Model', quantileError: 3, crps: 1, tailCrps: 1, coverage: 0.7 },
    { quantileError: 2, crps: 2, tailCrps: 2 },
  ];
  const [quantile, day] = verdictsOn(scores, 'mm');
  expect(quantile).toContain('plain inverse-distance weighting wins: it scores 2.00 mm');
  expect(day).toContain('held only 70%');
});
