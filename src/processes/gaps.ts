/**
 * A Gaussian vector given some of its entries, from the precision matrix Q of the whole: the missing
 * part has precision Q_mm and mean −Q_mm⁻¹Q_mo z_o (Rue and Held 2005).
 */
import { type CholeskyFactor, pivotedCholesky, rowTimes, solve } from '../math/cholesky';
import type { Random } from '../math/random';
import { dot } from '../math/summary';

function logDeterminant({ size, lower }: CholeskyFactor): number {
  let sum = 0;
  for (let k = 0; k < size; k++) sum += 2 * Math.log(lower[k * size + k]);
  return sum;
}

/** A field with one pattern of gaps. `z` is always the whole vector, with 0 in the gaps. */
export interface Gapped {
  /** Of the observed entries, up to a constant. */
  logDensity: (z: Float64Array) => number;
  /** Returns a function that draws the missing entries, in the order given. */
  given: (z: Float64Array) => (random: Random) => Float64Array;
}

/** `covariance` must have full rank. The result takes the indices of the missing entries. */
export function gappedGaussian(
  size: number,
  covariance: (i: number, j: number) => number,
): (missing: readonly number[]) => Gapped {
  const whole = pivotedCholesky(size, covariance);
  const Q = Array.from({ length: size }, (_, i) => solve(whole, new Float64Array(size).with(i, 1)));
  let last: { pattern: string; gapped: Gapped } | undefined;

  function withGaps(missing: readonly number[]): Gapped {
    const factor = pivotedCholesky(missing.length, (i, j) => Q[missing[i]][missing[j]]);
    const logScale = logDeterminant(whole) + logDeterminant(factor);
    const pullOn = (z: Float64Array): Float64Array =>
      Float64Array.from(missing, (i) => -dot(Q[i], z));
    return {
      logDensity(z): number {
        const pull = pullOn(z);
        const form = z.reduce(
          (sum, value, i) => (value === 0 ? sum : sum + value * dot(Q[i], z)),
          0,
        );
        return -(logScale + form - dot(pull, solve(factor, pull))) / 2;
      },
      given(z): (random: Random) => Float64Array {
        const pull = pullOn(z);
        return (random) => {
          // Noise with covariance Q_mm, once solved for, has covariance Q_mm⁻¹.
          const [noise, pushed] = [pull.map(() => random.normal()), pull.slice()];
          factor.order.forEach((i, row) => (pushed[i] += rowTimes(factor, row, noise)));
          return solve(factor, pushed);
        };
      },
    };
  }
  // Gaps often stay in one place from field to field.
  return (missing) => {
    const pattern = missing.join();
    if (last?.pattern !== pattern) last = { pattern, gapped: withGaps(missing) };
    return last.gapped;
  };
}
