/**
 * The five models that ABC chooses between (Lee et al. 2018, models 1 to 5), and their prior.
 * `theta` is, in order: log range, κ, the two anisotropy terms and log ν, which Brown–Resnick
 * carries and ignores. Distances are scaled so that the median one is `MEDIAN_DISTANCE`.
 */
import type { Points } from '../../data/points';
import { matern } from '../../math/matern';
import type { Random } from '../../math/random';
import { type ModelId, PROCESSES } from '../../processes';
import { brownResnick } from '../../processes/brown-resnick';
import type { Dependence } from '../../processes/dependence';
import { simulateExtremalT, simulateTCopula, studentChi } from '../../processes/student';
import { type Correlation, studentOf } from '../../processes/student-models';

export const MEDIAN_DISTANCE = 2.5;

const powered: Correlation = (scaled, kappa) => Math.exp(-(scaled ** kappa));

export const FAMILIES = ['brown-resnick', 'extremal-t', 't-copula'] as const satisfies ModelId[];
export type Family = (typeof FAMILIES)[number];

export interface AbcModel {
  id: string;
  family: Family;
  correlation?: Correlation;
}

export const ABC_MODELS: AbcModel[] = [
  { id: 'brown-resnick', family: 'brown-resnick' },
  { id: 'extremal-t.matern', family: 'extremal-t', correlation: matern },
  { id: 'extremal-t.powered', family: 'extremal-t', correlation: powered },
  { id: 't-copula.matern', family: 't-copula', correlation: matern },
  { id: 't-copula.powered', family: 't-copula', correlation: powered },
];

export function nameOf({ family, correlation }: AbcModel): string {
  const { name } = PROCESSES[family];
  if (!correlation) return name;
  return `${name} with ${correlation === matern ? 'Matérn' : 'powered exponential'} correlation`;
}

export interface Draw {
  /** An index into `ABC_MODELS`. */
  model: number;
  theta: number[];
}

/** The indices of each family's models, in the order of `FAMILIES`. */
export const MEMBERS = FAMILIES.map((family) =>
  [...ABC_MODELS.keys()].filter((model) => ABC_MODELS[model].family === family),
);

export const familyOf = (model: number): number => FAMILIES.indexOf(ABC_MODELS[model].family);

/** Normals, cut to bounds. κ's is wide enough to be uniform. */
export const PRIOR = [
  { centre: 1, spread: 2, low: -4, high: 6 },
  { centre: 1, spread: Infinity, low: 0.05, high: 2 },
  { centre: 0, spread: 0.5, low: -1.5, high: 1.5 },
  { centre: 0, spread: 0.5, low: -1.5, high: 1.5 },
  { centre: 0, spread: 1, low: -2.5, high: 2.5 },
];

export function drawParameters(random: Random): number[] {
  const theta = PRIOR.map(({ centre, spread, low, high }) =>
    spread === Infinity ? random.uniform(low, high) : centre + spread * random.normal(),
  );
  const inside = PRIOR.every(({ low, high }, k) => theta[k] > low && theta[k] < high);
  return inside ? theta : drawParameters(random);
}

/** Families are equally likely, so that having two correlation functions does not favour one. */
export const drawModel = (random: Random): Draw => ({
  model: random.pick(random.pick(MEMBERS)),
  theta: drawParameters(random),
});

/** log(1 − ρ) at the median distance, with exp(−γ) as Brown–Resnick's ρ. */
export function logDecorrelation({ model, theta: [logRange, kappa] }: Draw): number {
  const { correlation = powered } = ABC_MODELS[model];
  return Math.log(1 + 1e-6 - correlation(MEDIAN_DISTANCE / Math.exp(logRange), kappa));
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
  // The registered simulators would also put the values on exponential margins, which ranks do not need.
  const student = studentOf(
    correlation,
    { ...dependence, freedom: Math.exp(theta[4]) },
    shape,
    points,
  );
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
