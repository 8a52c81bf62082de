/**
 * The five models that ABC chooses between, and their prior (Lee et al. 2018). Parameters, in order:
 * log range, κ, the two anisotropy terms and log ν, which Brown–Resnick carries and ignores.
 * Distances are scaled so that the median one is `MEDIAN_DISTANCE`.
 */
import type { Points } from '../../data/points';
import { matern } from '../../math/matern';
import type { Random } from '../../math/random';
import { brownResnick } from '../../processes/brown-resnick';
import { type Dependence, scaledDistance, shapeOf } from '../../processes/dependence';
import { byLag } from '../../processes/gaussian-fields';
import { simulateExtremalT, simulateTCopula, studentChi } from '../../processes/student';

export const MEDIAN_DISTANCE = 2.5;

type Correlation = (scaled: number, kappa: number) => number;
const powered: Correlation = (scaled, kappa) => Math.exp(-(scaled ** kappa));

export interface AbcModel {
  id: string;
  family: 'brown-resnick' | 'extremal-t' | 't-copula';
  correlation?: Correlation;
}

export const ABC_MODELS: AbcModel[] = [
  { id: 'brown-resnick', family: 'brown-resnick' },
  { id: 'extremal-t.matern', family: 'extremal-t', correlation: matern },
  { id: 'extremal-t.powered', family: 'extremal-t', correlation: powered },
  { id: 't-copula.matern', family: 't-copula', correlation: matern },
  { id: 't-copula.powered', family: 't-copula', correlation: powered },
];

/** Normals, cut to bounds. κ's is wide enough to be uniform. */
const PRIOR = [
  { centre: 1, spread: 2, low: -4, high: 6 },
  { centre: 1, spread: Infinity, low: 0.05, high: 2 },
  { centre: 0, spread: 0.5, low: -1.5, high: 1.5 },
  { centre: 0, spread: 0.5, low: -1.5, high: 1.5 },
  { centre: 0, spread: 1, low: -2.5, high: 2.5 },
];

/** Up to a constant, which is the same for every model. */
export const logPrior = (theta: readonly number[]): number =>
  PRIOR.reduce(
    (sum, { centre, spread, low, high }, k) =>
      theta[k] >= low && theta[k] <= high
        ? sum - ((theta[k] - centre) / spread) ** 2 / 2
        : -Infinity,
    0,
  );

export function drawParameters(random: Random): number[] {
  const theta = PRIOR.map(({ centre, spread, low, high }) =>
    spread === Infinity ? random.uniform(low, high) : centre + spread * random.normal(),
  );
  return logPrior(theta) > -Infinity ? theta : drawParameters(random);
}

export const dependenceOf = ([
  logRange,
  kappa,
  anisotropyCos,
  anisotropySin,
]: readonly number[]): Dependence => ({
  range: Math.exp(logRange),
  kappa,
  anisotropyCos,
  anisotropySin,
  delta: 0,
  nugget: 0,
});

/** Values by field and then by site, whose ranks follow the model. */
export function simulateAbcModel(
  { family, correlation }: AbcModel,
  theta: readonly number[],
  points: Points,
  count: number,
  random: Random,
): Float32Array {
  const [dependence, shape] = [dependenceOf(theta), { width: points.x.length, height: 1, count }];
  if (!correlation) return brownResnick.simulate(dependence, shape, random, { points }).values;
  const ellipse = shapeOf(dependence);
  const student = {
    sites: shape.width,
    freedom: Math.exp(theta[4]),
    correlation: byLag(
      shape,
      (dx, dy) => correlation(scaledDistance(ellipse, dx, dy), dependence.kappa),
      points,
    ),
  };
  return (family === 't-copula' ? simulateTCopula : simulateExtremalT)(student, count, random);
}

/** Limiting χ at a distance of `scaled` ranges. */
export const chiLimitOf = (
  { correlation }: AbcModel,
  theta: readonly number[],
  scaled: number,
): number =>
  correlation
    ? studentChi(correlation(scaled, theta[1]), Math.exp(theta[4]))
    : brownResnick.chiLimit(scaled, dependenceOf(theta));
