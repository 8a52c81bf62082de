import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { lacksShared, SHARED } from '../testing/needs';
import { summariseValues } from './dataset';
import { sourceOf } from './fixtures/sources';
import { readDatasets } from './read';

const present = !lacksShared();
const TRUTH = present ? JSON.parse(readFileSync(`${SHARED}/truth.json`, 'utf8')) : {};

const read = (name, options) =>
  readDatasets(
    [name, TRUTH[name].sites_file ?? []]
      .flat()
      .map((file) => sourceOf(file, readFileSync(`${SHARED}/${file}`))),
    options,
  );

describe.skipIf(!present)(
  'real files give what netCDF4, rasterio or pandas read, to a relative 1e-6',
  () => {
    test.each(Object.entries(TRUTH).filter(([, { format }]) => format !== 'GRIB'))(
      '%s',
      async (name, truth) => {
        const { variable } = truth;
        const first = await read(name, { variable });
        // The reference figures cover every level and version.
        const parts = [];
        for (const { dimension, values } of first.choices) {
          for (const value of values.filter((candidate) => candidate !== 'merged'))
            parts.push(await read(name, { variable, select: { [dimension]: value } }));
        }
        const values =
          parts.length > 0
            ? Float32Array.from(parts.flatMap(({ fields }) => [...fields.values]))
            : first.fields.values;
        const summary = summariseValues([{ values }]);
        expect([values.length, summary.missing]).toEqual([
          truth.shape.reduce((a, b) => a * b),
          truth.missing,
        ]);
        for (const key of ['min', 'max', 'mean']) {
          if (truth[key] === null) expect(summary[key]).toBeNaN();
          else
            expect(Math.abs(summary[key] - truth[key])).toBeLessThanOrEqual(
              1e-6 * Math.abs(truth[key]),
            );
        }
        if (truth.time?.first)
          expect(truth.time.first.replace('T', ' ')).toContain(first.times[0].replace('step ', ''));
        if (first.stations)
          expect([first.stations.x[0], first.stations.y[0]]).toEqual([
            expect.closeTo(truth.lon.first, 4),
            expect.closeTo(truth.lat.first, 4),
          ]);
      },
    );

    test('three encodings of one record agree value for value', async () => {
      const { fields } = await read('grids/era5_tp_telangana_hourly.nc');
      for (const name of [
        'grids/era5_tp_telangana_lon_lat_time.nc',
        'grids/era5_tp_telangana.zarr.zip',
      ]) {
        const other = (await read(name)).fields.values;
        expect(fields.values.findIndex((value, i) => value !== other[i])).toBe(-1);
      }
    });
  },
);
