/** From the summaries of windows to their results: one pass of φ, and one of the classifier. */
import type { GridSize } from '../data/fields';
import type { CellSize } from '../data/grid';
import { MAPPABLE_MODELS } from '../estimator/classes';
import { classOf, diagnose } from '../estimator/diagnostics';
import { estimatePosteriors } from '../estimator/estimator';
import { featureRows, type Summary } from '../estimator/head';
import { decoderFor, marginalOf, type Posterior, tempered } from '../estimator/posterior';
import { normalCdf, normalQuantile } from '../math/normal';
import { clamp } from '../math/summary';
import type { Dependence } from '../processes/dependence';
import { coordinatesOf } from '../processes/prior';
import { credibleRowUnder } from './credible';
import { annotate } from './flags';
import type { Reporter } from './quantities';
import { MISFIT_LEVEL, type WindowResult } from './results';
import { type Stopwatch, stopwatch } from './stopwatch';
import type { Tallies } from './tallies';
import type { Networks } from './toolkit';

export interface Evidence extends Summary {
  window: GridSize;
  cell: CellSize;
  fields: number;
  tallies: Tallies;
}

export interface WindowFit extends WindowResult {
  /** The estimate in cells. */
  dependence: Dependence;
  /** Of a neural fit, widened for dependence in time. */
  posterior?: Posterior;
}

export async function interpret(
  { estimator, diagnostics }: Networks,
  reporter: Reporter,
  evidence: readonly Evidence[],
  lap: Stopwatch = stopwatch({}),
): Promise<WindowFit[]> {
  const { prior, serves } = estimator;
  const fitted = classOf(estimator.id);
  const { isotropic } = estimator.head;
  const features = featureRows(evidence, isotropic);
  lap('windows');
  const posteriors = await estimatePosteriors(estimator, evidence, features);
  lap('phi');
  const diagnoses =
    diagnostics &&
    fitted &&
    (await diagnose(diagnostics, fitted, evidence, isotropic ? undefined : features));
  lap('classifier');
  const decode = decoderFor(prior);
  const deltaIndex = coordinatesOf(prior).findIndex(({ name }) => name === 'delta');
  const [low, high] = prior.delta ?? [0, 1];
  // The z at which δ = ½, which is infinite if the prior lies to one side.
  const halfway = normalQuantile(clamp((0.5 - low) / (high - low), 0, 1));
  const credibleRow = credibleRowUnder(prior, reporter);

  const fits = evidence.map((own, i): WindowFit => {
    const dependence = decode(posteriors[i].centre);
    // The network takes the fields to be independent, and at least as many as it was trained on.
    const posterior = tempered(
      posteriors[i],
      own.tallies.inflation * Math.max(1, serves.fields[0] / own.fields),
    );
    const row = credibleRow(dependence, posterior, own.cell);
    if (deltaIndex >= 0) {
      const { centre, spread } = marginalOf(posterior, deltaIndex);
      row.p_dependent = normalCdf((centre - halfway) / spread);
    }
    const flags = annotate(row, dependence, { ...own, prior });
    if (!diagnoses) return { dependence, posterior, row, flags };

    const { modelProbabilities, misfitP, suspect } = diagnoses[i];
    MAPPABLE_MODELS.forEach((model, k) => (row[`p_${model}`] = modelProbabilities[k]));
    row.misfit_p = misfitP;
    if (misfitP > MISFIT_LEVEL) return { dependence, posterior, row, flags };
    return { dependence, posterior, row, flags: [...flags, 'misfit'], suspect };
  });
  lap('intervals');
  return fits;
}
