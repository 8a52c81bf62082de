/**
 * P(X ≤ b) for a centred normal or Student vector, by the sequential conditioning of Genz (1992) and Genz and
 * Bretz (2002) on a shifted lattice. The points are fixed, so the result is smooth in b and in the covariance.
 * It is most accurate when the tightest limits come first.
 */
import gammaincinv from '@stdlib/math-base-special-gammaincinv';
import { generatorFor, MOST_DIMENSIONS } from './lattice';
import { normalLogSurvival } from './normal';
import { CERTAIN, quickCdf, quickQuantile, TINY } from './quick-normal';
import type { Random } from './random';

export interface Rule {
  count: number;
  generator: Int32Array;
  /** By dimension. Rules with different shifts have independent errors, which average out over a sample. */
  shifts: Float64Array;
}

/** `count` should be a prime. */
export const ruleOf = (count: number, random: Random): Rule => ({
  count,
  generator: generatorFor(count),
  shifts: new Float64Array(MOST_DIMENSIONS).map(() => random.uniform()),
});

/** The Cholesky factor of a covariance, by rows of length `stride`, from row and column `first` to before `end`. */
export interface Triangle {
  lower: Float64Array;
  stride: number;
  first: number;
  end: number;
}

/** A variance that rounding has made negative is raised to this share of what it was before conditioning. */
const LEAST_VARIANCE = 1e-12;

/** Overwrites the lower triangle of a matrix by its Cholesky factor, without pivoting, since order matters here. */
export function factorInPlace(matrix: Float64Array, stride: number, size: number): void {
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) {
      const entry = matrix[i * stride + j];
      let sum = entry;
      for (let k = 0; k < j; k++) sum -= matrix[i * stride + k] * matrix[j * stride + k];
      matrix[i * stride + j] =
        i === j ? Math.sqrt(Math.max(sum, LEAST_VARIANCE * entry)) : sum / matrix[j * stride + j];
    }
}

const radii = new Map<string, Float64Array>();

/** Evenly spaced quantiles of √(χ²/ν), which take the lattice's first coordinate. */
function radiiFor(freedom: number, count: number): Float64Array {
  const key = `${freedom} ${count}`;
  const known =
    radii.get(key) ??
    new Float64Array(count).map((_, i) =>
      Math.sqrt((2 * gammaincinv((i + 0.5) / count, freedom / 2)) / freedom),
    );
  radii.set(key, known);
  return known;
}

let [draws, products] = [new Float64Array(0), new Float64Array(0)];
let limits = new Float64Array(0);

/** `upper` is indexed as the factor's rows are. With `freedom` the vector is Student, and the factor that of its scale. */
export function logOrthant(
  { lower, stride, first, end }: Triangle,
  upper: Float64Array,
  rule: Rule,
  freedom?: number,
): number {
  const [size, { count, generator, shifts }] = [end - first, rule];
  if (size === 0) return 0;
  const marginal = (row: number): number =>
    normalLogSurvival(-upper[row] / lower[row * stride + row]);
  if (size === 1 && freedom === undefined) return marginal(first);
  if (products.length < count)
    [draws, products, limits] = [MOST_DIMENSIONS * count, count, count].map(
      (length) => new Float64Array(length),
    );
  const [z, product, limit] = [draws, products, limits];
  const radius = freedom === undefined ? undefined : radiiFor(freedom, count);
  product.fill(1, 0, count);
  // Dimension by dimension, so that the inner loops run over all the points.
  for (let k = 0; k < size; k++) {
    const row = (first + k) * stride + first;
    const bound = upper[first + k] / lower[row + k];
    for (let i = 0; i < count; i++) limit[i] = radius ? bound * radius[i] : bound;
    for (let j = 0; j < k; j++) {
      const [weight, from] = [lower[row + j] / lower[row + k], j * count];
      for (let i = 0; i < count; i++) limit[i] -= weight * z[from + i];
    }
    const step = generator[radius ? k + 1 : k] / count;
    for (let i = 0, u = shifts[k], to = k * count; i < count; i++) {
      const chance = limit[i] < CERTAIN ? quickCdf(limit[i]) : 1;
      product[i] *= chance;
      // Folded, which makes the integrand periodic.
      if (k + 1 < size) z[to + i] = quickQuantile(chance * Math.abs(2 * u - 1));
      u += step;
      if (u >= 1) u -= 1;
    }
  }
  let sum = 0;
  for (let i = 0; i < count; i++) sum += product[i];
  return sum > TINY ? Math.log(sum / count) : Math.min(Math.log(TINY), marginal(first));
}
