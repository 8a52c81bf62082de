/** From the summaries of windows to their results: one pass of φ, and one of the classifier. */
import { fittedCounts } from '../counts/chi-counts';
import { CLASSIFIED_MODELS } from '../estimator/classes';
import { corrected } from '../estimator/correction';
import { classOf, diagnose } from '../estimator/diagnostics';
import { estimatePosteriors } from '../estimator/estimator';
import type { Describer } from '../estimator/features';
import { decoderFor, marginalOf, type Posterior, tempered } from '../estimator/posterior';
import type { StationEstimator } from '../estimator/stations/estimator';
import { type Stopwatch, stopwatch } from '../jobs/stopwatch';
import { giveBack } from '../math/buffer-pool';
import { normalCdf, normalQuantile } from '../math/normal';
import { clamp } from '../math/summary';
import { coordinatesOf } from '../processes/prior';
import { annotator } from '../regions/annotate';
import type { WindowStatistics } from '../regions/statistics';
import type { WindowFit } from '../results/fit';
import { GAP_LIMIT, MISFIT_LEVEL } from '../results/flags';
import type { Reporter } from '../results/reporter';
import type { Row } from '../results/row';
import { credibleRowUnder } from './credible';
import { addGap } from './gap';
import type { StationNetworks } from './loading';

const MODEL_COLUMNS = CLASSIFIED_MODELS.map((model) => `p_${model}` as const);

/** A window's estimate in z and its posterior, from the network's. */
export function settled(
  { id, prior, serves }: StationEstimator,
  network: Posterior,
  { counts, chiCounts, fields, widening = 1 }: Omit<Evidence, 'window' | 'cell' | 'tau'>,
): [number[], Posterior] {
  // The network takes a record to be at least as long as those that it was trained on.
  const shortfall = widening * Math.max(1, serves.fields[0] / fields);
  if (!serves.realRecords) return [network.centre, tempered(network, counts.inflation * shortfall)];
  const posterior = chiCounts ? corrected(id.model, prior, network, chiCounts, counts) : network;
  return [posterior.centre, tempered(posterior, shortfall)];
}

export interface Evidence extends WindowStatistics {
  /** How many times more information the summary seems to hold than it does. */
  widening?: number;
}

/** The result gives the fit to each window, in a row that the next call overwrites. */
export async function interpret(
  { estimator, diagnostics }: StationNetworks,
  reporter: Reporter,
  describe: Describer,
  lap: Stopwatch = stopwatch({}),
): Promise<(index: number, evidence: Evidence) => WindowFit> {
  const { id, prior, head, nullScores } = estimator;
  const fitted = classOf(id);
  const described = describe(head.isotropic);
  lap('windows');
  const posteriorOf = await estimatePosteriors(estimator, described);
  lap('phi');
  const diagnosisOf =
    diagnostics &&
    fitted &&
    (await diagnose(diagnostics, fitted, head.isotropic ? describe(false) : described, nullScores));
  giveBack(described.features.buffer);
  lap('classifier');

  const decode = decoderFor(prior);
  const deltaIndex = coordinatesOf(prior).findIndex(({ name }) => name === 'delta');
  const [low, high] = prior.delta ?? [0, 1];
  // The z at which δ = ½, which is infinite if the prior lies to one side.
  const halfway = normalQuantile(clamp((0.5 - low) / (high - low), 0, 1));
  const credibleRow = credibleRowUnder(id.model, prior, reporter);
  const annotate = annotator(id.model, prior);
  const row: Row = {};

  return (index, statistics) => {
    const [estimate, posterior] = settled(estimator, posteriorOf(index), statistics);
    const dependence = decode(estimate);
    credibleRow(dependence, posterior, statistics.cell, row);
    if (deltaIndex >= 0) {
      const { centre, spread } = marginalOf(posterior, deltaIndex);
      row.p_dependent = normalCdf((centre - halfway) / spread);
    }
    const flags = annotate(row, dependence, statistics);
    const { chiCounts, cell } = statistics;
    if (chiCounts) addGap(row, chiCounts, fittedCounts(id.model, chiCounts)(dependence), cell);
    if (Math.abs(row.gap ?? 0) >= GAP_LIMIT) flags.push('chi-gap');
    if (!diagnosisOf) return { dependence, posterior, row, flags };

    const { modelProbabilities, misfitP, suspect } = diagnosisOf(index);
    for (let k = 0; k < MODEL_COLUMNS.length; k++) row[MODEL_COLUMNS[k]] = modelProbabilities[k];
    row.misfit_p = misfitP;
    if (misfitP > MISFIT_LEVEL) return { dependence, posterior, row, flags };
    return { dependence, posterior, row, flags: [...flags, 'misfit'], suspect };
  };
}
