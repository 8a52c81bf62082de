/**
 * The Gaussian fields W behind Brown–Resnick storms. Nearly all proposed storms are rejected at a
 * site close to their anchor, so both sources settle those sites before doing any other work.
 * They serve algorithm 2 of Dombry, Engelke and Oesting (2016). Sites are numbered in the
 * Cholesky factor's order.
 */
import { type CholeskyFactor, rowTimes } from '../math/cholesky';
import type { Random } from '../math/random';
import { dot } from '../math/summary';
import { drawGaussianFields } from './gaussian-fields';
import type { MatrixProduct } from './process';

export interface Proposals {
  /**
   * Starts a new W, and says whether W(nearest[i]) − W(anchor) ≤ room[i] for each i.
   * An anchor must always come with the same `nearest`. After false, `at` may not be used.
   */
  start: (anchor: number, nearest: Int32Array, room: Float64Array) => boolean;
  at: (site: number) => number;
}

/** The increments to the nearest sites are `triangle` times the noise's components on `basis`. */
interface Screen {
  basis: Float64Array[];
  triangle: number[][];
}

function addScaled(target: Float64Array, scale: number, vector: Float64Array): void {
  for (let i = 0; i < vector.length; i++) target[i] += scale * vector[i];
}

/** Independent fields. Rotating the noise lets each nearest site be tried with one normal draw. */
export class ExactProposals implements Proposals {
  private readonly screens: (Screen | undefined)[] = [];
  private readonly noise: Float64Array;
  private readonly components: number[] = [];

  constructor(
    private readonly factor: CholeskyFactor,
    private readonly random: Random,
  ) {
    this.noise = new Float64Array(factor.rank);
  }

  /** Gram–Schmidt, run twice because smooth fields make the increments nearly collinear. */
  private screenFor(anchor: number, nearest: Int32Array): Screen {
    const { lower, size, rank } = this.factor;
    const length = Math.min(rank, Math.max(anchor, ...nearest) + 1);
    const rowOf = (site: number): Float64Array => lower.slice(site * size, site * size + length);
    const basis: Float64Array[] = [];
    const triangle = Array.from(nearest, (site) => {
      const rest = rowOf(site);
      addScaled(rest, -1, rowOf(anchor));
      const whole = Math.sqrt(dot(rest, rest));
      const weights = basis.map(() => 0);
      for (let pass = 0; pass < 2; pass++) {
        basis.forEach((vector, j) => {
          const weight = dot(rest, vector);
          weights[j] += weight;
          addScaled(rest, -weight, vector);
        });
      }
      const norm = Math.sqrt(dot(rest, rest));
      const scale = norm > 1e-10 * whole ? 1 / norm : 0;
      basis.push(rest.map((value) => value * scale));
      return [...weights, norm];
    });
    return { basis, triangle };
  }

  start(anchor: number, nearest: Int32Array, room: Float64Array): boolean {
    const { noise, components, random } = this;
    const { basis, triangle } = (this.screens[anchor] ??= this.screenFor(anchor, nearest));
    for (let i = 0; i < nearest.length; i++) {
      components[i] = random.normal();
      let increment = 0;
      for (let j = 0; j <= i; j++) increment += triangle[i][j] * components[j];
      if (increment > room[i]) return false;
    }
    for (let i = 0; i < noise.length; i++) noise[i] = random.normal();
    basis.forEach((vector, i) => addScaled(noise, components[i] - dot(vector, noise), vector));
    return true;
  }

  at(site: number): number {
    return rowTimes(this.factor, site, this.noise);
  }
}

/** Fields from a fixed pool, with a random sign. For training sets only. */
export class PooledProposals implements Proposals {
  private readonly pool: Float32Array;
  private readonly size: number;
  private first = 0;
  private sign = 1;

  constructor(
    factor: CholeskyFactor,
    private readonly random: Random,
    fieldCount: number,
    product: MatrixProduct,
  ) {
    const inPivotOrder = { ...factor, order: factor.order.map((_, site) => site) };
    this.pool = drawGaussianFields(
      inPivotOrder,
      Math.round(500 + 1.5 * fieldCount),
      random,
      product,
    );
    this.size = factor.size;
  }

  start(anchor: number, nearest: Int32Array, room: Float64Array): boolean {
    const choice = this.random.index((2 * this.pool.length) / this.size);
    this.first = (choice >> 1) * this.size;
    this.sign = 1 - 2 * (choice & 1);
    const anchorAt = this.at(anchor);
    for (let i = 0; i < nearest.length; i++)
      if (this.at(nearest[i]) - anchorAt > room[i]) return false;
    return true;
  }

  at(site: number): number {
    return this.sign * this.pool[this.first + site];
  }
}
