import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { theKernel } from '../../kernels/kernel';
import { readDatasets } from '../read';
import { sourceOfBytes } from '../source';

const BYTES = readFileSync('src/data/fixtures/chunks.nc');
const expectedAt = (i) =>
  (7 * Math.floor(i / (29 * 37)) + 3 * (Math.floor(i / 37) % 29) + (i % 37)) % 120;

test.each([
  ['daily', 70],
  ['ragged', 60],
  ['unshuffled', 4],
  ['bytes', 70],
  ['big_endian', 0],
  ['checked', 0],
  ['unfinished', 0],
])('%s has netCDF-C’s values, with %i chunks inflated by the kernel', async (variable, chunks) => {
  const kernel = theKernel();
  const { run } = kernel;
  const inflate = vi.fn(run.inflate);
  kernel.run = { ...run, inflate };
  const { fields } = await readDatasets([sourceOfBytes('file', BYTES)], { variable }).finally(
    () => (kernel.run = run),
  );
  const unwritten = variable === 'unfinished' ? 20 * 29 * 37 : 0;
  expect(
    fields.values.findIndex((value, i) => !Object.is(value, i < unwritten ? NaN : expectedAt(i))),
  ).toBe(-1);
  expect([fields.count, inflate.mock.calls.length]).toEqual([70, chunks]);
});

test('a damaged chunk is refused', async () => {
  const bytes = Uint8Array.from(BYTES);
  bytes[BYTES.indexOf(Uint8Array.of(0x78, 0x5e)) + 40] ^= 16;
  await expect(readDatasets([sourceOfBytes('file', bytes)], { variable: 'daily' })).rejects.toThrow(
    'damaged',
  );
});
