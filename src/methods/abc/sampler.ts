/**
 * Importance sampling of the simulations whose dependence is about as strong as the data's, in two
 * rounds. A pilot from the prior sets the tolerance and learns which draws land within it. Further
 * draws from the prior are then thinned before they are simulated. Both rounds are kept, under the
 * Epanechnikov kernel of Beaumont, Zhang and Balding (2002).
 *
 * The distance is between two `level`s, and so owes nothing to a fit that would vary with the seed.
 */
import type { Pause } from '../../jobs/checkpoint';
import type { Random } from '../../math/random';
import { mean, quantile } from '../../math/summary';
import { ABC_MODELS, type Draw, drawModel, logDecorrelation } from './models';
import { fitMultinomial, probabilitiesAt } from './multinomial';
import { designAt } from './regression';
import type { Summaries } from './summaries';

export interface Particle extends Draw {
  values: Float64Array;
  /** The kernel times the importance weight, with a mean of 1. */
  weight: number;
}

export type Simulate = (draw: Draw) => Promise<Pick<Summaries, 'values' | 'level'>>;

type Trial = Omit<Particle, 'weight'> & { distance: number };

export const ROUNDS = 2;
const PILOT_SHARE = 0.12;
/** Bounds the importance weights, and the draws that one simulation can cost. */
const LEAST_CHANCE = 0.05;

/** The share of the prior within the tolerance. It shrinks at the usual rate of a kernel's width. */
const priorShare = (budget: number): number => 0.4 * (20_000 / budget) ** 0.2;

/** Quadratic, since a draw can miss on either side. */
function termsOf(draw: Draw): number[] {
  const [x, kappa, logFreedom] = [logDecorrelation(draw), draw.theta[1], draw.theta[4]];
  return [x, Math.exp(x), kappa, logFreedom].flatMap((a, k, all) => [
    a,
    ...all.slice(k).map((b) => a * b),
  ]);
}

/** The chance of simulating a draw: the root of its chance of landing, a balance of waste and uneven weights. */
async function thinning(
  pilot: Trial[],
  tolerance: number,
  pause: Pause,
): Promise<(draw: Draw) => number> {
  const byModel: ((terms: number[]) => number)[] = [];
  for (const model of ABC_MODELS.keys()) {
    const trials = pilot.filter((trial) => trial.model === model);
    const terms = trials.map(termsOf);
    const centre = terms[0].map((_, k) => mean(terms.map((row) => row[k])));
    const design = await designAt(centre, terms, new Float64Array(terms.length).fill(1), pause);
    const labels = Uint8Array.from(trials, ({ distance }) => Number(distance < tolerance));
    const { coefficients } = await fitMultinomial({ ...design, labels, classes: 2 }, 0.3, pause);
    byModel.push((row) => probabilitiesAt(coefficients, design.rowOf(row))[1]);
  }
  return (draw) => Math.max(LEAST_CHANCE, Math.sqrt(byModel[draw.model](termsOf(draw))));
}

/** Calls `simulate` exactly `budget` times. */
export async function sampleNear(
  level: number,
  simulate: Simulate,
  budget: number,
  random: Random,
  pause: Pause,
): Promise<{ particles: Particle[]; tolerance: number }> {
  async function trialOf(draw: Draw): Promise<Trial> {
    const summaries = await simulate(draw);
    return { ...draw, values: summaries.values, distance: Math.abs(summaries.level - level) };
  }
  const pilot: Trial[] = [];
  while (pilot.length < PILOT_SHARE * budget) pilot.push(await trialOf(drawModel(random)));
  const distances = Float64Array.from(pilot, ({ distance }) => distance);
  // Heavily tied data can put many simulations at one distance, and these must stay inside.
  const tolerance = quantile(distances, priorShare(budget)) + 1e-9;
  const chanceOf = await thinning(pilot, tolerance, pause);

  const landed = pilot
    .filter(({ distance }) => distance < tolerance)
    .map((trial) => ({ trial, chance: chanceOf(trial) }));
  let offered = 0;
  for (let left = budget - pilot.length; left > 0; offered++) {
    const draw = drawModel(random);
    const chance = chanceOf(draw);
    if (random.uniform() > chance) continue;
    left--;
    const trial = await trialOf(draw);
    if (trial.distance < tolerance) landed.push({ trial, chance });
  }

  // The two rounds together simulate a draw at (pilot + offered × chance) times its prior density.
  const weights = landed.map(
    ({ trial, chance }) =>
      (1 - (trial.distance / tolerance) ** 2) / (pilot.length + offered * chance),
  );
  const scale = 1 / mean(weights);
  const particles = landed.map(({ trial: { model, theta, values } }, i) => ({
    model,
    theta,
    values,
    weight: scale * weights[i],
  }));
  return { particles, tolerance };
}
