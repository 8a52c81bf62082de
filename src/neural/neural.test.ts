import { describe, expect, test } from 'vitest';
import { censor } from '../data/censor';
import { cropFields, shuffleFields, takeFields } from '../data/fields';
import { CATALOGUE, nameOf } from '../estimator/catalogue';
import { CLASSIFIED_MODELS } from '../estimator/classes';
import { inlineJob } from '../jobs/executor';
import { Random } from '../math/random';
import { resampleIndices } from '../math/resampling';
import { mean } from '../math/summary';
import { regionOf } from '../regions/grid';
import { windowAround } from '../regions/windows';
import { resultAt, rowAt } from '../results/map';
import { DEFAULT_SETTINGS } from '../results/settings';
import { STATUSES } from '../results/status';
import { DEFAULT_SIMULATION } from '../simulation/settings';
import { simulateDataset, truthOf } from '../simulation/simulate';
import { testWeights } from '../testing/analyses';
import { bootstrapFit, bootstrapMap } from './bootstrap';
import { fitRegion } from './fit';
import { emptyCache } from './mapping/cache';
import { mapDataset } from './mapping/map';

const load = testWeights.grid;
const simulationOf = (change, parameters) => ({
  ...DEFAULT_SIMULATION,
  width: 16,
  height: 16,
  count: 200,
  ...change,
  west: { ...DEFAULT_SIMULATION.west, ...parameters },
});
const simulated = (change, parameters) => simulateDataset(simulationOf(change, parameters));

async function fit(dataset, change, box) {
  const settings = { ...DEFAULT_SETTINGS, ...change };
  return fitRegion(regionOf(dataset, box), settings, await load(settings));
}

async function map(dataset, change) {
  const settings = { ...DEFAULT_SETTINGS, ...change };
  return mapDataset(dataset, settings, await load(settings));
}

/** `change` gets a value, its site and its time. */
function edited(dataset, change) {
  const { fields } = dataset;
  const cells = fields.width * fields.height;
  const values = fields.values.map((value, i) => change(value, i % cells, Math.floor(i / cells)));
  return { ...dataset, fields: { ...fields, values } };
}

/** To 1e-4, relative to the value or to 1. */
function expectSameRow(actual, expected) {
  expect(Object.keys(actual).sort()).toEqual(Object.keys(expected).sort());
  for (const [name, value] of Object.entries(expected)) {
    if (!Object.is(actual[name], value))
      expect(Math.abs(actual[name] - value), name).toBeLessThan(
        1e-4 * Math.max(1, Math.abs(value)),
      );
  }
}

describe.each(['huser-wadsworth', 'r-pareto'])('a %s estimate', (model) => {
  const data = simulated();

  test('does not depend on the order of the fields', async () => {
    const shuffled = { ...data, fields: shuffleFields(data.fields, new Random(1)) };
    expectSameRow(
      (await fit(shuffled, { model })).dependence,
      (await fit(data, { model })).dependence,
    );
  });

  test('does not depend on each site’s margin', async () => {
    const warped = edited(data, (value, site) =>
      site % 2 ? (site + 1) * value ** 3 : Math.log(value) - 2,
    );
    expect((await fit(warped, { model })).row).toEqual((await fit(data, { model })).row);
  });

  test('does not depend on censored values, but does on the others', async () => {
    const { thresholds } = censor(data.fields, 0.9, 'ranks');
    const random = new Random(2);
    const below = edited(data, (value, site) =>
      value <= thresholds[site] ? -random.uniform() : value,
    );
    const above = edited(data, (value, site) =>
      value > thresholds[site] ? 20 + random.uniform() : value,
    );
    const { row } = await fit(data, { model });
    expect((await fit(below, { model })).row).toEqual(row);
    expect(Math.abs((await fit(above, { model })).row.kappa - row.kappa)).toBeGreaterThan(0.1);
  });
});

