import { Blosc, LZ4, Zstd } from 'numcodecs';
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
          expect(same(DECODERS.blosc(chunk, bytes.length), bytes), `${[shuffle, blocksize]}`).toBe(true);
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
