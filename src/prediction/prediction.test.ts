import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { matern } from '../math/matern';
import { Random } from '../math/random';
import { mean, standardDeviation } from '../math/summary';
import { BELOW, EXACT, firstLatent, impute, MISSING } from './censored';
import { correlationBy, factorOf, precisionOf } from './layer';
import { product } from './rows';
import { crpsOf } from './scores';

const normals = (length, random) => Float64Array.from({ length }, () => random.normal());

test.each([1, 7, 8, 21])('the kernel’s product with rows of %i is ml-matrix’s', (length) => {
  const random = new Random(length);
  const [left, right] = [normals(15, random), normals(5 * length, random)];
  const expected = Matrix.from1DArray(3, 5, left).mmul(Matrix.from1DArray(5, length, right));
  expect([...product(left, right, length)]).toEqual(
    expected.to1DArray().map((value) => expect.closeTo(value, 12)),
  );
});

test.each([1, 8, 19])('a factor of %i rows gives the precision that ml-matrix does', (size) => {
  const half = Matrix.from1DArray(size, 2 * size, normals(2 * size * size, new Random(size)));
  const covariance = half.mmul(half.transpose());
  expect([...precisionOf(factorOf(size, (i, j) => covariance.get(i, j)))]).toEqual(
    inverse(covariance)
      .to1DArray()
      .map((value) => expect.closeTo(value, 10)),
  );
});

test.each([0.1, 0.73, 2.5])(
  'the tables give the Matérn correlation at %f, to 1e-4',
  (smoothness) => {
    const at = correlationBy({ range: 2, smoothness, nugget: 0.2 });
    for (const distance of [0.02, 0.5, 3, 20])
      expect(at(Math.log(distance))).toBeCloseTo(0.8 * matern(distance / 2, smoothness), 4);
  },
);

test('an autoregression has its known precision and determinant', () => {
  const layer = factorOf(3, (i, j) => 0.5 ** (i - j));
  expect([...precisionOf(layer)]).toEqual(
    [4, -2, 0, -2, 5, -2, 0, -2, 4].map((value) => expect.closeTo(value / 3, 12)),
  );
  expect(layer.logRoot).toBeCloseTo(Math.log(0.75), 12);
});

test.each([
  ['missing', MISSING, 0.6, 0.8],
  // The limit is the conditional mean, so what is left is half a normal.
  ['censored', BELOW, 0.6 - 0.8 * Math.sqrt(2 / Math.PI), 0.8 * Math.sqrt(1 - 2 / Math.PI)],
])('a %s value is drawn from its law given its neighbour, to 0.02', (_, kind, centre, spread) => {
  const [count, random, layer] = [20_000, new Random(1), factorOf(2, (i, j) => 0.6 ** (i - j))];
  const censored = {
    kinds: new Uint8Array(2 * count).fill(EXACT).fill(kind, 0, count),
    limits: new Float64Array(2 * count).fill(1).fill(0.6, 0, count),
  };
  const latent = firstLatent(layer, censored, random);
  impute(layer, censored, latent, random);
  const drawn = latent.subarray(0, count);
  expect(Math.abs(mean(drawn) - centre)).toBeLessThan(0.02);
  expect(Math.abs(standardDeviation(drawn) - spread)).toBeLessThan(0.02);
  expect(new Set(latent.subarray(count))).toEqual(new Set([1]));
});

test('the CRPS of five normal draws averages the normal’s own at 0, to 0.005', () => {
  const random = new Random(1);
  const scores = Array.from({ length: 20_000 }, () => crpsOf(normals(5, random).sort(), 0));
  expect(mean(scores)).toBeCloseTo((Math.SQRT2 - 1) / Math.sqrt(Math.PI), 2);
});
