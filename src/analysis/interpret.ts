/** From the summaries of windows to their results: one pass of φ, and one of the classifier. */
import type { GridSize } from '../data/fields';
import type { CellSize } from '../data/grid';
import { classOf, diagnose, MAPPABLE_MODELS } from '../estimator/diagnostics';
import { estimatePosteriors } from '../estimator/estimator';
import type { Summary } from '../estimator/head';
import {
  CHI_LAGS,
  chiToLogit,
  decoderFor,
  drawLatent,
  logitToChi,
  marginalOf,
  type Posterior,
  tempered,
} from '../estimator/posterior';
import { normalCdf } from '../math/normal';
import type { Dependence } from '../processes/dependence';
import { coordinatesOf } from '../processes/prior';
import { annotate } from './flags';
import { intervalRow, type Reporter } from './quantities';
import { MISFIT_LEVEL, type Row, type WindowResult } from './results';
import type { Tallies } from './tallies';
import type { Toolkit } from './toolkit';

export interface Evidence extends Summary {
  window: GridSize;
  cell: CellSize;
  fields: number;
  tallies: Tallies;
}

export interface WindowFit extends WindowResult {
  /** The estimate in cells. */
  dependence: Dependence;
}

/**
 * Replaces the interval for χ_τ by the network's own. Between its lags, what is interpolated is the
 * offset from the fitted curve.
 */
function setChiInterval(
  row: Row,
  { chi }: Posterior,
  estimate: Dependence,
  reporter: Reporter,
): void {
  const above = Math.max(
    1,
    CHI_LAGS.findIndex((lag) => lag >= reporter.lag),
  );
  const share =
    Math.log(reporter.lag / CHI_LAGS[above - 1]) / Math.log(CHI_LAGS[above] / CHI_LAGS[above - 1]);
  const between = (at: (k: number) => number): number =>
    (1 - share) * at(above - 1) + share * at(above);
  const fitted = row.chi ?? NaN;
  const offset = between((k) => chi[k].centre - chiToLogit(reporter.chiAt(estimate, CHI_LAGS[k])));
  const reach = 1.96 * between((k) => chi[k].spread);
  row.chi_lower = Math.min(fitted, logitToChi(chiToLogit(fitted) + offset - reach));
  row.chi_upper = Math.max(fitted, logitToChi(chiToLogit(fitted) + offset + reach));
  // In every model here χ_q falls towards its limit.
  row.chi_limit_upper = Math.min(
    row.chi_limit_upper ?? NaN,
    Math.max(row.chi_upper, row.chi_limit ?? NaN),
  );
}

export async function interpret(
  { estimator, diagnostics }: Toolkit,
  reporter: Reporter,
  evidence: readonly Evidence[],
): Promise<WindowFit[]> {
  const { prior, serves } = estimator;
  const fitted = classOf(estimator.id);
  const posteriors = await estimatePosteriors(estimator, evidence);
  const diagnoses = diagnostics && fitted && (await diagnose(diagnostics, fitted, evidence));
  const decode = decoderFor(prior);
  const deltaIndex = coordinatesOf(prior).findIndex(({ name }) => name === 'delta');
  const z = new Float64Array(coordinatesOf(prior).length);

  return evidence.map((own, i): WindowFit => {
    const dependence = decode(posteriors[i].centre);
    // The network takes the fields to be independent, and at least as many as it was trained on.
    const posterior = tempered(
      posteriors[i],
      own.tallies.inflation * Math.max(1, serves.fields[0] / own.fields),
    );
    const draw = (noise: Float64Array): Dependence => (drawLatent(posterior, noise, z), decode(z));
    const row = intervalRow(reporter, dependence, draw, own.cell);
    setChiInterval(row, posterior, dependence, reporter);
    if (deltaIndex >= 0) {
      // δ = ½ is z = 0, the middle of its prior.
      const { centre, spread } = marginalOf(posterior, deltaIndex);
      row.p_dependent = normalCdf(centre / spread);
    }
    const flags = annotate(row, dependence, { ...own, prior });
    if (!diagnoses) return { dependence, row, flags };

    const { modelProbabilities, misfitP, suspect } = diagnoses[i];
    MAPPABLE_MODELS.forEach((model, k) => (row[`p_${model}`] = modelProbabilities[k]));
    row.misfit_p = misfitP;
    if (misfitP > MISFIT_LEVEL) return { dependence, row, flags };
    return { dependence, row, flags: [...flags, 'misfit'], suspect };
  });
}
