/** How the estimators for scattered sites are trained. One recipe serves all five, and their classifier. */
import { requireBetween } from '../../data/refusal';
import type { HeadRecipe } from '../train-head';

/** Brown–Resnick fields also serve their kin. */
export const SIMULATORS = ['huser-wadsworth', 'gaussian', 'brown-resnick'] as const;
export type Simulator = (typeof SIMULATORS)[number];

export interface StationRecipe {
  seed: number;
  simulations: Record<Simulator, number>;
  validationSimulations: number;
  head: HeadRecipe;
  likelihoodWeight: number;
}

export const STATION_RECIPE: StationRecipe = {
  seed: 1,
  simulations: { 'huser-wadsworth': 12000, gaussian: 9000, 'brown-resnick': 8000 },
  validationSimulations: 1250,
  head: {
    hidden: [64, 64, 64],
    whitening: { floor: 2, smallest: 0.005 },
    schedule: { steps: 12000, batch: 192, learningRate: 0.004, weightDecay: 0.2 },
  },
  likelihoodWeight: 0.01,
};

export function scaledStationRecipe(
  factor: number,
  seed: number = STATION_RECIPE.seed,
): StationRecipe {
  requireBetween('The scale', factor, 0.001, 100);
  const recipe = structuredClone({ ...STATION_RECIPE, seed });
  const times = (count: number): number => Math.max(4, Math.round(factor * count));
  for (const model of SIMULATORS) recipe.simulations[model] = times(recipe.simulations[model]);
  recipe.validationSimulations = times(recipe.validationSimulations);
  recipe.head.schedule.steps = times(recipe.head.schedule.steps);
  return recipe;
}
