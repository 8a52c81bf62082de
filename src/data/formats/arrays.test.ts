import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { cube, DATES, LATITUDES, LONGITUDES } from '../fixtures/cube';
import { sourceOf } from '../fixtures/sources';
import { readDatasets } from '../read';
import { openAll } from './gather';

const bytesOf = (name) => new Uint8Array(readFileSync(`src/data/fixtures/downloads/${name}`));
const read = (name, options) => readDatasets([sourceOf('file', bytesOf(name))], options);

async function containerOf(name) {
  const opened = new Map();
  await openAll([sourceOf('file', bytesOf(name))], {}, opened);
  return [...opened.values()][0];
}

const DATED = [
  'ascii.zip',
  'bil.zip',
  'envi-bil.zip',
  'envi-bip.zip',
  'envi-bsq.zip',
  'named.npz',
  'matlab.mat',
];
const UNDATED = [
  'meshgrid.npz',
  'from-matlab.npz',
  'named-dimensions.h5',
  'apart.h5',
  'zstd.h5',
  'bzip2.h5',
  'blosc.h5',
  'lzf.h5',
];

test.each([...DATED, ...UNDATED])('%s has its values in their places', async (name) => {
  const { fields, grid, times } = await read(name);
  expect([[...fields.values], [...grid.x], [...grid.y], grid.geographic]).toEqual([
    cube(),
    LONGITUDES,
    LATITUDES,
    true,
  ]);
  if (DATED.includes(name)) expect(times).toEqual(DATES);
  const cropped = await read(name, { box: [10.4, 50.2, 11, 60] });
  expect([...cropped.fields.values]).toEqual(cube(undefined, [1], [1, 2]));
});

describe('a raster', () => {
  test.each([
    ['ascii-utm.zip', 'm', 'UTM'],
    ['bil-bands.zip', 'ft', 'Long_Island'],
  ])('%s has the unit and the system of its .prj', async (name, unit, system) => {
    const { fields, grid } = await read(name);
    expect([[...fields.values], [...grid.x], grid.unit]).toEqual([cube(), LONGITUDES, unit]);
    expect(grid.projection.cf.crs_wkt).toContain(system);
  });

  const FIELD = [4, 5, NaN, 1.5, 2, 3];
  test.each([
    'ncols 3\nnrows 2\nxllcorner 995\nyllcorner 1995\ncellsize 10\nNODATA_value -9\n1.5 2 3\n4 5 -9',
    '\uFEFFNROWS\t2\r\nNCOLS\t3\r\nXLLCENTER\t1000\r\nYLLCENTER\t2000\r\nCELLSIZE\t10,0\r\nNODATA_VALUE\t-9\r\n 1,5 2\r\n3 4\r\n5 -9\r\n\x1a',
    '[header]\nTitle=Rain\n[grid]\nncols 3\nnrows 2\nxllcorner 995\nyllcorner 1995\ndx 10\ndy 10\n15e-1 2 3\n4 5 nan\n',
  ])('in ASCII may be written in several ways: %#', async (text) => {
    const { fields, grid } = await readDatasets([sourceOf('file', text)]);
    expect([[...fields.values], [...grid.x], [...grid.y]]).toEqual([
      FIELD,
      [1000, 1010, 1020],
      [2000, 2010],
    ]);
  });

  test.each([
    ['1 2 3 4 5     ', 'ends before its data'],
    ['1 2 3 4 5 6 7', 'more values than the 3 × 2'],
    ['1 2 3 4 x 6', '"x" in its row 2'],
  ])('in ASCII with the values %s is refused', async (values, reason) => {
    const text = `ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n${values}`;
    await expect(readDatasets([sourceOf('file', text)])).rejects.toThrow(reason);
  });

  test('in FLT may be big-endian', async () => {
    const bytes = Buffer.from(Float32Array.of(1.5, 2, 3, 4, 5, -9).buffer).swap32();
    const header =
      'ncols 3\nnrows 2\nxllcorner 995\nyllcorner 1995\ncellsize 10\nNODATA_value -9\nbyteorder MSBFIRST';
    const { fields, grid } = await readDatasets([
      sourceOf('A.HDR', header),
      sourceOf('a.flt', bytes),
    ]);
    expect([[...fields.values], [...grid.y]]).toEqual([FIELD, [2000, 2010]]);
  });

  test('in BIL may have padded rows, and says what its header leaves open', async () => {
    const bytes = new Uint8Array(Int16Array.of(99, 1, 2, 3, 99, 4, 5, -9, 99).buffer);
    const header = 'NROWS 2\nNCOLS 3\nNBITS 16\nSKIPBYTES 2\nTOTALROWBYTES 8\nNODATA -9';
    const { fields, notes } = await readDatasets([
      sourceOf('a.bil', bytes),
      sourceOf('a.hdr', header),
    ]);
    expect([...fields.values]).toEqual([4, 5, NaN, 1, 2, 3]);
    expect(notes.join()).toMatch(/signed whole numbers.*little-endian.*no position/);
  });

  test('without its header asks for it', async () => {
    const bytes = unzipSync(bytesOf('bil.zip'))['v_2001-01-01.bil'];
    await expect(readDatasets([sourceOf('a.bil', bytes)])).rejects.toThrow(
      'BIL raster whose .hdr file is missing',
    );
  });
});

