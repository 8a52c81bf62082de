import { expect, test } from 'vitest';
import { readPlaces } from './places';
import { sourceOfBytes } from './source';

const placesIn = (text) =>
  readPlaces(sourceOfBytes('places.csv', new TextEncoder().encode(text)), {
    geographic: true,
    unit: 'km',
  });

test.each([
  ['commas', 'name,lon,lat,elev\nA,8.5,50.25,120.5\nB,9.5,51.5,-999.9\nC,7.5,52.5,-3'],
  ['semicolons', 'name;lon;lat;elev\r\nA;8,5;50,25;120,5\r\nB;9,5;51,5;NA\r\nC;7,5;52,5;-3'],
  ['no names', 'lat,lon,elev\n50.25,8.5,120.5\n51.5,9.5,\n52.5,7.5,-3'],
])('a table of places with %s keeps its order and its covariate', async (_, text) => {
  const { x, y, covariates } = await placesIn(text);
  expect([[...x], [...y], [...covariates.elev]]).toEqual([
    [8.5, 9.5, 7.5],
    [50.25, 51.5, 52.5],
    [120.5, NaN, -3],
  ]);
});