test.each(CATALOGUE.map((id) => [nameOf(id), id]))('%s recovers its own model', async (_, id) => {
  const parameters = {
    lambda: 40,
    kappa: 1.2,
    nugget: id.nugget ? 0.1 : 0,
    ...(id.prior === 'paper' && { alpha: 1 }),
  };
  const simulation = simulationOf({ model: id.model, seed: 7 }, parameters);
  const { row } = await fit(simulateDataset(simulation), id);
  const truth = rowAt(truthOf(simulation, DEFAULT_SETTINGS), 0);
  for (const name of Object.keys(truth).filter((column) => column in row)) {
    // Half as wide again as the 95% interval, since about ninety of these are checked.
    const slack = (row[`${name}_upper`] - row[`${name}_lower`]) / 4;
    expect(truth[name], name).toBeGreaterThanOrEqual(row[`${name}_lower`] - slack);
    expect(truth[name], name).toBeLessThanOrEqual(row[`${name}_upper`] + slack);
  }
  expect(Math.abs(row.chi - truth.chi)).toBeLessThan(0.08);
  expect(Math.abs(Math.log(row.lambda / 40))).toBeLessThan(1);
});

test('thirty thousand fields give a close estimate', async () => {
  const { row } = await fit(simulated({ width: 10, height: 10, count: 30_000 }, { delta: 0.4 }));
  expect(Math.abs(row.delta - 0.4)).toBeLessThan(0.1);
  expect(Math.abs(row.alpha - 2)).toBeLessThan(0.2);
  expect(Math.abs(row.chi - row.chi_empirical)).toBeLessThan(0.03);
});

