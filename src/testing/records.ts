/** Small data sets, for tests of answers in the data's units. */
import { dataFrom } from '../api/data';
import { plainGrid } from '../data/grid';

export const daysFrom = (year, count) =>
  Array.from({ length: count }, (_, t) =>
    new Date(Date.UTC(year, 0, 1 + t)).toISOString().slice(0, 10),
  );

/** `times` are steps by default. */
export function gridData(
  fields,
  times = Array.from({ length: fields.count }, (_, t) => `step ${t + 1}`),
  preparation = {},
) {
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

export const seriesData = (series, ...rest) =>
  gridData(
    { width: 1, height: 1, count: series.length, values: Float32Array.from(series) },
    ...rest,
  );
