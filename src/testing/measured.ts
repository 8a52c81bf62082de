/** Small data sets, for tests of answers in the data's units. */
import { dataFrom, type Data } from '../api/data';
import type { Fields } from '../data/fields';
import { plainGrid } from '../data/grid';
import type { DataOptions } from '../data/options';

export const daysFrom = (year: number, count: number): string[] =>
  Array.from({ length: count }, (_, t) =>
    new Date(Date.UTC(year, 0, 1 + t)).toISOString().slice(0, 10),
  );

/** `times` are steps by default. */
export function gridData(
  fields: Fields,
  times: string[] = Array.from({ length: fields.count }, (_, t) => `step ${t + 1}`),
  preparation: DataOptions = {},
): Data {
  const variable = { name: 'rain', label: 'rain', units: 'mm' };
  return dataFrom(
    {
      name: 'test',
      variable,
      variables: [variable],
      notes: [],
      times,
      grid: plainGrid(fields, 10, 'km'),
      fields,
    },
    preparation,
  );
}

export const seriesData = (series: number[], times?: string[], preparation?: DataOptions): Data =>
  gridData(
    { width: 1, height: 1, count: series.length, values: Float32Array.from(series) },
    times,
    preparation,
  );
