/**
 * Fixed standard normal vectors: Halton (1960) points and their negatives, scaled to have exactly
 * unit covariance. They fill the space more evenly than random ones, and leave no speckle on a map.
 */
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { normalQuantile } from './normal';

const PAIRS = 100;
const BASES = [2, 3, 5, 7, 11, 13];

const radicalInverse = (index: number, base: number): number =>
  index === 0 ? 0 : ((index % base) + radicalInverse(Math.floor(index / base), base)) / base;

const halton = new Matrix(
  Array.from({ length: PAIRS }, (_, i) =>
    BASES.map((base) => normalQuantile(radicalInverse(i + 1, base))),
  ),
);
const root = new CholeskyDecomposition(halton.transpose().mmul(halton).div(PAIRS));

export const NORMAL_POINTS: readonly Float64Array[] = halton
  .mmul(inverse(root.lowerTriangularMatrix.transpose()))
  .to2DArray()
  .flatMap((point) => [Float64Array.from(point), Float64Array.from(point, (z) => -z)]);
