/** How the estimators for scattered sites are trained. */
import { requireBetween } from '../../data/refusal';
import type { EstimatorId, MappableModel } from '../../estimator/catalogue';
import { paperPrior } from '../../processes';
import type { Prior } from '../../processes/prior';
import type { HeadRecipe } from '../train-head';

/** Brown–Resnick fields also serve their kin. */
export const SIMULATORS = ['huser-wadsworth', 'gaussian', 'brown-resnick'] as const;
export type Simulator = (typeof SIMULATORS)[number];

/** It serves all five under the wide prior, and their classifier. */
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

/** The most stations, and the length of their records. */
export interface NetworkSize {
  stations: number;
  fields: number;
}

/** For one model under a narrower prior: the paper's, or a user's own. */
export interface NarrowRecipe extends Omit<StationRecipe, 'simulations'> {
  id: EstimatorId & { model: MappableModel };
  prior: Prior;
  size?: NetworkSize;
  simulations: number;
}

function scaler(factor: number): (count: number) => number {
  requireBetween('The scale', factor, 0.001, 100);
  return (count) => Math.max(4, Math.round(factor * count));
}

export function scaledStationRecipe(
  factor: number,
  seed: number = STATION_RECIPE.seed,
): StationRecipe {
  const [times, recipe] = [scaler(factor), structuredClone({ ...STATION_RECIPE, seed })];
  for (const model of SIMULATORS) recipe.simulations[model] = times(recipe.simulations[model]);
  recipe.validationSimulations = times(recipe.validationSimulations);
  recipe.head.schedule.steps = times(recipe.head.schedule.steps);
  return recipe;
}

/** The paper's ranges, in spacings. Gauges never come on known margins, so it takes ranks. */
export function paperStationRecipe(
  model: MappableModel,
  factor: number = 1,
  seed: number = STATION_RECIPE.seed,
): NarrowRecipe {
  const [times, { head, likelihoodWeight }] = [scaler(factor), STATION_RECIPE];
  return {
    id: { model, prior: 'paper', margins: 'ranks', nugget: false },
    seed,
    prior: paperPrior(model),
    simulations: times(3000),
    validationSimulations: times(750),
    head: { ...head, schedule: { ...head.schedule, steps: times(6000) } },
    likelihoodWeight,
  };
}
