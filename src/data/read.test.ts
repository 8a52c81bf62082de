import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sourceOf } from './fixtures/sources';
import { writeNetcdf } from './formats/write-netcdf';
import { readDatasets } from './read';

const fixture = (name) => new Uint8Array(readFileSync(`src/data/fixtures/${name}.nc`));
const read = (bytes, variable) => readDatasets([sourceOf('file.nc', bytes)], { variable });

test.each(['classic', '64-bit-offset', 'cdf5', 'nc4'])(
  'a packed %s file is decoded and put in order',
  async (kind) => {
    const { fields, grid, variable, times, notes } = await read(fixture(`packed-${kind}`));
    expect(grid).toMatchObject({ geographic: true, unit: 'km', wraps: false });
    expect([[...grid.x], [...grid.y]]).toEqual([
      [-1, 0, 1],
      [50, 50.1, 50.2],
    ]);
    const stored = [6, 7, 8, 3, 4, NaN, 0, 1, 2, -16, -17, -18, -13, -14, -15, -10, -11, -12];
    expect([...fields.values]).toEqual(stored.map((value) => 100 + value / 2));
    expect(variable).toEqual({ name: 'rain', label: 'Rain <b>µ</b>', units: 'mm' });
    expect(times).toEqual(['step 1', 'step 2']);
    expect(notes).toEqual([expect.stringContaining('No dates')]);
  },
);

describe.each(['classic', 'nc4'])('quirks in a %s file', (kind) => {
  const bytes = fixture(`quirks-${kind}`);

  test.each([
    ['signed_bytes', [-1, 2, -127, 4]],
    ['unsigned_bytes', [NaN, 254, 3, 4]],
    ['default_fill', [1, NaN, 3, NaN]],
    ['double_missing', [1, NaN, 3, 4]],
    ['stored_range', [10, NaN, 100, NaN]],
    ['physical_range', [10, NaN, 50, NaN]],
    ['transposed', [1, 2, 3, 4]],
    ['levels', [1, 2, 3, 4]],
    ['versions', [1, 2, 3, 4]],
  ])('%s', async (name, expected) => {
    expect([...(await read(bytes, name)).fields.values]).toEqual(expected);
  });

  test('the default is a time series, and bounds are not offered', async () => {
    const { variable, variables, times, grid } = await read(bytes);
    expect(variable.name).not.toBe('mask');
    expect(variables.map(({ name }) => name)).not.toContain('time_bnds');
    expect(times).toEqual(['2000-02-29 12:00', '2000-03-01 12:00']);
    expect(grid).toMatchObject({ geographic: false, unit: 'm' });
  });

  test.each([
    ['levels', { level: '500' }, [9, 9, 9, 9]],
    ['versions', { expver: '1' }, [NaN, NaN, 3, 4]],
  ])('%s can be chosen', async (variable, select, expected) => {
    const { fields, notes } = await readDatasets([sourceOf('file.nc', bytes)], {
      variable,
      select,
    });
    expect([[...fields.values], notes]).toEqual([expected, []]);
  });

  test('a choice of level is reported', async () => {
    expect((await read(bytes, 'levels')).notes).toEqual([
      expect.stringContaining('"level" is used, 850 hPa'),
    ]);
  });
});

describe('refusals name the cause', () => {
  const text = (content) => new TextEncoder().encode(content);
  test.each([
    [new Uint8Array(0), 'it is empty'],
    [text('hello'), 'it is not NetCDF, GeoTIFF'],

    [fixture('packed-classic').subarray(0, 60), 'its header is damaged or cut short'],
    [fixture('packed-classic').subarray(0, -6), 'it ends before its data do'],
    [fixture('packed-nc4').subarray(0, -6), 'it ends before its data do'],
  ])('case %#', async (bytes, reason) => {
    await expect(read(bytes)).rejects.toThrow(`file.nc cannot be read: ${reason}`);
  });

  test('an unknown variable', async () => {
    await expect(read(fixture('packed-cdf5'), 'snow')).rejects.toThrow(
      'no variable "snow", only rain',
    );
  });
});

describe('several files', () => {
  const day = (time, value, x = [0, 1]) =>
    sourceOf(
      `day-${time}.nc`,
      writeNetcdf({
        attributes: {},
        grid: {
          x: Float64Array.from(x),
          y: Float64Array.of(5),
          geographic: true,
          unit: 'km',
          wraps: false,
        },
        time: {
          name: 'time',
          attributes: { units: 'days since 2020-01-01' },
          values: Float64Array.of(time),
        },
        variables: [{ name: 'v', attributes: {}, values: Float32Array.of(value, -value) }],
      }),
    );

  test('join in time order', async () => {
    const { times, fields } = await readDatasets([day(31, 2), day(0, 1)]);
    expect(times).toEqual(['2020-01-01', '2020-02-01']);
    expect([...fields.values]).toEqual([1, -1, 2, -2]);
  });

  test('that overlap keep each time once, and say so', async () => {
    const { times, notes } = await readDatasets([
      day(0, 1),
      { ...day(0, 2), name: 'z.nc' },
      day(1, 3),
    ]);
    expect([times.length, notes]).toEqual([
      2,
      [expect.stringContaining('overlap in 1 time steps')],
    ]);
  });

  test('are refused on different grids', async () => {
    await expect(readDatasets([day(0, 1), day(1, 1, [0, 2])])).rejects.toThrow(
      'day-1.nc cannot be joined to day-0.nc',
    );
  });
});
