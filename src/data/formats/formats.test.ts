import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Question } from '../dataset';
import { cube, DATES } from '../fixtures/cube';
import { sourceOf } from '../fixtures/sources';
import { nearestCell } from '../grid';
import { readDatasets } from '../read';
import { Refusal } from '../refusal';

const bytesOf = (name) => new Uint8Array(readFileSync(`src/data/fixtures/${name}`));
// No extension, since the content must decide.
const read = (name, options) => readDatasets([sourceOf('file', bytesOf(name))], options);

describe.each([
  'cube.zarr.zip',
  'cube.tif',
  'cube-point.tif',
  'cube-big-endian.tif',
  'cube-big-predictor.tif',
])('%s', (name) => {
  test('has its values, dates and cell centres', async () => {
    const { fields, grid, times } = await read(name);
    expect([...fields.values]).toEqual(cube());
    expect([[...grid.x], [...grid.y], grid.geographic, times]).toEqual([
      [10, 10.5, 11, 11.5],
      [50, 50.5],
      true,
      DATES,
    ]);
  });

  test('is cropped by box and dates', async () => {
    const { fields } = await read(name, { box: [10.4, 50.2, 11, 60], from: '2001-02' });
    expect([...fields.values]).toEqual(cube([1, 2], [1], [1, 2]));
  });
});

test.each(['cube.npy', 'cube-fortran.npy'])('%s has its values, in cells', async (name) => {
  const { fields, grid } = await read(name);
  expect([[...fields.values], grid.unit]).toEqual([cube(), 'cells']);
});

test.each(['stations-nc4.nc', 'stations-classic.nc'])('%s has its stations', async (name) => {
  const { fields, stations, times } = await read(name);
  expect([[...fields.values], times]).toEqual([cube(undefined, [0]), DATES]);
  expect([stations.ids, [...stations.x]]).toEqual([
    ['a', 'bb', 'ö', 'd'],
    [-10, -9.5, -9, -8.5],
  ]);
  expect((await read(name, { box: [-9.6, 0, -8.9, 20] })).stations.ids).toEqual(['bb', 'ö']);
});

test('a workbook gives its dates, and its second sheet the positions', async () => {
  const { fields, stations, times } = await read('stations.xlsx');
  expect([[...fields.values], times]).toEqual([
    [0.125, 10, 20, 1.125, NaN, 21, 2.125, 12, 22],
    DATES,
  ]);
  expect([stations.ids, [...stations.x]]).toEqual([
    ['007', 'Müller', '=A'],
    [8, 7.25, 9],
  ]);
});

test('a curved grid gets axes in km, unmirrored, and keeps each cell’s place', async () => {
  const { fields, grid } = await read('curved.nc');
  expect([[...fields.values], grid.unit]).toEqual([cube(), 'km']);
  for (const axis of [grid.x, grid.y]) expect(axis[1] - axis[0]).toBeCloseTo(11.12, 2);
  expect(nearestCell(grid, 0.26, 0.15)).toBe(3);
});

test('a rotated grid has its origin opposite its pole', async () => {
  const { lon, lat } = (await read('rotated.nc')).grid.lonLat;
  expect([lon[0], lat[0], lon[4], lat[4]]).toEqual([18, 50.75, 18, 51.25]);
  // Half a degree along the rotated equator, by the sine rule.
  expect(lon[1]).toBeCloseTo(18 + 0.5 / Math.cos((50.75 * Math.PI) / 180), 3);
});

describe('a file of 52 billion values', () => {
  test('is refused from its header, with advice', async () => {
    const error = await read('huge.nc').catch((thrown) => thrown);
    expect(error).toBeInstanceOf(Question);
    expect(error.message).toContain('51,912 million values and the limit is 400 million, so crop');
    await expect(read('huge.nc', { from: '1950' })).rejects.toThrow('the limit is 400 million');
  });

  test('opens once cropped, across its seam at Greenwich', async () => {
    const { fields, grid } = await read('huge.nc', {
      box: [-0.25, 0, 0, 0.25],
      from: '1900-01-02',
      to: '1900-01-02',
    });
    expect([[...grid.x], [...fields.values]]).toEqual([
      [-0.25, 0],
      [NaN, 1, 2, NaN],
    ]);
  });
});

test('a box that misses the data says where they are', async () => {
  await expect(read('cube.tif', { box: [0, 0, 1, 1] })).rejects.toThrow(
    'its x is 10 to 11.5 and its y 50 to 50.5',
  );
});

test('speed comes from two components', async () => {
  const { fields, variable } = await read('quirks-classic.nc', {
    speed: ['signed_bytes', 'default_fill'],
  });
  expect([variable.name, ...fields.values]).toEqual([
    'speed',
    Math.fround(Math.SQRT2),
    NaN,
    Math.fround(Math.hypot(127, 3)),
    NaN,
  ]);
});

test('files without dates take them from their names, or else go in the order of those', async () => {
  const bytes = bytesOf('cube.npy');
  const single = (name, t) => {
    const header = new TextDecoder('latin1').decode(bytes.subarray(6, 128)).replace('(3,', '(1,');
    return sourceOf(
      name,
      Uint8Array.of(
        ...bytes.subarray(0, 6),
        ...Buffer.from(header, 'latin1'),
        ...bytes.subarray(128 + 32 * t, 160 + 32 * t),
      ),
    );
  };
  const dated = await readDatasets([
    single('a-v2.0.2001.03.npy', 2),
    single('b-v2.0.2001.01.npy', 0),
  ]);
  expect([dated.times, [...dated.fields.values]]).toEqual([['2001-01', '2001-03'], cube([0, 2])]);
  const numbered = await readDatasets([single('part10.npy', 2), single('part9.npy', 0)]);
  expect([...numbered.fields.values]).toEqual(cube([0, 2]));
});

const OURS = [
  'packed-classic.nc',
  'packed-cdf5.nc',
  'quirks-classic.nc',
  'stations-classic.nc',
  'cube.npy',
];
const attempt = (bytes) => readDatasets([sourceOf('file', bytes)]).catch((error) => error);

test.each(OURS)(
  '%s, corrupted, is refused or read into no more values than it has bytes',
  async (name) => {
    const original = bytesOf(name);
    const edits = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = original.slice();
      for (const [at, value] of changes) bytes[at] = value;
      const outcome = await attempt(bytes);
      // A refusal with a cause is an error that no check of ours foresaw.
      return outcome instanceof Refusal
        ? !outcome.cause
        : outcome.fields.values.length <= bytes.length;
    });
    await fc.assert(property, { seed: 1, numRuns: 600 });
  },
);

test.each([...OURS, 'packed-nc4.nc', 'cube.tif', 'cube.zarr.zip', 'stations.xlsx'])(
  '%s, cut short, is refused or loses nothing',
  async (name) => {
    const original = bytesOf(name);
    const whole = await attempt(original);
    const property = fc.asyncProperty(fc.nat(original.length - 1), async (length) => {
      const outcome = await attempt(original.subarray(0, length));
      if (!(outcome instanceof Refusal))
        expect([outcome.fields, outcome.grid, outcome.times]).toEqual([
          whole.fields,
          whole.grid,
          whole.times,
        ]);
    });
    await fc.assert(property, { seed: 1, numRuns: 80 });
  },
);
