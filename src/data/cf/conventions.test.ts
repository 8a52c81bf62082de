import { describe, expect, test, vi } from 'vitest';
import { sameUnits } from '../join/units';
import { adviceOnTotals } from '../prepare/advice';
import { takeDifferences, totalsIn } from '../prepare/totals';
import { readDatasets } from '../read';
import { product, stridesOf } from './container';

vi.mock('../formats/gather', () => ({
  openAll: async (sources, _, opened) => sources.forEach((source) => opened.set(source, source)),
}));

/** `variables` has the dimensions, values and attributes of each. */
function file(name, sizes, variables, more) {
  const variableOf = ([key, [names, given, attributes = {}]]) => {
    const dimensions = names.split(' ').filter(Boolean);
    const shape = dimensions.map((dimension) => sizes[dimension]);
    const values = Array.isArray(given)
      ? Float64Array.from(given)
      : (given ?? new Float64Array(product(shape)).map((_, i) => i));
    const read = (start, count) =>
      values
        .slice(0, product(count))
        .map(
          (_, i) =>
            values[
              stridesOf(count).reduce(
                (at, stride, d) =>
                  at + (start[d] + (Math.floor(i / stride) % count[d])) * stridesOf(shape)[d],
                0,
              )
            ],
        );
    return {
      name: key,
      dimensions,
      shape,
      chunks: shape.map(() => 1),
      attributes: new Map(Object.entries(attributes)),
      read,
    };
  };
  return { name, variables: Object.entries(variables).map(variableOf), ...more };
}

const [EAST, NORTH] = [{ units: 'degrees_east' }, { units: 'degrees_north' }];
const [DAYS, HOURS] = ['days', 'hours'].map((unit) => ({ units: `${unit} since 2001-01-01` }));
const grid = (name, times, variables = { v: ['time lat lon'] }, sizes = {}) =>
  file(
    name,
    { time: times.length, lat: 1, lon: 2, ...sizes },
    {
      time: ['time', times, DAYS],
      lon: ['lon', [10, 11], EAST],
      lat: ['lat', [50], NORTH],
      ...variables,
    },
  );
const read = async (files, options) => {
  const { fields, ...rest } = await readDatasets([files].flat(), options);
  return { ...rest, values: [...fields.values], said: rest.notes.join(' ') };
};

describe('time', () => {
  test.each([
    [
      [31, 59],
      ['2001-01-01', '2001-02-01'],
    ],
    [
      [15, 45],
      ['2001-01-16', '2001-02-15'],
    ],
  ])('with bounds, and stamps at %j', async (stamps, expected) => {
    const variables = { v: ['time lat lon'], time_bounds: ['time two', [0, 31, 31, 59]] };
    expect((await read(grid('a', stamps, variables, { two: 2 }))).times).toEqual(expected);
  });

  const forecasts = (leads) =>
    grid(
      'a',
      [0, 0.5],
      {
        time: ['time', [0, 12], { ...HOURS, standard_name: 'forecast_reference_time' }],
        step: ['step', leads, { units: 'hours' }],
        v: ['member time step lat lon'],
      },
      { step: 2, member: 2 },
    );

  test('forecasts that follow on are one series, which can be cropped', async () => {
    expect(
      await read(forecasts([6, 12]), { select: { member: '1' }, to: '2001-01-01' }),
    ).toMatchObject({
      times: ['2001-01-01 06:00', '2001-01-01 12:00', '2001-01-01 18:00'],
      values: [8, 9, 10, 11, 12, 13],
    });
  });

  test.each([[[6, 18]], [[6, 12]]])(
    'one of the leads %j is dated by when it is valid',
    async (leads) => {
      expect(await read(forecasts(leads), { select: { step: '6' } })).toMatchObject({
        times: ['2001-01-01 06:00', '2001-01-01 18:00'],
        values: [0, 1, 4, 5],
      });
    },
  );

  test('forecasts that overlap are not mixed', async () => {
    expect((await read(forecasts([6, 18]))).said).toContain('first of 2 along "step"');
  });

  test('a gap between files is named, unless it comes every year or was not asked for', async () => {
    const days = (name, first, length) =>
      grid(
        name,
        Array.from({ length }, (_, t) => first + t),
      );
    const broken = [days('a', 0, 31), days('b', 59, 31)];
    expect((await read(broken)).said).toContain('2001-02-01 to 2001-02-28');
    expect((await read(broken, { from: '2001-03' })).notes).toEqual([]);
    expect(
      (await read([0, 1, 2].map((year) => days(`${year}`, 365 * year + 151, 92)))).notes,
    ).toEqual([]);
  });
});

