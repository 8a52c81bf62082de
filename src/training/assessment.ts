/** Test sets, and the scores of estimates on them. Nothing in training draws from their streams. */
import type { Fields, FieldsShape } from '../data/fields';
import { Random } from '../math/random';
import { mean, standardDeviation } from '../math/summary';
import type { Dependence } from '../processes/dependence';
import { coordinatesOf, coordinateValue, drawFromPrior, type Prior } from '../processes/prior';
import { simulateSource, type Source } from './source';
import { keyFor } from './store';

export const TEST_SEED = 1;

export interface TestPlan {
  source: Source;
  shape: FieldsShape;
  /** See `SimulationOptions`. */
  persistence?: number;
  seed: number;
  sets: number;
}

export interface TestSet {
  /** Not meaningful under a violation. */
  truth: Dependence;
  fields: Fields;
  /** For anything else that the set needs, such as gaps. */
  random: Random;
}

/** Exact, independent simulations. Asking for more sets extends the same sequence. */
export function* testSets({
  source,
  shape,
  persistence,
  seed,
  sets,
}: TestPlan): Generator<TestSet> {
  const stream = keyFor('stream', [source, shape, persistence]);
  for (let i = 0; i < sets; i++) {
    const random = new Random(seed, 'test', stream, i);
    const truth = drawFromPrior(source.prior, random);
    yield { truth, fields: simulateSource(source, truth, shape, random, { persistence }), random };
  }
}

export interface Score {
  mean: number;
  standardError: number;
}

export function scoreOf(values: number[]): Score {
  const round = (value: number): number => Number(value.toPrecision(4));
  const standardError = standardDeviation(values) / Math.sqrt(values.length);
  return { mean: round(mean(values)), standardError: round(standardError) };
}

/** Mean absolute error in each coordinate of `prior`. */
export function absoluteErrors(
  prior: Prior,
  pairs: readonly { truth: Dependence; estimate: Dependence }[],
): Record<string, Score> {
  return Object.fromEntries(
    coordinatesOf(prior).map(({ name }) => [
      name,
      scoreOf(
        pairs.map(({ truth, estimate }) =>
          Math.abs(coordinateValue(estimate, name) - coordinateValue(truth, name)),
        ),
      ),
    ]),
  );
}
