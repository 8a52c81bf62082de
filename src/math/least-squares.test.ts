import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { leastSquaresNear } from './least-squares';
import { Random } from './random';
import { crossProducts, identity, upperRoot } from './small-matrix';

const random = new Random(1);
const normals = (length) => Float64Array.from({ length }, () => random.normal());

test('a linear problem has the ridge solution', () => {
  const [design, targets, start, root] = [30, 10, 3, 9].map(normals);
  const stiffness = crossProducts(root, root, 3);
  const { estimate } = leastSquaresNear(start, stiffness, (x) =>
    crossProducts(design, x, 3).map((y, k) => y - targets[k]),
  );
  const [X, P] = [Matrix.from1DArray(10, 3, [...design]), Matrix.from1DArray(3, 3, [...stiffness])];
  const right = X.transpose()
    .mmul(Matrix.columnVector([...targets]))
    .add(P.mmul(Matrix.columnVector([...start])));
  const expected = inverse(X.transpose().mmul(X).add(P)).mmul(right);
  estimate.forEach((x, j) => expect(x).toBeCloseTo(expected.get(j, 0), 8));
});

test('it follows Rosenbrock’s curved valley to its floor', () => {
  const { estimate } = leastSquaresNear(Float64Array.of(-0.5, 1), identity(2, 1e-6), ([x, y]) =>
    Float64Array.of(30 * (y - x * x), 10 * (1 - x)),
  );
  estimate.forEach((x) => expect(x).toBeCloseTo(1, 2));
});

test('an upper root is triangular, and gives the matrix back', () => {
  const factor = normals(16);
  const matrix = crossProducts(factor, factor, 4);
  const root = Matrix.from1DArray(4, 4, upperRoot(matrix, 4));
  expect([root.get(1, 0), root.get(3, 2)]).toEqual([0, 0]);
  root
    .mmul(root.transpose())
    .to1DArray()
    .forEach((entry, i) => expect(entry).toBeCloseTo(matrix[i], 10));
});
