import { expect, test } from 'vitest';
import { checkChains, rankNormalised } from './chains';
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

test('draws are ranked over all chains, with ties shared, as by SciPy', () => {
  const scores = rankNormalised([Float64Array.of(3, 1, 1), Float64Array.of(900, 2, 5)]);
  expect(scores.flatMap((chain) => [...chain])).toEqual(
    [0.20189, -0.91537, -0.91537, 1.28155, -0.20189, 0.64335].map((z) => expect.closeTo(z, 4)),
  );
});