describe('which variable', () => {
  const field = (value, attributes) => ['time lat lon', [value, value, value, value], attributes];

  test('is not one that describes another, and the choice is told', async () => {
    const { variable, said } = await read(
      grid('a', [0, 1], {
        a: field(1, { flag_meanings: 'good bad' }),
        b: field(2),
        nObs_count: field(3),
        sst: field(4, { ancillary_variables: 'b' }),
      }),
    );
    expect([variable.name, said]).toEqual(['sst', expect.stringContaining('"sst" is read, of 4')]);
  });

  test('may be summed or made a speed across files, where all have a value', async () => {
    const files = [grid('a', [0, 1], { u: field(3) }), grid('b', [1, 2], { v: field(4) })];
    expect(await read(files, { speed: ['u', 'v'] })).toMatchObject({
      values: [NaN, NaN, 5, 5, NaN, NaN],
      notes: [],
    });
    expect(
      await read(files, { sum: { u: 2, v: -0.5 }, from: '2001-01-02', to: '2001-01-02' }),
    ).toMatchObject({ values: [4, 4], variable: { label: '2 × u − 0.5 × v' } });
    expect((await read(files, { variable: 'v' })).said).toContain('"a" lacks "v"');
  });

  test('must be told apart if two groups have its name', async () => {
    const both = grid('a', [0, 1], { 'north/rain': field(1), 'south/rain': field(2) });
    await expect(read(both, { variable: 'rain' })).rejects.toThrow('north/rain, south/rain');
    expect((await read(both, { variable: 'south/rain' })).values[0]).toBe(2);
  });
});

test.each([
  [
    'limits in stored units, as whole doubles',
    Int16Array.of(100, 9000),
    { scale_factor: '0.02', valid_range: Float64Array.of(7500, 32000) },
    [NaN, 180],
  ],
  [
    'limits in physical units',
    Int16Array.of(100, 9000),
    { scale_factor: '0.02', valid_range: Float64Array.of(0, 100) },
    [2, NaN],
  ],
  [
    'a range that makes bytes unsigned',
    Int8Array.of(-56, -2),
    { valid_range: Int16Array.of(0, 250) },
    [200, NaN],
  ],
  [
    'a range whose top has wrapped',
    Int16Array.of(-2, 1),
    { valid_range: Int16Array.of(0, -1) },
    [65534, 1],
  ],
  [
    'a range that leaves them signed',
    Int8Array.of(-56, 2),
    { valid_range: Int8Array.of(-100, 100) },
    [-56, 2],
  ],
])('%s', async (_, stored, attributes, expected) => {
  expect((await read(grid('a', [0], { v: ['time lat lon', stored, attributes] }))).values).toEqual(
    expected,
  );
});

