import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { deflateSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sourceByAddress } from '../../library/host';
import { cube } from '../fixtures/cube';
import { sourceOf } from '../fixtures/sources';
import { readDatasets } from '../read';

const json = (value) => strToU8(JSON.stringify(value));
const bytesOf = (array) => new Uint8Array(array.buffer);
const BYTES = { name: 'bytes', configuration: { endian: 'little' } };
const node = (shape, dimensions, more) => ({
  zarr_format: 3,
  node_type: 'array',
  shape,
  data_type: 'float32',
  chunk_grid: { name: 'regular', configuration: { chunk_shape: shape } },
  chunk_key_encoding: { name: 'default' },
  fill_value: '0x7fc00000',
  codecs: [BYTES],
  attributes: {},
  dimension_names: dimensions,
  ...more,
});

/** By the specification: `steps` fields in one shard, with its index last, and the last field absent. */
function sharded(steps) {
  const values = Float32Array.from({ length: 8 * steps }, (_, i) => i);
  const index = BigUint64Array.from({ length: 2 * steps }, (_, i) => BigInt(i % 2 ? 32 : 16 * i));
  index.fill(2n ** 64n - 1n, -2);
  const configuration = { chunk_shape: [1, 2, 4], codecs: [BYTES], index_codecs: [BYTES] };
  const v = node([steps, 2, 4], ['time', 'y', 'x'], {
    codecs: [{ name: 'sharding_indexed', configuration }],
  });
  const root = {
    zarr_format: 3,
    node_type: 'group',
    consolidated_metadata: { kind: 'inline', metadata: { v } },
  };
  const files = {
    'zarr.json': json(root),
    'v/zarr.json': json(v),
    'v/c/0/0/0': Buffer.concat([bytesOf(values), bytesOf(index)]),
  };
  return { files, values: [...values.fill(NaN, -8)] };
}

const readZipped = (files) => readDatasets([sourceOf('file', zipSync(files))]);

test('a deflated shard is unpacked once, however many chunks it has', async () => {
  const { files, values } = sharded(2000);
  const archive = sourceOf('file', zipSync(files));
  let bytesRead = 0;
  const read = (at, length) => {
    const bytes = archive.read(at, length);
    bytesRead += bytes.length;
    return bytes;
  };
  expect([...(await readDatasets([{ ...archive, read }])).fields.values]).toEqual(values);
  expect(bytesRead).toBeLessThan(6 * archive.size);
});

test('text of fixed length names the stations', async () => {
  const text = { name: 'fixed_length_utf32', configuration: { length_bytes: 8 } };
  const { stations } = await readZipped({
    'v/zarr.json': json(node([2, 2], ['time', 'station'])),
    'v/c/0/0': bytesOf(Float32Array.of(1, 2, 3, 4)),
    'station/zarr.json': json(node([2], ['station'], { data_type: text, fill_value: '' })),
    'station/c/0': bytesOf(Uint32Array.of(97, 0, 246, 98)),
  });
  expect(stations.ids).toEqual(['a', 'öb']);
});

test.each([
  [[BYTES], new Uint8Array(36), 'larger than its shape'],
  [[BYTES], new Uint8Array(1e6), 'larger than its shape'],
  [[BYTES], new Uint8Array(28), 'smaller than its shape'],
  [[BYTES, { name: 'numcodecs.zlib' }], deflateSync(new Uint8Array(1e7)), 'larger than its shape'],
  [[BYTES, { name: 'numcodecs.lzma' }], new Uint8Array(32), 'encoded with lzma'],
])('a bad chunk is refused: %#', async (codecs, chunk, reason) => {
  const files = {
    'zarr.json': json(node([1, 2, 4], ['time', 'y', 'x'], { codecs })),
    'c/0/0/0': chunk,
  };
  await expect(readZipped(files)).rejects.toThrow(reason);
});

test.each([
  [[1e4, 1e3, 1e3], 'more than 1 GB each'],
  [[1, 1, 1], 'too many and too small'],
  [[0, 1, 1], 'metadata are damaged'],
])('chunks of the shape %j are refused', async (shape, reason) => {
  const grid = { chunk_grid: { name: 'regular', configuration: { chunk_shape: shape } } };
  await expect(
    readZipped({ 'zarr.json': json(node([100, 100, 100], ['time', 'y', 'x'], grid)) }),
  ).rejects.toThrow(reason);
});

describe('by address', () => {
  const OLD = unzipSync(readFileSync('src/data/fixtures/cube.zarr.zip'));
  const without = (key) =>
    Object.fromEntries(Object.entries(OLD).filter(([name]) => !name.endsWith(key)));

  async function serve(files, { ranges = true, status = () => undefined } = {}) {
    const asked = [];
    const server = createServer(({ url, method, headers }, response) => {
      asked.push(`${method} ${url} ${headers.range ?? ''}`.trim());
      const bytes = files[url.slice(1).split('?')[0]];
      const range = ranges && /(\d+)-(\d+)/.exec(headers.range ?? '');
      const code = status(url) ?? (bytes ? (range ? 206 : 200) : 404);
      const body =
        code === 206
          ? bytes.subarray(Number(range[1]), Number(range[2]) + 1)
          : code === 200
            ? bytes
            : '';
      response.writeHead(code, { 'content-length': body.length }).end(body);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close().closeAllConnections());
    const read = async (path, options) =>
      readDatasets(
        [await sourceByAddress(`http://127.0.0.1:${server.address().port}/${path}`)],
        options,
      );
    return { asked, read };
  }

  test('only the chunks of the selection are fetched, each with the query', async () => {
    const { asked, read } = await serve(OLD);
    const { fields } = await read('cube.zarr?key=1', {
      box: [11.4, 50.2, 12, 51],
      from: '2001-03',
    });
    expect([...fields.values]).toEqual(cube([2], [1], [3]));
    expect(asked.filter((line) => line.includes('/v/'))).toEqual(['GET /cube.zarr/v/1.1.1?key=1']);
  });

  test.each([true, false])(
    'a shard is read from a server whose ranges work: %s',
    async (ranges) => {
      const { files, values } = sharded(20);
      const named = Object.entries(files).map(([key, bytes]) => [`any-name/${key}`, bytes]);
      const { asked, read } = await serve(Object.fromEntries(named), { ranges });
      expect([...(await read('any-name')).fields.values]).toEqual(values);
      expect(asked.filter((line) => line.startsWith('GET /any-name/v/c')).length).toBe(
        ranges ? 20 : 1,
      );
    },
  );

  test('an absent chunk is missing, a passing failure is tried again, and a lasting one is refused', async () => {
    let failures = 1;
    const passing = (url) => (url.endsWith('0.0.0') && failures-- > 0 ? 503 : undefined);
    const { fields } = await (
      await serve(without('v/1.1.1'), { status: passing })
    ).read('cube.zarr/');
    expect([...fields.values]).toEqual(cube().with(-1, NaN));
    const { read } = await serve(OLD, { status: (url) => (url.includes('/v/') ? 403 : undefined) });
    await expect(read('cube.zarr')).rejects.toThrow('error 403');
  });

  test('a store without consolidated metadata is named, and a plain file is opened', async () => {
    const { read } = await serve({
      ...without('.zmetadata'),
      'a.zarr': readFileSync('src/data/fixtures/cube.tif'),
    });
    await expect(read('cube.zarr')).rejects.toThrow('without consolidated metadata');
    await expect(read('other.zarr')).rejects.toThrow('error 404');
    expect([...(await read('a.zarr')).fields.values]).toEqual(cube());
  });
});
