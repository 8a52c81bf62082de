/**
 * The full, uncensored likelihood of Gaussian fields with gaps: the yardstick for ways of handling
 * gaps. Parameters are those of pairwise.ts. Each field's score comes from differences.
 */
import { fieldAt, type Fields } from '../data/fields';
import { exponentialToNormal, gapsIn, rankedGaussian } from '../processes/completion';
import { coordinatesOf, dependenceAt, type Prior } from '../processes/prior';
import { normalFit, type NormalFit } from './pairwise';
import { type Evaluation, maximise, sandwich, variabilityOf } from './scoring';

/** `fields` are on unit exponential margins. */
export async function fitGaussianExactly(
  fields: Fields,
  prior: Prior,
  start: number[],
): Promise<NormalFit> {
  const records = Array.from({ length: fields.count }, (_, t) => ({
    missing: gapsIn(fieldAt(fields, t)),
    z: Float64Array.from(fieldAt(fields, t), (value) =>
      Number.isNaN(value) ? 0 : exponentialToNormal(value),
    ),
  }));
  function byField(at: number[]): Float64Array {
    const gaussian = rankedGaussian(fields, dependenceAt(prior, at));
    return Float64Array.from(records, ({ missing, z }) => gaussian(missing).logDensity(z));
  }
  const total = (values: Float64Array): number => values.reduce((a, b) => a + b);
  function evaluate(at: number[]): Evaluation {
    const [here, step] = [byField(at), 1e-5];
    const scores = at.map((value, k) =>
      byField(at.with(k, value + step)).map((own, t) => (own - here[t]) / step),
    );
    return {
      logLikelihood: total(here),
      gradient: scores.map(total),
      information: variabilityOf(scores, 1),
    };
  }
  const { at, converged } = await maximise(evaluate, coordinatesOf(prior), start);
  const { information } = evaluate(at);
  return normalFit(prior, at, sandwich(information, information), converged);
}
