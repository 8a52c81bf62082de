import fc from 'fast-check';
import { Blosc, GZip, LZ4, Zlib, Zstd } from 'numcodecs';
import { expect, test } from 'vitest';
import { Random } from '../../math/random';
import { DECODERS } from './codecs';

/** Rounded values with dry spells, and a stretch repeated far away: every kind of match occurs. */
function rain(count) {
  const random = new Random(count);
  const values = Float32Array.from({ length: count }, (_, i) =>
    i % 3000 < 1200 ? 0 : random.index(40) / 10,
  );
  values.copyWithin(count >> 1, count >> 2, (count >> 2) + (count >> 3));
  return new Uint8Array(values.buffer);
}
const SAMPLES = [3, 1001, 4096, 150_003].map(rain);
const same = (a, b) => Buffer.from(a).equals(Buffer.from(b));

test.each(['blosclz', 'lz4', 'lz4hc', 'snappy', 'zlib', 'zstd'])(
  'Blosc with %s undoes the reference encoder',
  async (cname) => {
    for (const shuffle of [0, 1, 2]) {
      for (const blocksize of [0, 4096]) {
        for (const bytes of SAMPLES) {
          const chunk = await new Blosc(5, cname, shuffle, blocksize).encode(bytes);
          expect(same(DECODERS.blosc(chunk, bytes.length), bytes), `${[shuffle, blocksize]}`).toBe(
            true,
          );
        }
      }
    }
  },
);

test.each([
  ['lz4', new LZ4()],
  ['zstd', new Zstd()],
])('%s undoes the reference encoder', async (name, codec) => {
  for (const bytes of SAMPLES)
    expect(same(await DECODERS[name](await codec.encode(bytes), bytes.length), bytes)).toBe(true);
});

test.each([
  ['blosc', new Blosc()],
  ['lz4', new LZ4()],
  ['zstd', new Zstd()],
])('a %s chunk that was cut short is an error', async (name, codec) => {
  const chunk = await codec.encode(SAMPLES[2]);
  expect(() => DECODERS[name](chunk.subarray(0, chunk.length - 9), SAMPLES[2].length)).toThrow();
});

const ALL = [
  ['blosc', new Blosc(5, 'lz4')],
  ['blosc', new Blosc(5, 'blosclz')],
  ['blosc', new Blosc(5, 'snappy')],
  ['blosc', new Blosc(5, 'zlib')],
  ['blosc', new Blosc(5, 'zstd')],
  ['lz4', new LZ4()],
  ['zstd', new Zstd()],
  ['zlib', new Zlib()],
  ['gzip', new GZip()],
];
const decoding = async (name, chunk, most) => await DECODERS[name](chunk, most);

test.each(ALL)('a %s chunk may unpack to its limit and no further', async (name, codec) => {
  const bytes = SAMPLES[3];
  const chunk = await codec.encode(bytes);
  expect(same(await decoding(name, chunk, bytes.length), bytes)).toBe(true);
  await expect(decoding(name, chunk, bytes.length - 1)).rejects.toThrow('larger than its shape');
});

test('a Zstandard frame that understates its size is stopped', async () => {
  // A frame of 100 bytes by its header, whose blocks each repeat one byte 131,072 times.
  const blocks = Array.from({ length: 50_000 }, () => [2, 0, 16, 7]).flat();
  const chunk = Uint8Array.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, 100, ...blocks, 3, 0, 16, 7]);
  await expect(decoding('zstd', chunk, 100)).rejects.toThrow('larger than its shape');
});

test.each(ALL)('an altered %s chunk is an error or stays within its limit', async (name, codec) => {
  const bytes = SAMPLES[2];
  const original = await codec.encode(bytes);
  const place = fc.oneof(fc.nat(30), fc.nat(original.length - 1));
  const edits = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const chunk = original.slice();
    for (const [at, value] of changes) chunk[at] = value;
    const outcome = await decoding(name, chunk, bytes.length).catch((error) => error);
    return outcome instanceof Error || outcome.length <= bytes.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
