import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { fitData } from '../api/fit';
import { asPrinted } from '../api/printed';
import { conversion, DEGREES, referenceOfLayout } from '../data/areas/systems';
import { readEstimator } from '../estimator/weights';
import { gridData, testContext } from '../testing/analyses';
import { readAnalysisFile, writeAnalysisFile } from './analysis-file';
import { kindOf } from './kinds';
import { readLink, writeLink } from './link';

// These were written by the first release of each format. They must never be changed or made again.
const fixture = (name) => readFileSync(`src/sharing/fixtures/${name}`);
const link = fixture('v1.link').toString().trim();
const file = fixture('v1.tailmap');
const read = (bytes) => readAnalysisFile('a.tailmap', new Blob([bytes]));

test('a version 1 link opens whole', () => {
  const description = readLink(link);
  expect(description).toEqual(JSON.parse(Buffer.from(link.split('.')[1], 'base64url').toString()));
  expect(description).toMatchObject({
    data: { kind: 'example' },
    settings: { model: 'huser-wadsworth', tau: 0.9, window: 8 },
    view: { layer: 'range', tab: 'risk', returnPeriod: 50, ellipses: true, camera: { zoom: 0.5 } },
  });
});

test('a version 1 analysis file opens whole, with its data', async () => {
  const { description, results, files } = await read(file);
  expect(description).toMatchObject({ settings: { tau: 0.85 }, comparison: { tau: 0.95 } });
  const stored = JSON.parse(Buffer.from(unzipSync(file)['tailmap-analysis.json']).toString());
  for (const side of ['analysis', 'second']) {
    const columns = Object.entries(results[side].map.columns).map(([name, { buffer }]) => [
      name,
      Buffer.from(buffer).toString('base64'),
    ]);
    expect(Object.fromEntries(columns)).toEqual(stored.results[side].map.columns);
  }
  expect([...results.outline.grid.x]).toEqual([0, 10, 20, 30, 40, 50]);
  const digest = createHash('sha256')
    .update(Buffer.from(await files[0].arrayBuffer()))
    .digest('hex');
  expect(description.data.files).toEqual([
    { name: files[0].name, size: files[0].size, sha256: digest },
  ]);
});

test('a version 2 link opens whole, with its second opinions', () => {
  const text = fixture('v2.link').toString().trim();
  const description = readLink(text);
  expect(description).toEqual(JSON.parse(Buffer.from(text.split('.')[1], 'base64url').toString()));
  expect(description.opinions.map(({ method, options }) => [method, options])).toEqual([
    ['blocks', { returnPeriod: 50 }],
    ['truncated', {}],
    ['bayes', { adjustment: 'curvature', draws: 2000 }],
  ]);
});

test('a version 2 analysis file opens whole, with every part of its second opinions', async () => {
  const bytes = fixture('v2.tailmap');
  const { results, files } = await read(bytes);
  const stored = JSON.parse(Buffer.from(unzipSync(bytes)['tailmap-analysis.json']).toString());
  expect(results.opinions).toEqual(stored.results.opinions);
  const kinds = results.opinions.flatMap(({ result }) => result.parts.map(({ kind }) => kind));
  expect(new Set(kinds)).toEqual(new Set(['groups', 'sites', 'table', 'pairs', 'traces']));
  expect([files[0].name, results.outline.stations.ids.length]).toEqual(['gauges.csv', 13]);
});

test('a version 3 link opens whole, with its automatic model', () => {
  const text = fixture('v3.link').toString().trim();
  const description = readLink(text);
  expect(description).toEqual(JSON.parse(Buffer.from(text.split('.')[1], 'base64url').toString()));
  expect(description).toMatchObject({ settings: { auto: true }, view: { layer: 'gap' } });
});

test('a version 4 link and analysis file open whole, with their areas', async () => {
  const text = fixture('v4.link').toString().trim();
  const description = readLink(text);
  expect(description).toEqual(JSON.parse(Buffer.from(text.split('.')[1], 'base64url').toString()));
  expect(description.view).toMatchObject({
    layer: 'level',
    tab: 'area',
    inquiry: {
      period: 20,
      tail: { pool: 5 },
      value: 4,
      area: { name: 'Upper' },
      other: { place: expect.any(Array) },
    },
  });
  expect((await read(fixture('v4.tailmap'))).description).toEqual(description);
});

