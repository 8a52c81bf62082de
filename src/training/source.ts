/** Where simulated data come from: a model with a prior, perhaps broken on purpose. */
import type { Fields, FieldsShape } from '../data/fields';
import type { Random } from '../math/random';
import { type ModelId, PROCESSES } from '../processes';
import type { Dependence } from '../processes/dependence';
import { drawFromPrior, type Prior } from '../processes/prior';
import type { SimulationOptions } from '../processes/process';
import { type Violation, VIOLATIONS } from './violations';

export interface Source {
  model: ModelId;
  prior: Prior;
  violation?: Violation;
  /** Also takes views of the models in kin.ts. */
  withKin?: boolean;
}

/** A violation ignores `truth`, and draws parameters for each of its parts. */
export function simulateSource(
  { model, prior, violation }: Source,
  truth: Dependence,
  shape: FieldsShape,
  random: Random,
  options: SimulationOptions,
): Fields {
  const { simulate } = PROCESSES[model];
  if (!violation) return simulate(truth, shape, random, options);
  const draw = (size: FieldsShape): Fields =>
    simulate(drawFromPrior(prior, random), size, random, options);
  return VIOLATIONS[violation](draw, shape, random);
}
