/** From the summaries of windows to their results: one pass of φ, and one of the classifier. */
import { MAPPABLE_MODELS } from '../estimator/classes';
import { classOf, diagnose } from '../estimator/diagnostics';
import { estimatePosteriors } from '../estimator/estimator';
import type { Describer } from '../estimator/features';
import { decoderFor, marginalOf, tempered } from '../estimator/posterior';
import { type Stopwatch, stopwatch } from '../jobs/stopwatch';
import { giveBack } from '../math/buffer-pool';
import { normalCdf, normalQuantile } from '../math/normal';
import { clamp } from '../math/summary';
import { coordinatesOf } from '../processes/prior';
import { annotator } from '../regions/annotate';
import type { WindowStatistics } from '../regions/statistics';
import type { WindowFit } from '../results/fit';
import { MISFIT_LEVEL } from '../results/flags';
import type { Reporter } from '../results/reporter';
import type { Row } from '../results/row';
import { credibleRowUnder } from './credible';
import type { StationNetworks } from './loading';

const MODEL_COLUMNS = MAPPABLE_MODELS.map((model) => `p_${model}` as const);

/** The result gives the fit to each window, in a row that the next call overwrites. */
export async function interpret(
  { estimator, diagnostics }: StationNetworks,
  reporter: Reporter,
  describe: Describer,
  lap: Stopwatch = stopwatch({}),
): Promise<(index: number, circumstances: WindowStatistics) => WindowFit> {
  const { id, prior, serves, head } = estimator;
  const fitted = classOf(id);
  const described = describe(head.isotropic);
  lap('windows');
  const posteriorOf = await estimatePosteriors(estimator, described);
  lap('phi');
  const diagnosisOf =
    diagnostics &&
    fitted &&
    (await diagnose(diagnostics, fitted, head.isotropic ? describe(false) : described));
  giveBack(described.features.buffer);
  lap('classifier');

  const decode = decoderFor(prior);
  const deltaIndex = coordinatesOf(prior).findIndex(({ name }) => name === 'delta');
  const [low, high] = prior.delta ?? [0, 1];
  // The z at which δ = ½, which is infinite if the prior lies to one side.
  const halfway = normalQuantile(clamp((0.5 - low) / (high - low), 0, 1));
  const credibleRow = credibleRowUnder(id.model, prior, reporter);
  const annotate = annotator(prior);
  const row: Row = {};

  return (index, statistics) => {
    const plain = posteriorOf(index);
    const dependence = decode(plain.centre);
    // The network takes the fields to be independent, and at least as many as it was trained on.
    const posterior = tempered(
      plain,
      statistics.counts.inflation * Math.max(1, serves.fields[0] / statistics.fields),
    );
    credibleRow(dependence, posterior, statistics.cell, row);
    if (deltaIndex >= 0) {
      const { centre, spread } = marginalOf(posterior, deltaIndex);
      row.p_dependent = normalCdf((centre - halfway) / spread);
    }
    const flags = annotate(row, dependence, statistics);
    if (!diagnosisOf) return { dependence, posterior, row, flags };

    const { modelProbabilities, misfitP, suspect } = diagnosisOf(index);
    for (let k = 0; k < MODEL_COLUMNS.length; k++) row[MODEL_COLUMNS[k]] = modelProbabilities[k];
    row.misfit_p = misfitP;
    if (misfitP > MISFIT_LEVEL) return { dependence, posterior, row, flags };
    return { dependence, posterior, row, flags: [...flags, 'misfit'], suspect };
  };
}