test('a version 5 link opens whole, with its simulated stations and aspect', () => {
  const text = fixture('v5.link').toString().trim();
  const description = readLink(text);
  expect(description).toEqual(JSON.parse(Buffer.from(text.split('.')[1], 'base64url').toString()));
  expect(description).toMatchObject({
    data: { simulation: { stations: 120 } },
    view: { aspect: 'flat' },
  });
});

test('a version 5 analysis file opens whole, with its stations’ coordinate system', async () => {
  const { files, ...saved } = await read(fixture('v5.tailmap'));
  const { description, results } = saved;
  expect(description).toMatchObject({ options: { epsg: 27700 }, view: { aspect: 'north' } });
  const { x, y, degrees } = results.outline.stations;
  const [lon, lat] = (await conversion(await referenceOfLayout(results.outline), DEGREES))([
    x[0],
    y[0],
  ]);
  expect([files[0].name, lon, lat]).toEqual([
    'gauges.csv',
    expect.closeTo(-2, 2),
    expect.closeTo(degrees.y[0], 4),
  ]);
  expect(await read(await writeAnalysisFile(saved, []))).toEqual(saved);
});

test('a version 6 link and analysis file open whole, with two sizes of neighbourhood and a few sites’ fit', async () => {
  const text = fixture('v6.link').toString().trim();
  const description = readLink(text);
  expect(description).toEqual(JSON.parse(Buffer.from(text.split('.')[1], 'base64url').toString()));
  expect(description).toMatchObject({
    settings: { prior: 'paper', neighbours: 10 },
    comparison: { neighbours: 14 },
    opinions: [{ method: 'full-bayes', sites: [...Array(14).keys()] }],
  });
  const { results, ...saved } = await read(fixture('v6.tailmap'));
  expect(saved.description).toEqual(description);
  expect([results.analysis.fit.intervals, results.second.settings.neighbours]).toEqual([
    'bootstrap',
    14,
  ]);
  expect(results.opinions[0].result.parts.map(({ id }) => id)).toContain('events');
});

test('a version 6 link keeps the question that was asked where there is no gauge', () => {
  expect(readLink(fixture('v6.prediction.link').toString().trim()).view.predicted).toEqual({
    method: 'scale-mixture',
    options: { model: 'huser-opitz-thibaud', fields: 60 },
    seed: 3,
    target: { period: 20 },
  });
});

test('a version 3 analysis file opens whole, with its choice of model and an infinite reach', async () => {
  const { files, ...saved } = await read(fixture('v3.tailmap'));
  const { choice, fit, map } = saved.results.analysis;
  expect([choice.model, Object.keys(choice.gaps).length]).toEqual([
    'scaled-inverted-brown-resnick',
    5,
  ]);
  expect([fit.row.reach, map.columns.reach[0], fit.row.gap_rarest]).toEqual([
    Infinity,
    Infinity,
    0.96,
  ]);
  expect(files[0].name).toBe('gauges.csv');
  expect(await read(await writeAnalysisFile(saved, []))).toEqual(saved);
});

test('a version 2 estimator opens whole, and is corrected by the counts', async () => {
  const estimator = { name: 'v2', text: fixture('v2.estimator.json').toString() };
  const { prior, serves } = readEstimator(estimator.name, estimator.text);
  expect([prior.range, serves.window, serves.realRecords]).toEqual([[1, 6], [4, 6], true]);
  const data = gridData({ model: 'gaussian', width: 6, height: 6, fields: 3000 });
  const order = { method: 'neural', given: {}, options: {}, seed: 1 };
  const { chi } = (await fitData(data, order, { ...testContext(), estimator })).report;
  expect(Math.abs(chi.estimate - chi.empirical)).toBeLessThan(0.02);
});

test('a version 1 estimator opens whole', () => {
  const { id, prior, serves, head } = readEstimator('v1', fixture('v1.estimator.json').toString());
  expect([id.prior, prior.kappa, serves.window, head.layers.length]).toEqual([
    'custom',
    [0.5, 2],
    [4, 6],
    4,
  ]);
});

