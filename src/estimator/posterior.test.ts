import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { Random } from '../math/random';
import { widePrior } from '../processes';
import { decoderFor, outputCount, posteriorFrom } from './posterior';

const random = new Random(1);
const outputs = new Float32Array(outputCount(3)).map(() => random.normal());
const posterior = posteriorFrom(outputs, 3);

function covarianceOf({ root }) {
  const matrix = Matrix.from1DArray(3, 3, [...root]);
  return matrix.mmul(matrix.transpose());
}

const expectSame = (a, b) => expect(Matrix.sub(a, b).abs().max()).toBeLessThan(1e-9);

test('the covariance is the inverse of the precision that the outputs describe', () => {
  const couplings = new Matrix([
    [1, outputs[6], outputs[7]],
    [0, 1, outputs[8]],
    [0, 0, 1],
  ]);
  const factor = Matrix.diag([...outputs.subarray(3, 6)].map(Math.exp)).mmul(couplings);
  expectSame(covarianceOf(posterior), inverse(factor.transpose().mmul(factor)));
});

test.each([-50, 50])('outputs of %f still give parameters inside the prior', (z) => {
  const { range, kappa, delta, anisotropyCos, anisotropySin } = decoderFor(
    widePrior('huser-wadsworth'),
  )(new Float64Array(5).fill(z));
  [range, kappa, delta].forEach((value, i) =>
    expect(value).toBeCloseTo((z > 0 ? [120, 4, 1] : [0.5, 0.1, 0])[i], 9),
  );
  expect(Math.hypot(anisotropyCos, anisotropySin)).toBeCloseTo(1.4, 9);
});
