/** What a user chooses for an estimator of their own. Apart from the recipe, so that the form loads alone. */
import { type ModelId, PROCESSES } from '../processes';
import type { Bounds, Prior } from '../processes/prior';

export interface CustomPlan {
  model: ModelId;
  /** Log-uniform, in cells or in spacings. */
  range: Bounds;
  kappa: Bounds;
  /** These two are ignored by models that lack them. */
  delta: Bounds;
  maxNugget: number;
  /** The largest. 1 means isotropic. */
  axisRatio: number;
  window: number;
  /** The most stations in a fit. With this the estimator is for stations, and `window` is ignored. */
  stations?: number;
  /** The length of the records that it is for. */
  fields: number;
  /** Multiplies the simulations and steps. */
  scale: number;
  seed: number;
}

export const DEFAULT_PLAN: CustomPlan = {
  model: 'huser-wadsworth',
  range: [1, 10],
  kappa: [0.5, 2],
  delta: [0, 1],
  maxNugget: 0,
  axisRatio: 3,
  window: 16,
  fields: 200,
  scale: 1,
  seed: 1,
};

/** Gauges differ however near they are. */
export const STATION_MAX_NUGGET = 0.5;

export function priorOf({ model, range, kappa, delta, maxNugget, axisRatio }: CustomPlan): Prior {
  const { family, hasDelta } = PROCESSES[model];
  const short = (value: number): number => Number(value.toPrecision(4));
  return {
    range,
    rangeScale: 'log',
    kappa,
    ...(hasDelta && { delta }),
    ...(axisRatio > 1 && { anisotropy: short(Math.log(axisRatio)) }),
    ...(family === 'matern' && maxNugget > 0 && { nuggetSd: short(Math.sqrt(maxNugget)) }),
  };
}