test('a link keeps any text, and every option', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (text) => {
    const options = {
      ...{
        variable: text,
        speed: [text, 'v'],
        select: { level: text },
        box: [1, 2, 3, 4],
        from: '1990',
        to: '1991',
        months: [6],
      },
      ...{
        missing: [text],
        columns: { time: [text], site: text, x: '', y: '' },
        dateOrder: 'dmy',
        decimal: 'comma',
        layout: 'grid',
      },
      ...{
        sheet: text,
        encoding: 'latin1',
        coarsen: 2,
        deseasonalise: true,
        seasonalRanks: true,
        seasonLength: 7,
        detrend: true,
        lowerTail: true,
        blockMaxima: 'year',
        thin: 2,
      },
    };
    const description = { ...readLink(link), options };
    expect(writeLink(description)).toMatch(/^[\w.-]+$/);
    expect(readLink(`${writeLink(description)}).`)).toEqual(description);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('a link that is cut short or has one letter changed is refused', () => {
  for (let at = 3; at < link.length; at += 7) {
    expect(() => readLink(link.slice(0, at))).toThrow('damaged or cut short');
    expect(() =>
      readLink(link.slice(0, at) + (link[at] === 'a' ? 'b' : 'a') + link.slice(at + 1)),
    ).toThrow('damaged');
  }
});

test.each(['javascript:alert(1)', 'file:///data.nc'])(
  'a link may not name %s as its data',
  (address) => {
    const description = readLink(link);
    const payload = Buffer.from(
      JSON.stringify({ ...description, data: { ...description.data, kind: 'address', address } }),
    ).toString('base64url');
    const checksum = createHash('sha256').update(payload).digest('hex').slice(0, 6);
    expect(() => readLink(`v1.${payload}.${checksum}`)).toThrow('damaged');
  },
);

test('an analysis file comes back as it was written', async () => {
  const { files, ...saved } = await read(file);
  saved.estimator = { name: 'mine.json', text: '{"é": 1}' };
  expect(await read(await writeAnalysisFile(saved, []))).toEqual(saved);
  const [again] = (await read(await writeAnalysisFile(saved, files))).files;
  expect(await again.text()).toBe(await files[0].text());
});

test('a changed, inconsistent or newer analysis file is refused', async () => {
  const entries = unzipSync(file);
  const text = Buffer.from(entries['tailmap-analysis.json']).toString();
  const edited = (from, to) =>
    zipSync({ ...entries, 'tailmap-analysis.json': strToU8(text.replace(from, to)) });
  await expect(read(edited('"tau":0.85', '"tau":0.86'))).rejects.toThrow('damaged');
  await expect(read(edited('"version":1', '"version":99'))).rejects.toThrow('newer Tailmap');
  const saved = await read(file);
  saved.results.analysis.map.status = new Uint8Array(3);
  await expect(read(await writeAnalysisFile({ ...saved, files: undefined }, []))).rejects.toThrow(
    'damaged',
  );
});

test('files are told apart by their content', async () => {
  const contents = [
    file,
    fixture('v1.estimator.json'),
    readFileSync('src/data/fixtures/cube.zarr.zip'),
  ];
  expect(await Promise.all(contents.map((content) => kindOf(new File([content], 'x'))))).toEqual([
    'analysis',
    'estimator',
    'data',
  ]);
});

test('a version 1 estimator gives the numbers that it gave in the first release, to single precision', async () => {
  const data = gridData({ width: 6, height: 6, fields: 3000, persistence: 0.8, seed: 5 });
  const estimator = { name: 'v1', text: fixture('v1.estimator.json').toString() };
  const order = { method: 'neural', given: {}, options: {}, seed: 1 };
  const { report } = await fitData(data, order, { ...testContext(), estimator });
  const near = (numbers) =>
    Object.fromEntries(
      Object.entries(numbers).map(([name, value]) => [
        name,
        expect.closeTo(value, -Math.log10(4e-6 * Math.abs(value))),
      ]),
    );
  expect(asPrinted(report)).toMatchObject({
    weights: 'de05f3ac921d-90c09d',
    estimate: near({ lambda: 13.296647, kappa: 1.546373, delta: 0.085177957, omega: -1.1913459 }),
    lower: near({ lambda: 7.7765166, kappa: 0.53674044, delta: 0.019283849, alpha: 0.36841931 }),
    chi: near({ estimate: 0.34889433, lower: 0.25578016, upper: 0.58021084 }),
    misfitP: 0.3375,
  });
});
