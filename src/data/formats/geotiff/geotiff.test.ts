import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { zlibSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { altered, truncated } from '../../../testing/damaged-copies';
import { sourceOf } from '../../fixtures/sources';
import { plainGrid } from '../../grid';
import { readDatasets } from '../../read';
import { Refusal } from '../../refusal';
import { writeGeotiff } from '../write-geotiff';
import { openGeotiff } from '.';
import { expandDeflate } from './expand';
import { seriesOf } from './series';

const bytesOf = (name) => new Uint8Array(readFileSync(`src/data/fixtures/geotiff/${name}`));
const read = (bytes, options) => readDatasets([sourceOf('file', bytes)], options);
const GDAL = JSON.parse(readFileSync('src/data/fixtures/geotiff/gdal.json', 'utf8'));

test.each(Object.keys(GDAL))('%s has exactly the values that GDAL reads', async (name) => {
  const { values } = (await read(bytesOf(name))).fields;
  const marked = values.map((value) => (Number.isNaN(value) ? -1e30 : value));
  expect(createHash('sha256').update(marked).digest('hex').slice(0, 16)).toBe(GDAL[name]);
});

test.each(['mask.tif', 'alpha-warped.tif', 'predictor-big.tif', 'lerc-zstd.tif'])(
  'a box across the blocks of %s is part of the whole',
  async (name) => {
    const whole = (await read(bytesOf(name))).fields.values;
    const { values } = (await read(bytesOf(name), { box: [17, 41, 19, 45] })).fields;
    const inside = (_, i) => i % 19 >= 14 && i % 19 < 18 && Math.floor(i / 19) % 17 < 7;
    expect(values).toEqual(whole.filter(inside));
  },
);

test('a mask, scales, missing values and dates in files beside it apply', async () => {
  const names = ['sidecars.tif', 'sidecars.tif.msk', 'sidecars.tif.aux.xml'];
  const { fields, times } = await readDatasets(names.map((name) => sourceOf(name, bytesOf(name))));
  const stored = (await read(bytesOf('sidecars.tif'))).fields.values;
  const masked = (await read(bytesOf('mask.tif'))).fields.values;
  const expected = stored.map((value, i) => {
    const band = i < stored.length / 2 ? 1 : 2;
    const missing = Number.isNaN(masked[i]) || value === (band === 1 ? 0 : 100);
    return missing ? NaN : 0.5 * band * value + band;
  });
  expect([times, fields.values]).toEqual([['2001', '2002'], expected]);
});

test('each page has its own date, and guesses are mentioned', async () => {
  expect((await read(bytesOf('pages.tif'))).times).toEqual(['2001', '2002', '2003']);
  expect((await read(bytesOf('alpha-bytes.tif'))).notes.join()).toContain('alpha band');
  expect((await read(bytesOf('sparse-zero.tif'))).notes.join()).toContain('read as 0');
});

test.each([
  ['lzma.tif', 'compressed with LZMA'],
  ['complex.tif', 'complex numbers'],
])('%s is refused by name', (name, reason) => expect(read(bytesOf(name))).rejects.toThrow(reason));

test.each(['bits-7.tif', 'lzw-long.tif', 'packbits.tif', 'predictor-float.tif', 'lerc.tif'])(
  'a block of %s that unpacks beyond its shape is refused',
  async (name) => {
    const bytes = bytesOf(name);
    const view = new DataView(bytes.buffer);
    const directory = view.getUint32(4, true);
    for (let i = 0; i < view.getUint16(directory, true); i++) {
      const entry = directory + 2 + 12 * i;
      // The widths of the image and of a tile.
      if ([256, 322].includes(view.getUint16(entry, true))) bytes[entry + 8] >>= 1;
    }
    await expect(read(bytes)).rejects.toThrow('more than its shape');
  },
);

test('Deflate may be padded, but its checksum must hold', () => {
  const plain = new Uint8Array(200_000).map((_, i) => (i * i) % 251);
  const packed = zlibSync(plain, { level: 0 });
  expect(expandDeflate(Uint8Array.from([...packed, 0, 0]), plain.length).join()).toBe(plain.join());
  packed[100] ^= 1;
  expect(() => expandDeflate(packed, plain.length)).toThrow('cannot be unpacked');
});

describe('bands', () => {
  const named = (names) =>
    writeGeotiff(
      plainGrid({ width: 2, height: 2 }, 1, 'm'),
      names.map((name, i) => ({ name, units: '', values: [i, i, i, i] })),
      {},
    );
  const namesOf = async (names) =>
    (await openGeotiff(sourceOf('file', named(names)))).variables
      .filter(({ shape }) => shape.length === 3)
      .map(({ name }) => name);

  test.each([
    ['20010101_tmax 20010101_rain 20010102_tmax 20010102_rain', 'tmax rain'],
    ['Regen.2001.01 Regen.2001.02 Wärme.2001.01 Wärme.2001.02', 'Regen Wärme'],
    ['20010101T00_u10 20010101T00_u100 20010101T01_u10 20010101T01_u100', 'u10 u100'],
    ['2001_01_01_soil_1 2001_01_01_soil_2 2001_01_02_soil_1 2001_01_02_soil_2', 'soil_1 soil_2'],
    ['0_20010101_a 0_20010101_b 1_20010102_a 1_20010102_b 2_20010103_a', 'a b'],
    ['20010101_tmax 20010101_rain', 'tmax rain'],
    ['0_B1 0_B2 1_B1 1_B2', 'B1 B2'],
    ['t2m_1 t2m_2 tp_1 tp_2', 't2m tp'],
    ['tmin1 tmin2 tmax1 tmax2', 'tmin tmax'],
    ['u v u v', 'u v'],
    ['tmax tmin rain', 'bands tmax tmin rain'],
    ['final_20010101 final_20010102 prelim_20010103 prelim_20010104', 'bands'],
    ['Jan Feb Jan Feb', 'bands'],
    ['rain_DJF rain_MAM rain_JJA', 'bands'],
    ['2001_w01 2001_w02 2002_w01 2002_w02', 'bands'],
    ['B1 B2 B3 B4', 'bands'],
  ])('%s are %s', async (names, variables) => {
    expect(await namesOf(names.split(' '))).toEqual(variables.split(' '));
  });

  test('a variable has its own values and dates', async () => {
    const file = named(['20010101T06_a', '20010101T06_b', '20010101T12_a', '20010101T18_b']);
    const { fields, times } = await read(file, { variable: 'b' });
    expect([times, fields.values[0], fields.values[4]]).toEqual([
      ['2001-01-01 06:00', '2001-01-01 18:00'],
      1,
      3,
    ]);
  });

  const withItems = (list, file = {}) => {
    const page = { metadata: { file: new Map(Object.entries(file)) } };
    const bands = list.map((items, index) => ({
      page,
      index,
      items: new Map(Object.entries(items)),
    }));
    return seriesOf(bands, []);
  };

  test('copied from NetCDF keep its times, calendar and levels', () => {
    const items = [1, 2].flatMap((time) =>
      [850, 500].map((level) => ({
        NETCDF_VARNAME: 'ta',
        NETCDF_DIM_lev: `${level}`,
        NETCDF_DIM_t: `${time}`,
      })),
    );
    const time = { values: [1, 2], units: 'days since 2001-1-1', calendar: '360_day' };
    expect(withItems(items, { 't#units': time.units, 't#calendar': time.calendar })).toMatchObject([
      { name: 'ta_850', time },
      { name: 'ta_500', time },
    ]);
  });

  test('copied from GRIB keep its valid times', () => {
    const items = ['TMP', 'APCP'].map((name) => ({
      GRIB_ELEMENT: name,
      GRIB_VALID_TIME: ' 3600 sec UTC',
    }));
    expect(withItems(items)).toMatchObject([
      { name: 'TMP', time: { values: [3600] } },
      { name: 'APCP' },
    ]);
  });

  test.each([
    ['DATE', ['2001-01-01', '2001-01-02']],
    ['system:time_start', ['978307200000', '978393600000']],
  ])('are dated by an item %s', (key, values) => {
    expect(withItems(values.map((value) => ({ [key]: value })))[0].dates).toEqual([
      '2001-01-01',
      '2001-01-02',
    ]);
  });
});

describe.each([
  'mask',
  'pages',
  'bits-12',
  'int64',
  'predictor-big',
  'predictor-float',
  'packbits',
  'sparse-big',
  'lerc',
  'alpha-bytes',
])('%s.tif', (name) => {
  const original = bytesOf(`${name}.tif`);
  const attempt = (bytes) => read(bytes).catch((error) => error);

  test('altered, is refused or read into few values', async () => {
    const property = fc.asyncProperty(altered(original), async (bytes) => {
      const outcome = await attempt(bytes);
      return outcome instanceof Refusal || outcome.fields.values.length < 1e6;
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('cut short, is refused or loses nothing', async () => {
    const { fields } = await read(original);
    const property = fc.asyncProperty(truncated(original), async (bytes) => {
      const outcome = await attempt(bytes);
      if (!(outcome instanceof Refusal)) expect(outcome.fields).toEqual(fields);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });
});