describe('a map', () => {
  const axis = (length, first, step) => Float64Array.from({ length }, (_, i) => first + i * step);
  const random = new Random(3);
  const plain = simulated({ width: 60, height: 12, count: 100 });
  const isLand = (site) => (site % 60 < 9 && site !== 6 * 60 + 2) || site === 30;
  const data = {
    ...edited(plain, (value, site) =>
      isLand(site) || random.uniform() < 0.02 ? NaN : site === 40 ? 7 : value,
    ),
    grid: {
      x: axis(60, 10, 0.5),
      y: axis(12, 50, 0.5),
      geographic: true,
      unit: 'km',
      wraps: false,
    },
  };

  test.each([4, 8, 16])('pixel equals the fit to its cropped window of %i', async (window) => {
    const result = await map(data, { window });
    // Corners, a coast, both sides of the border between two tiles, and beside a bad cell.
    for (const [x, y] of [
      [59, 0],
      [59, 11],
      [10, 6],
      [29, 5],
      [30, 5],
      [41, 1],
    ]) {
      const { row, flags } = await fit(data, { window }, windowAround(data.grid, x, y, window));
      const pixel = resultAt(result, y * 60 + x);
      expectSameRow(pixel.row, row);
      expect(pixel.flags).toEqual(flags);
    }
  });

  test('says why a pixel has no estimate, and estimates all the others', async () => {
    const { status, columns } = await map(data, { window: 8 });
    expect([0, 30, 40, 6 * 60 + 2].map((pixel) => STATUSES[status[pixel]])).toEqual([
      'no-data',
      'no-data',
      'tied-values',
      'sparse-window',
    ]);
    status.forEach((code, pixel) => {
      expect(Number.isFinite(columns.delta[pixel])).toBe(code === 0);
      if (pixel % 60 > 9 && pixel !== 30 && pixel !== 40) expect(code).toBe(0);
    });
  });

  test('does not estimate across a jump in the grid or at a pole', async () => {
    const y = Float64Array.of(-60, -59, -58, -57, -56, 72, 75, 78, 81, 84, 87, 90);
    const { status } = await map({ ...plain, grid: { ...data.grid, y } }, { window: 4 });
    expect([1, 5, 7, 11].map((row) => STATUSES[status[row * 60]])).toEqual([
      'ok',
      'uneven-grid',
      'ok',
      'near-pole',
    ]);
  });

  test('wraps around a global grid', async () => {
    const grid = { ...data.grid, x: axis(60, -180, 6), wraps: true };
    const turned = cropFields(plain.fields, { x: 20, y: 0, width: 60, height: 12 });
    const [first, second] = [
      await map({ ...plain, grid }, { window: 8 }),
      await map({ ...plain, grid, fields: turned }, { window: 8 }),
    ];
    expectSameRow(rowAt(second.columns, 300 + 40), rowAt(first.columns, 300));
  });

  test('has the empirical χ that counting gives', async () => {
    const { sites } = censor(plain.fields, 0.9, 'ranks');
    const together = (a, b) => sites[a].times.filter((t) => sites[b].times.includes(t)).length / 10;
    const along = (step, starts) =>
      starts.reduce((sum, site) => sum + together(site, site + step), 0) / 4;
    const { columns } = await map(plain, { window: 4, lag: 3 });
    expect(columns.chi_empirical[2 * 60 + 2]).toBeCloseTo(
      (along(3, [0, 60, 120, 180]) + along(180, [0, 1, 2, 3])) / 2,
      6,
    );
  });

  test.each([false, true])(
    'in tiles equals one without, from a cache too (global: %s)',
    async (wraps) => {
      const dataset = {
        ...data,
        grid: { ...data.grid, x: wraps ? axis(60, -180, 6) : data.grid.x, wraps },
      };
      const cache = emptyCache(dataset.fields, 5);
      for (const change of [{ window: 8 }, { window: 24, lag: 13, model: 'brown-resnick' }]) {
        const settings = { ...DEFAULT_SETTINGS, ...change };
        const [networks, timings] = [await load(settings), {}];
        const tiled = await mapDataset(dataset, settings, networks, { cache, timings });
        const whole = await mapDataset(dataset, settings, networks, {
          cache: emptyCache(dataset.fields, 60),
        });
        expect('psi' in timings).toBe(change.window === 8);
        expect([tiled.status, tiled.flags]).toEqual([whole.status, whole.flags]);
        whole.status.forEach((_, pixel) =>
          expectSameRow(rowAt(tiled.columns, pixel), rowAt(whole.columns, pixel)),
        );
      }
    },
  );

  test('stops when its checkpoint throws', async () => {
    const checkpoint = async ({ done }) => {
      if (done > 0) throw new Error('stop');
    };
    await expect(
      mapDataset(data, DEFAULT_SETTINGS, await load(DEFAULT_SETTINGS), { checkpoint }),
    ).rejects.toThrow('stop');
  });
});

describe('dependence in time', () => {
  test('repeating every field four times leaves about the same effective number, and the same intervals', async () => {
    const data = simulated({ count: 800 });
    const repeated = edited(data, (_, site, t) => data.fields.values[(t >> 2) * 256 + site]);
    const { row } = await fit(repeated);
    expect(Math.abs(row.effective_fields / 200 - 1)).toBeLessThan(0.15);
    const widthOf = ({ chi_lower: lower, chi_upper: upper }) => upper - lower;
    const once = await fit({
      ...data,
      fields: takeFields(data.fields, Int32Array.from(Array(200).keys())),
    });
    expect(Math.abs(Math.log(widthOf(row) / widthOf(once.row)))).toBeLessThan(0.2);
    expect(widthOf(row)).toBeGreaterThan(1.4 * widthOf((await fit(data)).row));
  });

  test('a record that starts late is not mistaken for it', async () => {
    const late = edited(simulated({ count: 600 }), (value, _, t) => (t < 280 ? NaN : value));
    expect((await fit(late)).row.effective_fields).toBe(320);
  });
});

