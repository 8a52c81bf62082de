import { expect, test } from 'vitest';
import { checkChains } from './chains';
import { Random } from './random';

test('chains of an AR(1) have their known effective size to 20%, and one apart is noticed', () => {
  const random = new Random(1, 'chains');
  const chains = [0, 1, 2, 3].map(() => {
    let last = 0;
    return new Float64Array(4000).map(() => (last = 0.5 * last + random.normal()));
  });
  const { rHat, effectiveSize } = checkChains(chains);
  expect(rHat).toBeLessThan(1.01);
  expect(Math.abs(effectiveSize / (16000 / 3) - 1)).toBeLessThan(0.2);
  expect(
    checkChains(
      chains.with(
        0,
        chains[0].map((value) => value + 2),
      ),
    ).rHat,
  ).toBeGreaterThan(1.2);
});
