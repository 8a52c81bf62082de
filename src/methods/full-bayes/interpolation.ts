/**
 * With known margins, each V and log ω of a spatial model is a smooth function of two parameters, and the chains ask
 * for the same ones again and again. So on a disc around the mode, each is a polynomial through exact values. The
 * disc is only as wide as passes a check against the exact posterior, and outside it nothing is interpolated.
 */
import { inverse, Matrix } from 'ml-matrix';
import type { Checkpoint, Pause } from '../../jobs/checkpoint';
import { foretold } from '../../jobs/time-left';
import type { Terms } from '../../multivariate/model';
import type { Partition } from '../../multivariate/partitions';
import { type Normal, pointAt } from '../../sampling/leaps';
import { logPosterior, type Point, type Problem, type Target } from './target';

const ring = (count: number, radius: number): number[][] =>
  Array.from({ length: count }, (_, k) =>
    [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * k) / count)),
  );

export interface Disc {
  /** In the coordinates of the normal approximation. Given the partitions, that is about half as wide as the posterior. */
  radius: number;
  /** Even. */
  degree: number;
}

/** On the unit disc, rings of 2·degree + 1, …, 9, 5 and 1 points fix a polynomial. */
const nodesFor = (degree: number): number[][] =>
  Array.from({ length: degree / 2 + 1 }, (_, j) =>
    ring(4 * j + 1, Math.sin((Math.PI * j) / (degree + 1))),
  ).flat();

function monomials([x, y]: number[], degree: number): number[] {
  const powers: number[] = [];
  for (let i = 0; i <= degree; i++)
    for (let j = 0; i + j <= degree; j++) powers.push(x ** i * y ** j);
  return powers;
}

/** In place of a block, it stands for V. */
const NO_BLOCK = 0;

/** From a position in the coordinates of `normal`. */
export function interpolated(
  { at }: Target,
  size: number,
  normal: Normal,
  { radius, degree }: Disc,
): (position: number[]) => Point {
  const exactAt = (position: number[]): Point => at(pointAt(normal, position));
  const places = nodesFor(degree);
  const toShares = inverse(new Matrix(places.map((place) => monomials(place, degree))));
  const nodes = places.map((node) => exactAt(node.map((x) => radius * x)).terms);
  // By row, and then by block and node. NaN has not been asked for yet.
  const known = nodes[0].map(() => new Float64Array(nodes.length << size).fill(NaN));
  function blend(shares: Float64Array, t: number, block: number): number {
    const values = known[t];
    const first = block * nodes.length;
    if (Number.isNaN(values[first]))
      for (let k = 0; k < nodes.length; k++)
        values[first + k] =
          block === NO_BLOCK ? nodes[k][t].exponent() : nodes[k][t].logWeight(block);
    let sum = 0;
    for (let k = 0; k < shares.length; k++) sum += shares[k] * values[first + k];
    return sum;
  }
  return (position) => {
    if (Math.hypot(...position) > radius) return exactAt(position);
    const powers = Matrix.rowVector(
      monomials(
        position.map((x) => x / radius),
        degree,
      ),
    );
    const shares = Float64Array.from(powers.mmul(toShares).getRow(0));
    const terms = known.map((_, t): Terms => ({
      exponent: () => blend(shares, t, NO_BLOCK),
      logWeight: (block) => blend(shares, t, block),
    }));
    return at(pointAt(normal, position), terms);
  };
}

/** The best first. A short record has a wide posterior, and needs a higher degree. */
const DISCS: Disc[] = [
  { radius: 7, degree: 4 },
  { radius: 7, degree: 6 },
  { radius: 7, degree: 8 },
  { radius: 5, degree: 8 },
  { radius: 3.5, degree: 8 },
];
/** In the log posterior. */
const MOST_ERROR = 0.05;
/** With more sites a block is too seldom met twice, and more values would fill the memory. */
const [MOST_SITES, MOST_VALUES] = [12, 8e6];

/** The first that is accurate enough, if there is one and it would save time. */
export async function discFor(
  { family: { size }, rows, gev }: Problem,
  target: Target,
  normal: Normal,
  partitions: readonly Partition[],
  pause: Pause,
): Promise<Disc | undefined> {
  if (gev || normal.centre.length !== 2 || size > MOST_SITES) return undefined;
  for (const disc of DISCS) {
    if (rows.length * 2 ** size * nodesFor(disc.degree).length > MOST_VALUES) break;
    const [quick, errors] = [interpolated(target, size, normal, disc), [] as number[]];
    for (const position of [...ring(4, 0.3 * disc.radius), ...ring(7, 0.75 * disc.radius)]) {
      const exact = await logPosterior(target.at(pointAt(normal, position)), partitions, pause);
      errors.push((await logPosterior(quick(position), partitions, pause)) - exact);
    }
    if (errors.every((error) => Math.abs(error) < MOST_ERROR)) return disc;
  }
  return undefined;
}

/**
 * The first iterations work out most of the exact values, and a forecast from them is ten times too long. This
 * one is made from the pace over the second half of the `warmUp`, which counts the iterations of all the chains.
 */
export function foretellingAfter(warmUp: number, checkpoint: Checkpoint): Checkpoint {
  let [halfway, phase, planned] = [{ done: 0, at: performance.now() }, 'Warming up', 0];
  return ({ done, total }) => {
    if (done <= warmUp / 2) halfway = { done, at: performance.now() };
    if (done >= warmUp && total > planned) {
      const pace = (performance.now() - halfway.at) / 1000 / (done - halfway.done);
      [phase, planned] = [foretold('Sampling', pace * (total - done)), total];
    }
    // Without a total, nobody else makes that forecast either.
    return checkpoint(planned > 0 ? { phase, done, total } : { phase, done: 0, total: 0 });
  };
}
