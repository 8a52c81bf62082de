import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { lacksShared, NO_SHARED, SHARED } from '../src/testing/needs';
import { readCsv, tailmap } from './tailmap';

const scratch = (name) => test.info().outputPath(name);

function simulate(...flags) {
  const file = scratch('simulated.nc');
  expect(tailmap('simulate', ...flags, '--out', file).status).toBe(0);
  return file;
}

test('inspect describes a file and lists a series', () => {
  const [line] = tailmap('inspect', 'src/data/fixtures/packed-nc4.nc', '--at', '1,50.1').lines;
  expect(line).toMatchObject({
    kind: 'grid',
    variable: 'rain',
    times: 2,
    sites: 9,
    missing: 1,
    min: 91,
    max: 104,
    series: [null, 92.5],
  });
});

test('a simulated file is seeded, and both methods recover it', () => {
  const flags = [
    '--model',
    'gaussian',
    '--lambda',
    30,
    '--alpha',
    2,
    '--omega=-0.5',
    '--fields',
    500,
  ];
  const first = readFileSync(simulate(...flags));
  const file = simulate(...flags);
  expect(readFileSync(file).equals(first)).toBe(true);
  for (const method of ['neural', 'pairwise']) {
    const [line] = tailmap('fit', file, '--model', 'gaussian', '--method', method).lines;
    expect(line).toMatchObject({
      file,
      model: 'gaussian',
      unit: 'km',
      intervals: expect.stringContaining('95%'),
    });
    expect(Object.keys(line.lower)).toEqual(['lambda', 'kappa', 'alpha', 'omega']);
    expect(Math.abs(line.estimate.lambda - 30)).toBeLessThan(8);
    expect(Math.abs(line.estimate.alpha - 2)).toBeLessThan(0.2);
    expect(Math.abs(line.estimate.omega + 0.5)).toBeLessThan(0.08);
  }
});

test('a batch goes on past a bad file, and exits non-zero', () => {
  const { status, lines, stderr } = tailmap('fit', 'absent.nc', simulate());
  expect([status, lines.length]).toEqual([1, 1]);
  expect(stderr).toBe('absent.nc cannot be read: there is no such file or folder.\n');
});

test('a refusal is one line, and leaves an earlier output alone', () => {
  const [file, out] = [simulate(), scratch('map.csv')];
  writeFileSync(out, 'earlier');
  for (const [message, ...words] of [
    ['cannot be read', 'map', 'package.json', '--out', out],
    ['can be fitted but not mapped', 'map', file, '--model', 'r-pareto', '--out', out],
    ['The window must be a whole number from 4 to 32', 'map', file, '--window', 3, '--out', out],
    ['It must be a number', 'map', file, '--tau', 'high', '--out', out],
    ['cannot be written', 'map', file, '--out', scratch('absent/map.csv')],
    ['offered only for gaussian', 'fit', file, '--method', 'pairwise', '--model', 'r-pareto'],
    ['has no delta', 'simulate', '--model', 'gaussian', '--delta', 0.5, '--out', out],
  ]) {
    const { status, lines, stderr } = tailmap(...words);
    expect([status, lines, stderr.trim().split('\n')]).toEqual([
      1,
      [],
      [expect.stringContaining(message)],
    ]);
  }
  expect(readFileSync(out, 'utf8')).toBe('earlier');
});

test('preparation is applied, advised and recorded with the map', () => {
  const [file, out] = ['public/navy-winds.nc', scratch('map.csv')];
  const flags = [
    '--box=170,-10,-170,10',
    '--from',
    1983,
    '--months',
    '1,2,3,4',
    '--lower-tail',
    '--detrend',
  ];
  const [line] = tailmap('map', file, '--window', 4, ...flags, '--out', out).lines;
  expect(line).toMatchObject({
    pixels: 81,
    preparation: { box: [170, -10, -170, 10], from: '1983', lowerTail: true },
  });
  expect(readCsv(out)[0]).toMatchObject({
    x: 170,
    y: -10,
    preparation: 'box 170,-10,-170,10; from 1983; months 1,2,3,4; lower tail; detrend',
  });
});

test('stations answer inspect, and are not fitted', () => {
  const [values, sites] = [scratch('values.csv'), scratch('sites.csv')];
  writeFileSync(values, 'Datum;007;B\n01/02/2001;1,5;2\n02/02/2001;3,5;\n');
  writeFileSync(sites, 'id,lon,lat\nB,9,51\n007,8,50\n');
  expect(tailmap('inspect', values).stderr).toContain('--date-order');
  const flags = [values, '--sites', sites, '--date-order', 'dmy'];
  expect(tailmap('inspect', ...flags, '--at', '9,51').lines).toMatchObject([
    {
      kind: 'stations',
      sites: 2,
      site: 'B',
      series: [2, null],
      period: ['2001-02-01', '2001-02-02'],
    },
  ]);
  expect(tailmap('fit', ...flags).stderr).toContain('only 2 time steps');
});

