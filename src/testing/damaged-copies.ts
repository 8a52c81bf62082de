/** Damaged copies of a file, for property tests. */
import fc from 'fast-check';

/** With a few bytes changed, often to the values that make lengths and counts extreme. */
export function altered(original: Uint8Array): fc.Arbitrary<Uint8Array> {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 127, 128, 255));
  const place = fc.oneof(fc.nat(original.length - 1), fc.nat(Math.min(original.length - 1, 250)));
  return fc
    .array(fc.tuple(fc.noBias(place), byte), { minLength: 1, maxLength: 3 })
    .map((changes) => {
      const bytes = original.slice();
      for (const [at, value] of changes) bytes[at] = value;
      return bytes;
    });
}

export const truncated = (original: Uint8Array): fc.Arbitrary<Uint8Array> =>
  fc.nat(original.length - 1).map((length) => original.subarray(0, length));
