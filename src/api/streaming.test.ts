/** Data that go through a store, maps in strips, and maps that resume, against the same in one array and one go. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { wholeFields } from '../data/dataset';
import { cropFields, fieldAt, takeSites } from '../data/fields';
import { writeNetcdf } from '../data/formats/write-netcdf';
import { plainGrid } from '../data/grid';
import { sourceOfBytes } from '../data/source';
import { inlineJob } from '../jobs/executor';
import { emptyCache } from '../neural/mapping/cache';
import { mapDataset } from '../neural/mapping/map';
import { nodeWeights } from '../node/weights';
import { DEFAULT_SETTINGS, periodOf } from '../results/settings';
import { benchmarkDataset } from '../studies/benchmark/data';
import { openData } from './data';

/** Sends everything to files in memory. Those in `files` outlast the job. */
function spilling(files, slab = 20_000) {
  function open(name, size) {
    const file = files?.get(name) ?? { bytes: new Uint8Array(size), done: 0 };
    files?.set(name, file);
    return {
      read: (at, into) => into.set(file.bytes.subarray(at, at + into.length)),
      write: (at, bytes) => file.bytes.set(bytes, at),
      progress: files && { done: file.done, note: (done) => (file.done = done) },
    };
  }
  return { ...inlineJob(), spill: { above: 0, slab, open } };
}

function counted(sources) {
  const count = { bytes: 0, size: sources.reduce((sum, { size }) => sum + size, 0) };
  const reading = (source) => (offset, length) => (
    (count.bytes += length),
    source.read(offset, length)
  );
  return [sources.map((source) => ({ ...source, read: reading(source) })), count];
}

const { fields: FIELDS } = benchmarkDataset({ width: 70, height: 35, count: 150 });
FIELDS.values.forEach((_, i) => i % 97 === 0 && (FIELDS.values[i] = NaN));

/** One file for each 50 weeks. */
const YEARS = [2, 0, 1].map((year) => {
  const time = {
    name: 'time',
    attributes: { units: 'days since 2000-01-01' },
    values: new Float64Array(50).map((_, t) => 7 * (50 * year + t)),
  };
  const values = FIELDS.values.subarray(year * 50 * 2450, (year + 1) * 50 * 2450);
  const variables = [
    { name: 'u', attributes: {}, values },
    { name: 'v', attributes: {}, values: values.map((value) => 2 - value) },
  ];
  return sourceOfBytes(
    `year ${year}`,
    writeNetcdf({ attributes: {}, grid: plainGrid(FIELDS, 10, 'km'), time, variables }),
  );
});

function expectSameValues(fields, expected) {
  const { values, ...shape } = wholeFields(fields);
  expect(expected).toMatchObject(shape);
  expect(values.findIndex((value, i) => !Object.is(value, expected.values[i]))).toBe(-1);
}

test.each([
  {},
  { speed: ['u', 'v'], box: [100, 50, 650, 340], months: [1, 2, 3, 11] },
  { deseasonalise: true, detrend: true, lowerTail: true },
  { differences: true, coarsen: 2, seasonalRanks: true, thin: 2 },
  { blockMaxima: 'month', from: '2000-05' },
])('data that are read with %j are the same through a store', async (options) => {
  const { dataset: expected, advice } = await openData(YEARS, options, inlineJob());
  for (const job of [spilling(), spilling(new Map(), 1e6)]) {
    const data = await openData(YEARS, options, job);
    expect('values' in data.dataset.fields).toBe(false);
    expect([{ ...data.dataset, fields: 0 }, data.advice]).toEqual([
      { ...expected, fields: 0 },
      advice,
    ]);
    expectSameValues(data.dataset.fields, expected.fields);
  }
});

test('a store gives any field, period, site or box, also one that goes round the globe', async () => {
  const { dataset } = await openData(YEARS, {}, spilling());
  const period = periodOf(dataset, { steps: [11, 60] }).fields;
  const box = { x: -3, y: 30, width: 40, height: 4 };
  expect(fieldAt(period, 5)).toEqual(fieldAt(FIELDS, 15));
  expect(takeSites(dataset.fields, [2449, 33])).toEqual(takeSites(FIELDS, [2449, 33]));
  expect(cropFields(dataset.fields, box)).toEqual(cropFields(FIELDS, box));
  expect(cropFields(FIELDS, box).values[2]).toBe(FIELDS.values[30 * 70 + 69]);
});

test.each(['daily', 'ragged'])(
  '%s chunks are not read over and over, however small the slabs',
  async (variable) => {
    const bytesRead = async (job) => {
      const [sources, count] = counted([
        sourceOfBytes('file', readFileSync('src/data/fixtures/chunks.nc')),
      ]);
      await openData(sources, { variable }, job);
      return count.bytes;
    };
    expect(await bytesRead(spilling(undefined, 4000))).toBeLessThan(
      1.2 * (await bytesRead(inlineJob())),
    );
  },
);

test('each file of a year is read once, a part reads only its rows, and reading goes on from where it stopped', async () => {
  const [files, [sources, count]] = [new Map(), counted(YEARS)];
  const stopping = {
    ...spilling(files),
    checkpoint: async ({ done }) => expect(done).toBeLessThan(0.6),
  };
  await expect(openData(sources, {}, stopping)).rejects.toThrow();
  expectSameValues((await openData(sources, {}, spilling(files))).dataset.fields, FIELDS);
  // The other variable is half of each file.
  expect(count.bytes / count.size).toBeLessThan(0.8);
  expect(count.bytes / count.size).toBeGreaterThan(0.5);

  const { dataset } = await openData(YEARS, {}, inlineJob(), { index: 2, count: 5, window: 8 });
  expect(dataset.part.area).toEqual({ x: 0, y: 4, width: 70, height: 7 });
  expect(dataset.fields).toEqual(cropFields(FIELDS, { x: 0, y: 3, width: 70, height: 15 }));
});

const SETTINGS = { ...DEFAULT_SETTINGS, window: 8 };
const DATASET = benchmarkDataset({ width: 44, height: 40, count: 60 });

test('a map in the narrowest strips is the same, and holds far fewer blocks', async () => {
  const networks = await nodeWeights.grid(SETTINGS);
  async function mapWithin(room) {
    const cache = emptyCache(DATASET.fields, 4);
    let held = 0;
    const onTile = () => (held = Math.max(held, cache.ranks.size));
    const map = await mapDataset(DATASET, SETTINGS, networks, { cache, room, keep: false, onTile });
    expect([cache.ranks.size, cache.sums.size]).toEqual([0, 0]);
    return { map, held };
  }
  const [wide, narrow] = [await mapWithin(1e9), await mapWithin(0)];
  expect(narrow.map).toEqual(wide.map);
  expect(narrow.held).toBeLessThan(0.8 * wide.held);
});

test('an interrupted map makes only the tiles that its journal lacks', async () => {
  const [networks, entries] = [await nodeWeights.grid(SETTINGS), []];
  const journal = { earlier: () => [...entries], add: (entry) => entries.push(entry) };
  const checkpoint = async () => expect(entries.length).toBeLessThan(3);
  await expect(mapDataset(DATASET, SETTINGS, networks, { journal, checkpoint })).rejects.toThrow();
  expect(await mapDataset(DATASET, SETTINGS, networks, { journal })).toEqual(
    await mapDataset(DATASET, SETTINGS, networks),
  );
  expect(entries).toHaveLength(4);
});