describe('flags', () => {
  test.each([
    ['few-exceedances', simulated({ count: 40 })],
    [
      'long-range',
      simulated({ width: 6, height: 6, count: 3000 }, { lambda: 900, kappa: 0.5, delta: 0 }),
    ],
    ['prior-edge', simulated({}, { alpha: 9, lambda: 10 })],
    ['tied-threshold', edited(simulated(), (value) => Math.max(value, 2.6))],
  ])('%s', async (flag, data) => {
    expect((await fit(data)).flags).toContain(flag);
  });

  test('none on ordinary data from the model', async () => {
    expect((await fit(simulated())).flags).toEqual([]);
  });

  test('misfit names upsampled data', async () => {
    const data = simulated();
    const blocky = edited(data, (_, site, t) => data.fields.values[t * 256 + (site & 0b11101110)]);
    expect(await fit(blocky)).toMatchObject({
      flags: expect.arrayContaining(['misfit']),
      suspect: 'blocky',
    });
  });

  test('noise is a misfit until the nugget takes it up', async () => {
    const noisy = simulated({}, { lambda: 50, kappa: 2, nugget: 0.15 });
    const [without, withNugget] = [await fit(noisy), await fit(noisy, { nugget: true })];
    expect(without.flags).toContain('misfit');
    expect(withNugget.flags).not.toContain('misfit');
    expect(Math.abs(withNugget.row.kappa - 2)).toBeLessThan(Math.abs(without.row.kappa - 2));
  });
});

test.each(CLASSIFIED_MODELS)('the classifier recognises clear cases of %s', async (model) => {
  const probabilities = [];
  for (let seed = 11; seed < 15; seed++) {
    const data = simulated({ model, seed }, { lambda: 40, kappa: 1.2, delta: 0.7 });
    probabilities.push((await fit(data)).row[`p_${model}`]);
  }
  expect(mean(probabilities)).toBeGreaterThan(0.7);
});

describe('the bootstrap', () => {
  test('draws circular blocks', () => {
    const chosen = resampleIndices(23, 5, new Random(1));
    chosen.forEach((t, i) => i % 5 === 0 || expect(t).toBe((chosen[i - 1] + 1) % 23));
    expect(new Set([0, 5, 10, 15, 20].map((i) => (chosen[i] - i + 23) % 23)).size).toBeGreaterThan(
      1,
    );
  });

  test('is seeded, and a pixel’s interval is that of its window', async () => {
    const data = simulated({ width: 12, height: 10, count: 120 });
    const settings = { ...DEFAULT_SETTINGS, window: 8 };
    const job = {
      settings,
      estimator: (await load(settings)).estimator,
      resamples: 40,
      seed: 1,
      ...inlineJob(),
    };
    const box = windowAround(data.grid, 6, 5, 8);
    const single = await fit(data, settings, box);
    const resample = async (seed) =>
      (await bootstrapFit(regionOf(data, box), single, { ...job, seed })).row;
    const whole = await bootstrapMap(data, await map(data, settings), job);
    expect(whole.intervals).toBe('bootstrap');
    expectSameRow(rowAt(whole.columns, 5 * 12 + 6), await resample(1));
    expect((await resample(2)).kappa_upper).not.toBe((await resample(1)).kappa_upper);
  });
});

test.each([
  ['only 20 time steps', { ...simulated(), fields: { ...simulated().fields, count: 20 } }, {}],

  ['Every value in the data is missing', edited(simulated(), () => NaN), {}],
  ['256 of the 256 cells have too many equal values', edited(simulated(), () => 1), {}],
  [
    'too little of the window',
    edited(simulated(), (value, site) => (site < 253 ? NaN : value)),
    {},
  ],
  ['no weights for the paper prior on ranks', simulated(), { prior: 'paper' }],
  ['weights with a nugget only for', simulated(), { model: 'brown-resnick', nugget: true }],
  [
    'not on unit exponential margins',
    edited(simulated(), (value) => 280 + value),
    { prior: 'paper', margins: 'exponential' },
  ],
])('a fit is refused with “%s”', async (message, data, change) => {
  await expect(fit(data, change)).rejects.toThrow(message);
});
