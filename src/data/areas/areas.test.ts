import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { gzipSync, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { Random } from '../../math/random';
import { sitesInArea } from '../../regions/areas';
import { altered, truncated } from '../../testing/damaged-copies';
import { sourceOf } from '../fixtures/sources';
import { Refusal } from '../refusal';
import expected from './fixtures/expected.json';
import {
  britishGrid,
  GLOBE,
  gridOf,
  lonLatOf,
  misplaced,
  numbersIn,
  WALES,
} from './fixtures/layouts';
import { boundsOf, covers, ringAround } from './geometry';
import { readArea } from './read';
import { areaSchema } from './schema';
import { isAreaFile } from './sniff';
import { conversion, DEGREES, referenceOf } from './systems';

const bytesOf = (name) => readFileSync(`src/data/areas/fixtures/${name}`);
const fixture = (name) => sourceOf(name, bytesOf(name));
const json = (value) => sourceOf('area.geojson', JSON.stringify(value));
const feature = (geometry, properties = null) => ({ type: 'Feature', geometry, properties });
const collection = (...features) => ({ type: 'FeatureCollection', features });
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const { upper, lower, inDegrees, onPlane } = expected;
const BOTH = collection(
  feature(upper, { id: 7, Name: 'Upper' }),
  feature(lower, { Name: 'Lower' }),
);
const POINT = { type: 'Point', coordinates: [-3, 52] };
const PARTS = unzipSync(bytesOf('british.zip'));
const SHAPES = PARTS['export/catchments.shp'];
const BARE = sourceOf('catchments.shp', SHAPES);

/** Within 0.1% of the weight, and 0.5% of the size, that GEOS finds. */
async function expectArea(source, layout, { weights, size }, name) {
  const read = await readArea(source, layout, name);
  const found = sitesInArea(layout, read.area);
  expect(misplaced(found, numbersIn(weights))).toBeLessThan(1e-3);
  expect(Math.abs(found.size / size - 1)).toBeLessThan(5e-3);
  expect(areaSchema.parse(JSON.parse(JSON.stringify(read.area)))).toEqual(read.area);
  return read;
}

describe('GeoJSON', () => {
  const raised = polygon(
    ...upper.coordinates.map((ring) => ring.map((at) => [...at, 310]).reverse()),
  );
  test.each([
    ['a geometry', json(upper), 'upper'],
    ['heights, wound the other way', json(feature(raised)), 'upper'],
    ['a byte order mark', sourceOf('a.json', `\uFEFF${JSON.stringify(upper)}`), 'upper'],
    ['gzip', sourceOf('a.json.gz', gzipSync(strToU8(JSON.stringify(upper)))), 'upper'],
    [
      'a MultiPolygon',
      json({ type: 'MultiPolygon', coordinates: [upper.coordinates, lower.coordinates] }),
      'both',
    ],
    [
      'a GeometryCollection',
      json({ type: 'GeometryCollection', geometries: [POINT, upper, lower] }),
      'both',
    ],
    [
      'CRS84',
      json({
        ...BOTH,
        crs: { type: 'name', properties: { name: 'urn:ogc:def:crs:OGC:1.3:CRS84' } },
      }),
      'both',
    ],
  ])(
    'reads %s',
    async (_, source, shape) => void (await expectArea(source, WALES, inDegrees[shape])),
  );

  test('overlapping features count once, and one can be chosen', async () => {
    const mixed = json(collection(...BOTH.features, feature(POINT), feature(null)));
    expect((await expectArea(mixed, WALES, inDegrees.both)).notes).toEqual([
      'The area is the union of 2 features ("Upper", "Lower"); one can be chosen by name or number (--feature).',
      'Features without polygons are left out: 2 of 4.',
    ]);
    for (const wanted of ['lower', '2'])
      expect(await expectArea(mixed, WALES, inDegrees.lower, wanted)).toMatchObject({
        area: { name: 'Lower' },
        notes: [],
      });
    await expect(readArea(mixed, WALES, 'Wye')).rejects.toThrow(
      'There is no feature "Wye", so give a number from 1 to 4, or a name among "Upper", "Lower" (--feature).',
    );
    await expect(readArea(mixed, WALES, '3')).rejects.toThrow('"3" has no polygons');
  });

  test.each([
    [
      'jumps the date line',
      [
        [175, 0],
        [-175, 0],
        [-175, 10],
        [175, 10],
      ],
      1,
    ],
    [
      'steps over it',
      [
        [175, 0],
        [180, 0],
        [-180, 0],
        [-175, 0],
        [-175, 10],
        [-180, 10],
        [180, 10],
        [175, 10],
      ],
      1,
    ],
    [
      'jumps from 360 to 0',
      [
        [355, 0],
        [15, 0],
        [15, 10],
        [355, 10],
      ],
      2,
    ],
    ['is a band around the globe', ringAround([-180, 0, 180, 10]), 36],
    ['circles a pole', [-150, -90, -30, 30, 90, 150].map((lon) => [lon, -70]), 72],
  ])('a ring that %s has its cells', async (_, ring, count) => {
    const { area } = await readArea(json(polygon(ring)), GLOBE);
    expect(sitesInArea(GLOBE, area).sites).toHaveLength(count);
  });

  test.each([
    [json(POINT), 'points or lines do not enclose'],
    [
      json(
        polygon([
          [0, 0],
          [1, 1],
          [2, 2],
        ]),
      ),
      'enclose nothing',
    ],
    [
      json(
        polygon([
          [1, 1],
          [1, 1],
          [1, 1],
        ]),
      ),
      'enclose nothing',
    ],
    [
      json(
        polygon([
          [0, 0],
          [1, '1'],
          [2, 0],
        ]),
      ),
      'not two numbers',
    ],
    [json(polygon(ringAround([-35, 140, -30, 145]))), 'may be swapped'],
    [json({ type: 'Topology' }), 'TopoJSON'],
    [json({ format: 'tailmap-estimator' }), 'not GeoJSON'],
    [sourceOf('a.json', '{"type": "Poly'), 'cut short'],
    [sourceOf('a.kml', '<kml/>'), 'neither GeoJSON nor a shapefile'],
    [BARE, 'with its .prj file'],
  ])('refuses what is no area: %#', async (source, reason) => {
    await expect(readArea(source, WALES)).rejects.toThrow(
      new RegExp(`${reason}.* \\(--area\\)\\.$`),
    );
  });
});

describe('shapefiles', () => {
  test('the British National Grid is brought to degrees, from a folder among litter', async () => {
    await expectArea(fixture('british.zip'), WALES, inDegrees.both);
    await expectArea(fixture('british.zip'), WALES, inDegrees.upper, 'dŵr uchaf');
    await expectArea(fixture('british.zip'), WALES, inDegrees.lower, '54002');
    await expectArea(
      fixture('british.zip'),
      britishGrid({ lonLat: lonLatOf(expected.planeCentres) }),
      onPlane,
    );
  });

  test('layers keep their own projections and encodings', async () => {
    await expectArea(fixture('layers.zip'), WALES, inDegrees.both);
    const { area } = await expectArea(fixture('layers.zip'), WALES, inDegrees.upper, 'upper');
    expect(area.name).toBe('Rivière');
  });

  test('metres become the km of planar data, with or without a .prj', async () => {
    for (const [source, layout] of [
      [fixture('british.zip'), britishGrid()],
      [BARE, britishGrid()],
      [BARE, britishGrid({ unit: 'units' })],
    ]) {
      const { area, notes } = await expectArea(source, layout, onPlane);
      expect(area.degrees).toBe(false);
      expect(notes.at(-1)).toContain('own x and y, but in m where they are in km');
    }
  });

  test('a .shp finds the files beside it', async () => {
    const beside = (name) => PARTS[`export/${name}`] && sourceOf(name, PARTS[`export/${name}`]);
    await expectArea({ ...BARE, beside }, WALES, inDegrees.lower, 'Lower');
  });

  test('a damaged one is read or refused', async () => {
    await fc.assert(
      fc.asyncProperty(fc.oneof(altered(SHAPES), truncated(SHAPES)), async (bytes) => {
        await readArea(sourceOf('a.shp', bytes), britishGrid()).then(
          ({ area }) => areaSchema.parse(area),
          (error) => expect(error).toBeInstanceOf(Refusal),
        );
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('projections', () => {
  test.each(Object.entries(expected.systems))(
    'EPSG:%s is within 10 m of PROJ, by .prj and by code',
    async (code, { prj, at, place }) => {
      // The table of codes lacks the oblique Mercator of Switzerland.
      for (const text of code === '2056' ? [prj] : [prj, `urn:ogc:def:crs:EPSG::${code}`]) {
        const [lon, lat] = (await conversion(await referenceOf(text), DEGREES))(at);
        expect(111e3 * Math.hypot(lon - place[0], lat - place[1]), text).toBeLessThan(10);
      }
    },
  );

  test('degrees are projected for a grid that has only its projection', async () => {
    const projection = { cf: { crs_wkt: expected.systems[27700].prj } };
    await expectArea(json(BOTH), britishGrid({ projection }), onPlane);
    await expect(readArea(json(BOTH), britishGrid())).rejects.toThrow('which the data do not have');
  });

  test('and rotated for a rotated pole', async () => {
    const cf = { grid_north_pole_longitude: [-162], grid_north_pole_latitude: [39.25] };
    const layout = gridOf([-20, -5], 1, [20, 20], {
      geographic: false,
      unit: 'degrees',
      projection: { cf },
    });
    const [west, south, east, north] = boundsOf(
      (await readArea(json(lower), layout)).area.polygons,
    );
    [west, east, south, north].forEach((edge, i) =>
      expect(edge).toBeCloseTo(expected.rotatedBounds[i], 3),
    );
  });
});

describe('a detailed outline', () => {
  const random = new Random(1, 'coast');
  const waves = Array.from({ length: 40 }, (_, k) => [
    Math.round(2 * 1.22 ** k),
    7 * random.uniform(),
  ]);
  const coast = Array.from({ length: 100_000 }, (_, i) => {
    const angle = (2 * Math.PI * i) / 100_000;
    const reach = waves.reduce(
      (sum, [n, phase]) => sum + (0.15 * Math.sin(n * angle + phase)) / n,
      1,
    );
    return [10 + reach * Math.cos(angle), 50 + reach * Math.sin(angle)];
  });

  test('shrinks to a short link, and moves under 0.5% of the weight on 10,000 cells', async () => {
    const layout = gridOf([8.5, 48.5], 0.03, [100, 100]);
    const { area, notes } = await readArea(json(polygon(coast)), layout);
    expect(JSON.stringify(area).length).toBeLessThan(8000);
    expect(notes).toEqual([]);
    const exact = sitesInArea(layout, { polygons: [[coast]], degrees: true });
    const all = new Array(10_000).fill(0);
    exact.sites.forEach((site, i) => (all[site] = exact.weights[i]));
    expect(misplaced(sitesInArea(layout, area), all)).toBeLessThan(5e-3);
  });

  test('keeps stations on their side of it', async () => {
    const points = coast
      .filter((_, i) => i % 2000 === 0)
      .map(([x, y], i) => [
        10 + (x - 10) * (i % 2 ? 0.999 : 1.001),
        50 + (y - 50) * (i % 2 ? 0.999 : 1.001),
      ]);
    const [x, y] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
    const layout = { stations: { ids: points.map(String), x, y, geographic: true, unit: 'km' } };
    const { area } = await readArea(json(polygon(coast)), layout);
    expect(sitesInArea(layout, area).sites).toEqual(
      [...points.keys()].filter((i) => covers([[coast]], points[i])),
    );
  });

  test('made of thousands of neighbours loses the borders between them', async () => {
    const tiles = Array.from({ length: 2500 }, (_, k) => {
      const [i, j] = [k % 50, Math.floor(k / 50)];
      return feature(polygon(ringAround([i / 5, j / 5, (i + 1) / 5, (j + 1) / 5])));
    });
    const { polygons } = (await readArea(json(collection(...tiles)), GLOBE)).area;
    expect(polygons).toHaveLength(1);
    expect(polygons[0]).toHaveLength(1);
    expect(boundsOf(polygons)).toEqual([0, 0, 10, 10]);
  });
});

test.each([
  ['a zipped shapefile', bytesOf('british.zip'), true],
  ['zipped layers', bytesOf('layers.zip'), true],
  ['a .shp', SHAPES, true],
  ['GeoJSON', `\uFEFF ${JSON.stringify(BOTH)}`, true],
  [
    'long GeoJSON with sorted keys',
    `{"coordinates":[[${'[1,2],'.repeat(3e5)}[1,2]]],"type":"Polygon"}`,
    true,
  ],
  ['points', JSON.stringify(POINT), false],
  ['data zipped with a shapefile', zipSync({ ...PARTS, 'rain.csv': strToU8('1,2') }), false],
  ['a damaged zip', bytesOf('british.zip').subarray(0, 500), false],
  ['Tailmap’s own JSON', JSON.stringify({ format: 'tailmap-estimator', upper }), false],
  ['an analysis', readFileSync('src/sharing/fixtures/v3.tailmap'), false],
  ['a table', 'date,rain\n2001-01-01,3', false],
])('%s is told from its content', async (_, content, isArea) => {
  expect(await isAreaFile(new File([content], 'dropped'))).toBe(isArea);
});

test('a link cannot hold a huge area, or one off the globe', () => {
  const accepts = (ring, degrees) => areaSchema.safeParse({ polygons: [[ring]], degrees }).success;
  const far = ringAround([0, 0, 1e9, 1]);
  expect([accepts(far, false), accepts(far, true)]).toEqual([true, false]);
  expect(accepts(new Array(5001).fill([0, 0]), false)).toBe(false);
});
