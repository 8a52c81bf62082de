/**
 * Model probabilities by a local multinomial regression on the summaries, read at the observed ones
 * (Beaumont 2008; `mnlogistic` in the R package abc). Families are in the order of `FAMILIES`, and
 * models in that of `ABC_MODELS`.
 */
import type { Pause } from '../../jobs/checkpoint';
import { FAMILIES, familyOf, MEMBERS } from './models';
import { covarianceAtOrigin, fitMultinomial, probabilitiesAtOrigin } from './multinomial';
import { designAt } from './regression';
import type { Particle } from './sampler';

export interface Probabilities {
  families: Float64Array;
  /** The Monte Carlo covariance of `families`, by rows. */
  covariance: Float64Array;
  models: Float64Array;
}

/** Correlation functions are barely distinguishable, so a weak ridge would only fit noise to them. */
const [FAMILY_RIDGE, MEMBER_RIDGE] = [5, 30];
/** A lead of fewer standard errors than this leaves the choice in doubt. */
const SAFE_LEAD = 2.5;

export async function probabilitiesOf(
  observed: Float64Array,
  particles: Particle[],
  pause: Pause,
): Promise<Probabilities> {
  const { rows, weights } = await designAt(
    observed,
    particles.map(({ values }) => values),
    Float64Array.from(particles, ({ weight }) => weight),
    pause,
  );
  const labels = Uint8Array.from(particles, ({ model }) => familyOf(model));
  const design = { rows, weights, labels, classes: FAMILIES.length };
  const fit = await fitMultinomial(design, FAMILY_RIDGE, pause);
  const families = Float64Array.from(probabilitiesAtOrigin(fit, design));

  async function sharesWithin(members: number[]): Promise<number[]> {
    if (members.length === 1) return [1];
    const cases = [...particles.keys()].filter((i) => members.includes(particles[i].model));
    const within = {
      rows: cases.map((i) => rows[i]),
      weights: Float64Array.from(cases, (i) => weights[i]),
      labels: Uint8Array.from(cases, (i) => members.indexOf(particles[i].model)),
      classes: members.length,
    };
    return probabilitiesAtOrigin(await fitMultinomial(within, MEMBER_RIDGE, pause), within);
  }
  const models = new Float64Array(MEMBERS.flat().length);
  for (const [family, members] of MEMBERS.entries()) {
    const shares = await sharesWithin(members);
    members.forEach((model, k) => (models[model] = families[family] * shares[k]));
  }
  return { families, covariance: await covarianceAtOrigin(fit, design, pause), models };
}

/** The mean of independent estimates from equal budgets. */
export function pool(all: Probabilities[]): Probabilities {
  const sumOf = (name: keyof Probabilities, divisor: number): Float64Array =>
    all[0][name].map((_, k) => all.reduce((sum, one) => sum + one[name][k], 0) / divisor);
  return {
    families: sumOf('families', all.length),
    covariance: sumOf('covariance', all.length ** 2),
    models: sumOf('models', all.length),
  };
}

/** The likeliest family, its likeliest model, and the families that another seed could put first. */
export function verdictOf({ families, covariance, models }: Probabilities): {
  family: number;
  model: number;
  rivals: number[];
} {
  const family = families.indexOf(Math.max(...families));
  const entry = (a: number, b: number): number => covariance[a * families.length + b];
  const rivals = [...families.keys()].filter((other) => {
    const variance = entry(family, family) + entry(other, other) - 2 * entry(family, other);
    return other !== family && families[family] - families[other] < SAFE_LEAD * Math.sqrt(variance);
  });
  const model = MEMBERS[family].reduce((best, next) => (models[next] > models[best] ? next : best));
  return { family, model, rivals };
}