test('train writes weights that carry their recipe and test error', () => {
  const out = scratch('weights.json');
  expect(
    tailmap(
      'train',
      '--scale',
      0.001,
      '--test-sets',
      5,
      '--seed',
      9,
      '--cache',
      scratch('cache'),
      '--out',
      out,
    ).status,
  ).toBe(0);
  expect(JSON.parse(readFileSync(out, 'utf8'))).toMatchObject({
    format: 'tailmap-estimator',
    version: 2,
    seed: 9,
    prior: { range: [0.5, 120] },
    recipe: { sets: [{ validation: 2 }, { validation: 2 }] },
    test: { sets: 5, error: { delta: { mean: expect.any(Number) } } },
  });
});

test('assess repeats the recorded test error, which meets the targets', () => {
  const [line] = tailmap('assess', '--window', 16).lines;
  const recorded = JSON.parse(readFileSync('models/huser-wadsworth.wide.ranks.json', 'utf8')).test;
  expect(line).toMatchObject({ sets: 1000, window: 16, fields: 200, tau: 0.9 });
  const targets = {
    logRange: 0.35,
    kappa: 0.42,
    delta: 0.073,
    anisotropyCos: 0.12,
    anisotropySin: 0.12,
  };
  for (const [name, target] of Object.entries(targets)) {
    expect(line.error[name].mean).toBeLessThanOrEqual(target);
    expect(line.error[name].mean).toBeCloseTo(recorded.error[name].mean, 3);
  }
});

test.describe('on real files', () => {
  test.skip(lacksShared(), NO_SHARED);

  function map(name) {
    expect(
      tailmap('map', `${SHARED}/grids/${name}.nc`, '--lag', 2, '--out', scratch('map.csv')).status,
    ).toBe(0);
    return readCsv(scratch('map.csv'));
  }

  test('fitted χ is within 0.06 of empirical χ on hourly rain', () => {
    const rows = map('era5_tp_telangana_hourly');
    expect(rows.map(({ status }) => status)).toEqual(new Array(441).fill('ok'));
    expect(
      rows.reduce((sum, row) => sum + Math.abs(row.chi - row.chi_empirical), 0) / rows.length,
    ).toBeLessThan(0.06);
    expect(Math.max(...rows.map((row) => row.effective_fields))).toBeLessThan(2208 / 4);
  });

  test('sea temperature maps up to its coasts', () => {
    const rows = map('sst_monthly_landmask');
    const isLand = (row) => row?.status === 'no-data';
    expect(rows.filter(isLand)).toHaveLength(820);
    expect(rows.filter(isLand).every(({ lambda }) => lambda === null)).toBe(true);
    const coastal = rows.filter(
      (row, i) => row.status === 'ok' && [1, -1, 100, -100].some((step) => isLand(rows[i + step])),
    );
    expect(coastal.length).toBeGreaterThan(100);
  });

  test('an independent simulation at 60° N is recovered in km, the right way round', () => {
    const [{ estimate, lower, upper }] = tailmap(
      'fit',
      `${SHARED}/known-truth/anisotropic-60n.nc`,
    ).lines;
    const truth = {
      lambda: [25, 8],
      kappa: [1, 0.3],
      delta: [0.3, 0.15],
      alpha: [2, 0.2],
      omega: [-0.6, 0.06],
    };
    for (const [name, [value, tolerance]] of Object.entries(truth)) {
      expect(Math.abs(estimate[name] - value), name).toBeLessThan(tolerance);
    }
    // Five honest 95% intervals all cover only three times in four.
    const missed = Object.entries(truth).filter(
      ([name, [value]]) => !(lower[name] < value && value < upper[name]),
    );
    expect(missed.length, missed.join()).toBeLessThanOrEqual(1);
  });

  for (const model of ['gaussian', 'brown-resnick', 'inverted-brown-resnick', 'huser-wadsworth']) {
    test(`an independent ${model} simulation is recovered in the paper’s setting`, () => {
      const [{ estimate }] = tailmap(
        'fit',
        `${SHARED}/known-truth/${model}.nc`,
        '--model',
        model,
        '--prior',
        'paper',
        '--margins',
        'exponential',
      ).lines;
      expect(Math.abs(estimate.lambda - 5)).toBeLessThan(1.2);
      expect(Math.abs(estimate.kappa - 1.3)).toBeLessThan(0.1);
    });
  }
});