describe('arrays without dimensions', () => {
  test('may be in Fortran order, with dates as text', async () => {
    const { fields, grid, times } = await read('fortran.npz');
    expect([[...fields.values], [...grid.x], times]).toEqual([cube(), LONGITUDES, DATES]);
  });

  test('are stations where longitude and latitude share one', async () => {
    const { fields, stations, times } = await read('stations.npz');
    expect([[...fields.values], stations.ids, [...stations.x], times]).toEqual([
      cube(undefined, [0]),
      ['a', 'bb', 'ö', 'd'],
      LONGITUDES,
      DATES,
    ]);
  });

  test('say what was assumed only where nothing tells', async () => {
    const square = cube(undefined, undefined, [0, 1]);
    for (const [name, values, assumed] of [
      ['square.npz', square, true],
      ['bare.npz', cube(), true],
      ['labelled-square.h5', square, false],
      ['apart.h5', cube(), false],
    ]) {
      const { fields, notes } = await read(name);
      expect([[...fields.values], /taken to be \(time, y, x\)/.test(notes.join())]).toEqual([
        values,
        assumed,
      ]);
    }
  });
});

test.each(['zstd-oversized.h5', 'deflate-oversized.h5', 'deflate-late.h5'])(
  '%s is refused, and harms no other file',
  async (name) => {
    await expect(read(name)).rejects.toThrow('a chunk is larger than its shape');
    expect([...(await read('zstd.h5')).fields.values]).toEqual(cube());
  },
);

describe.each(['nc4.nc', 'classic.nc', 'zarr.zip'])('stations in %s', (kind) => {
  test('take their ids from the text that has the role', async () => {
    expect((await read(`ids-${kind}`)).stations.ids).toEqual(['w1', 'w2', 'w3', 'w4']);
  });

  test('give the id of a lone one, and the file’s attributes', async () => {
    const { labels, attributes, close } = await containerOf(`one-${kind}`);
    expect([labels(''), attributes.get('title'), ...attributes.get('SDATE')]).toEqual([
      ['w2'],
      'Invented flows',
      2001001,
    ]);
    close?.();
  });
});

test('a Zarr variable has its own group’s coordinates, and the root’s times', async () => {
  for (const [variable, shift] of [
    ['a/v', 100],
    ['b/v', 0],
  ]) {
    const { fields, grid, times } = await read('groups.zarr.zip', { variable });
    expect([[...fields.values], [...grid.x], times]).toEqual([
      cube(),
      LONGITUDES.map((x) => x + shift),
      DATES,
    ]);
  }
});
