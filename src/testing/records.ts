/** Small dated records, for tests of their preparation. */
import type { Dataset } from '../data/dataset';
import { plainGrid } from '../data/grid';

const dates = (count: number, at: (t: number) => number): string[] =>
  Array.from({ length: count }, (_, t) => new Date(at(t)).toISOString().slice(0, 10));

export const months = (count: number): string[] => dates(count, (t) => Date.UTC(2000, t, 15));
export const days = (count: number): string[] => dates(count, (t) => Date.UTC(2001, 0, 1 + t));

export function datasetOf(
  times: string[],
  valueAt: (t: number, cell: number) => number,
  width: number = 2,
  height: number = 1,
): Dataset {
  const cells = width * height;
  const values = Float32Array.from({ length: cells * times.length }, (_, i) =>
    valueAt(Math.floor(i / cells), i % cells),
  );
  const variable = { name: 'v', label: 'v', units: 'mm' };
  return {
    ...{ name: 'record', variable, variables: [variable], times, notes: [] },
    grid: plainGrid({ width, height }, 1, 'km'),
    fields: { width, height, count: times.length, values },
  };
}