describe('which place', () => {
  const plane = (x, attributes, more) =>
    file(
      'a',
      { y: 2, x: 2 },
      {
        x: ['x', x, attributes],
        y: ['y', [0.5, 1.5], attributes],
        v: ['y x', undefined, { grid_mapping: 'crs' }],
        ...more,
      },
    );

  test.each([
    [[7.25, 7.5], {}, {}, false, true],
    [[0.5, 1.5], {}, {}, false, false],
    [[7.25, 7.5], { units: 'km' }, {}, false, false],
    [[7.25, 7.5], { units: 'degrees' }, {}, true, false],
    [[7.25, 7.5], {}, { crs: ['', [0], { grid_mapping_name: 'latitude_longitude' }] }, true, false],
    [
      [7.25, 7.5],
      { units: 'degrees' },
      { crs: ['', [0], { grid_mapping_name: 'rotated_latitude_longitude' }] },
      false,
      false,
    ],
  ])('x of %j with %j and %j', async (x, attributes, more, geographic, doubted) => {
    const { grid: placed, said } = await read(plane(x, attributes, more));
    expect([placed.geographic, said.includes('--coordinates')]).toEqual([geographic, doubted]);
  });

  test('the user may declare degrees, where they can be', async () => {
    expect((await read(plane([7.25, 7.5]), { coordinates: 'degrees' })).grid.geographic).toBe(true);
    await expect(read(plane([7000, 8000]), { coordinates: 'degrees' })).rejects.toThrow(
      'cannot be',
    );
  });

  test('a nest that follows a storm is refused', async () => {
    const nest = file(
      'a',
      { Time: 2, y: 1, x: 2 },
      {
        XLONG: ['Time y x', [1, 2, 3, 4], EAST],
        XLAT: ['Time y x', [5, 5, 5, 5], NORTH],
        v: ['Time y x'],
      },
    );
    await expect(read(nest)).rejects.toThrow('its grid moves');
  });

  const gauges = (name, day, ids, lons) =>
    file(
      name,
      { time: 1, station: ids.length },
      {
        time: ['time', [day], DAYS],
        lon: ['station', lons, EAST],
        lat: ['station', lons, NORTH],
        v: ['time station', lons],
      },
      { labels: (dimension) => (dimension === 'station' ? ids : undefined) },
    );

  test('one name at two places is two stations, and one that has moved a little is one', async () => {
    const { stations, values, said } = await read([
      gauges('a.nc', 0, ['Ash', 'Elm'], [1, 2]),
      gauges('b.nc', 1, ['Elm', 'Ash'], [2.03125, 8]),
    ]);
    expect([stations.ids, values]).toEqual([
      ['Ash (a)', 'Elm', 'Ash (b)'],
      [1, 2, NaN, NaN, 2.03125, 8],
    ]);
    expect(said).toContain('"Ash" at different places');
  });

  test('an indexed ragged file is lined up by time', async () => {
    const ragged = file(
      'a',
      { obs: 4, site: 2 },
      {
        lon: ['site', [1, 2], EAST],
        lat: ['site', [1, 2], NORTH],
        which: ['obs', [1, 0, 1, 1], { instance_dimension: 'site' }],
        time: ['obs', [1, 1, 0, 1], DAYS],
        flow: ['obs', Int16Array.of(2, 4, 6, 8), { scale_factor: '0.5' }],
      },
    );
    expect(await read(ragged)).toMatchObject({
      times: ['2001-01-01', '2001-01-02'],
      values: [NaN, 3, 2, 1],
      said: expect.stringContaining('come twice'),
    });
  });
});

test.each([
  ['m s**-1', 'metres per second', true],
  ['kg m-2 s-1', 'kg/m^2/s', true],
  ['kg/(m2 s)', 'mm s-1', true],
  ['µg/m³', 'ug m-3', true],
  ['degC', 'degrees_Celsius', true],
  ['mm/day', 'mm d-1', true],
  ['mm/day', 'mm/hr', false],
  ['K', '°C', false],
  ['m', 'mm', false],
  ['0.1 mm', 'mm', false],
])('"%s" and "%s"', (a, b, same) => expect(sameUnits(a, b)).toBe(same));

describe('running totals', () => {
  const amounts = Array.from({ length: 3 * 240 }, (_, i) =>
    Math.max(0, Math.round(9 * Math.sin(i * i))),
  );
  const hourly = (values) => ({
    times: Array.from({ length: 240 }, (_, t) =>
      new Date(36e5 * (t + 1)).toISOString().slice(0, 16).replace('T', ' '),
    ),
    fields: { width: 3, height: 1, count: 240, values: Float32Array.from(values) },
  });
  const totalsOf = (values, length) =>
    values.map((_, i) =>
      values
        .filter(
          (__, k) =>
            k % 3 === i % 3 && k <= i && Math.floor(k / 3 / length) === Math.floor(i / 3 / length),
        )
        .reduce((a, b) => a + b),
    );

  test('are told from amounts', () => {
    expect(adviceOnTotals(hourly(amounts), {})).toBeUndefined();
    expect(adviceOnTotals(hourly(totalsOf(amounts, 24)), {}).message).toContain('start again');
    expect(adviceOnTotals(hourly(totalsOf(amounts, 240)), {}).message).toContain(
      'through the record',
    );
  });

  test('give the amounts back, also where a downpour hides the day’s fresh start', () => {
    const stormy = amounts.map((amount, i) => (Math.floor(i / 3) === 48 ? 500 : amount));
    const [daily, whole] = [24, 240].map((length) => hourly(totalsOf(stormy, length)));
    for (const data of [daily, whole]) takeDifferences(data.fields, totalsIn(data));
    expect([...daily.fields.values]).toEqual(stormy);
    expect([...whole.fields.values]).toEqual([NaN, NaN, NaN, ...stormy.slice(3)]);
  });
});
