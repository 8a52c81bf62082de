/** Files that are cut short or altered give a result or a refusal. */
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { sourceOf } from '../fixtures/sources';
import { readDatasets } from '../read';
import { Refusal } from '../refusal';

const bytesOf = (name) => new Uint8Array(readFileSync(`src/data/fixtures/${name}`));
const attempt = (bytes) => readDatasets([sourceOf('file', bytes)]).catch((error) => error);

/** Digits are likelier than other bytes, since they change the numbers in headers of text. */
const BYTE = fc.oneof(fc.nat(255), fc.integer({ min: 48, max: 57 }));
const PLACE = fc.noBias(fc.nat(1e9));
const DAMAGE = fc.oneof(fc.record({ length: PLACE }), {
  arbitrary: fc.record({ edits: fc.array(fc.tuple(PLACE, BYTE), { minLength: 1, maxLength: 3 }) }),
  weight: 3,
});

function damaged(original, { length, edits = [] }) {
  const bytes = original.slice(0, length === undefined ? undefined : length % original.length);
  for (const [at, value] of edits) bytes[at % bytes.length] = value;
  return bytes;
}

function expectOrderly(outcome) {
  if (!(outcome instanceof Error)) return expect(outcome.fields.values.length).toBeLessThan(1e5);
  expect(outcome).toBeInstanceOf(Refusal);
  // That is what becomes of an error which no check of ours foresaw.
  return expect(outcome.message).not.toContain('of a kind not supported');
}

const RUNS = { seed: 1, numRuns: 150 };

test.each([
  ['a zip archive', () => bytesOf('downloads/bil.zip')],
  ['a Zip64 archive', () => bytesOf('downloads/zip64.zip')],
  ['a zipped store', () => bytesOf('cube.zarr.zip')],
  [
    'a tar archive',
    () => new Uint8Array(gunzipSync(bytesOf('downloads/pax.tar.gz')).subarray(0, 3584)),
  ],
  ['an .npz', () => bytesOf('downloads/stations.npz')],
  ['an .npy', () => bytesOf('cube-fortran.npy')],
  ['classic NetCDF', () => bytesOf('downloads/ids-classic.nc')],
])('%s, damaged', async (_, make) => {
  const original = make();
  const property = fc.asyncProperty(DAMAGE, async (damage) => {
    expectOrderly(await attempt(damaged(original, damage)));
  });
  await fc.assert(property, RUNS);
});

test.each([
  'cube.zarr.zip',
  ...[
    'groups.zarr.zip',
    'ids-zarr.zip',
    'ascii.zip',
    'bil.zip',
    'bil-bands.zip',
    'envi-bip.zip',
    'named.npz',
    'fortran.npz',
    'meshgrid.npz',
    'stations.npz',
  ].map((name) => `downloads/${name}`),
])('a member of %s, damaged', async (name) => {
  const members = unzipSync(bytesOf(name));
  const paths = Object.keys(members).filter(
    (path) => members[path].length > 0 && !/xml$|zmetadata$/.test(path),
  );
  const property = fc.asyncProperty(fc.constantFrom(...paths), DAMAGE, async (path, damage) => {
    expectOrderly(
      await attempt(zipSync({ ...members, [path]: damaged(members[path], damage) }, { level: 0 })),
    );
  });
  await fc.assert(property, RUNS);
});

test('gzip, damaged, is refused or loses nothing', async () => {
  const original = new Uint8Array(gzipSync(bytesOf('downloads/ids-classic.nc')));
  const { fields } = await attempt(original);
  const property = fc.asyncProperty(DAMAGE, async (damage) => {
    const outcome = await attempt(damaged(original, damage));
    expectOrderly(outcome);
    if (!(outcome instanceof Refusal)) expect(outcome.fields).toEqual(fields);
  });
  await fc.assert(property, RUNS);
});
