import { constants, deflateSync, inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Random } from '../../math/random';
import { inflateChunks } from './inflate-task';

const random = new Random(1);
const bytesOf = (length, byteAt) => Uint8Array.from({ length }, (_, i) => byteAt(i));
const inflated = (bytes, size, shuffled = 1) =>
  inflateChunks({ bytes, spans: [[0, bytes.length]], size, shuffled })?.slice();

const SAMPLES = {
  noise: bytesOf(70_001, () => random.index(256)),
  'rare bytes, with long codes': bytesOf(200_000, () =>
    Math.min(255, Math.floor(2 * random.exponential() ** 2)),
  ),
  'runs and repeats': bytesOf(100_003, (i) =>
    i % 5000 < 2000 ? 255 : (i % (2 + (i >> 11))) + (random.uniform() < 0.01),
  ),
  'far repeats': bytesOf(90_000, (i) => new Random(i % 30_000).index(256)),
  'one byte': Uint8Array.of(7),
};

test.each(Object.entries(SAMPLES))(
  '%s come back from zlib at every level and strategy',
  (_, bytes) => {
    const strategies = [constants.Z_FIXED, constants.Z_HUFFMAN_ONLY, constants.Z_RLE].map(
      (strategy) => ({ strategy }),
    );
    for (const options of [...[0, 1, 4, 9].map((level) => ({ level })), ...strategies])
      expect(Buffer.compare(inflated(deflateSync(bytes, options), bytes.length), bytes)).toBe(0);
  },
);

test.each([2, 4, 8])('values of %i bytes are unshuffled', (size) => {
  const bytes = SAMPLES.noise.subarray(0, 1003 * size);
  const planes = bytes.map((_, i) => bytes[size * (i % 1003) + Math.floor(i / 1003)]);
  expect(inflated(deflateSync(planes), bytes.length, size)).toEqual(bytes);
});

test('a stream that is damaged, cut short or of another size gives nothing, unless zlib passes it too', () => {
  const bytes = SAMPLES['runs and repeats'].subarray(0, 9000);
  const stream = deflateSync(bytes);
  expect([
    inflated(stream, 8999),
    inflated(stream, 9001),
    inflated(stream.subarray(0, -1), 9000),
  ]).toEqual([undefined, undefined, undefined]);
  for (let bit = 0; bit < 8 * stream.length; bit++) {
    const damaged = Uint8Array.from(stream, (byte, i) =>
      i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte,
    );
    const given = inflated(damaged, 9000);
    if (given) expect(Buffer.compare(given, inflateSync(damaged))).toBe(0);
  }
});
