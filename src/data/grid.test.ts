import { expect, test } from 'vitest';
import { arrangeLongitudes } from './cf/arrange';
import { cellSizeIn, nearestCell } from './grid';

test.each([
  ['global from 0', [0, 90, 180, 270], [-180, -90, 0, 90], [2, 3, 0, 1], true],
  ['global with 0 and 360', [0, 90, 180, 270, 360], [-180, -90, 0, 90], [2, 3, 0, 1, -1], true],
  ['western, as 0–360', [280, 281, 282], [-80, -79, -78], [0, 1, 2], false],
  ['across the date line', [179, -180, -179], [179, 180, 181], [0, 1, 2], false],
  ['descending', [12, 11, 10], [10, 11, 12], [2, 1, 0], false],
])('longitudes: %s', (_, values, centres, places, wraps) => {
  const axis = arrangeLongitudes('lon', values, () => true);
  expect([[...axis.centres], [...axis.places], axis.wraps]).toEqual([centres, places, wraps]);
});

const grid = {
  x: Float64Array.of(-80, -79, -78),
  y: Float64Array.of(59, 60, 61),
  geographic: true,
  unit: 'km',
  wraps: false,
};

test('a degree at 60° N is 111.2 km tall and half as wide', () => {
  const { east, north } = cellSizeIn(grid, { x: 0, y: 0, width: 3, height: 3 });
  expect(north).toBeCloseTo(111.195, 3);
  expect(east).toBeCloseTo(north / 2, 9);
});

test('the nearest cell is found in either longitude convention', () => {
  expect([nearestCell(grid, -78.2, 60.1), nearestCell(grid, 281.8, 60.1)]).toEqual([5, 5]);
});
