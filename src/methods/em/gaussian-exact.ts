/**
 * The full, uncensored likelihood of Gaussian fields with gaps: the yardstick for ways of handling
 * gaps. Parameters are those of likelihood/pairwise.ts. Each field's score comes from differences.
 */
import { fieldAt, type Fields } from '../../data/fields';
import { atOnce } from '../../jobs/steps';
import { type NormalFit, normalFit } from '../../likelihood/pairwise';
import { type Evaluation, maximise, sandwich, variabilityOf } from '../../likelihood/scoring';
import { exponentialToNormal, gapsIn, rankedGaussian } from '../../processes/completion';
import { coordinatesOf, dependenceAt, type Prior } from '../../processes/prior';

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
  function byField(theta: number[]): Float64Array {
    const gaussian = rankedGaussian(fields, dependenceAt(prior, theta));
    return Float64Array.from(records, ({ missing, z }) => gaussian(missing).logDensity(z));
  }
  const total = (values: Float64Array): number => values.reduce((a, b) => a + b);
  function evaluate(theta: number[]): Evaluation {
    const [here, step] = [byField(theta), 1e-5];
    const scores = theta.map((value, k) =>
      byField(theta.with(k, value + step)).map((shifted, t) => (shifted - here[t]) / step),
    );
    return {
      logLikelihood: total(here),
      gradient: scores.map(total),
      information: atOnce(variabilityOf(scores, 1)),
    };
  }
  const { theta, converged } = await maximise(evaluate, coordinatesOf(prior), start);
  const { information } = evaluate(theta);
  return normalFit(prior, theta, sandwich(information, information), converged);
}
