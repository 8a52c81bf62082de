/** Reports a likelihood fit in the same terms as a neural one. */
import { blockLengthFor } from '../counts/persistence';
import { chiLevel } from '../estimator/limits';
import type { Pause } from '../jobs/checkpoint';
import type { NormalFit } from '../likelihood/pairwise';
import { NORMAL_POINTS } from '../math/normal-points';
import type { ModelId } from '../processes';
import type { Dependence } from '../processes/dependence';
import type { Prior } from '../processes/prior';
import { countedRow, flagger } from '../regions/annotate';
import type { LaggedSites } from '../regions/stations';
import { statisticsAtSites, type WindowStatistics } from '../regions/statistics';
import { parametersIn } from '../results/fit';
import type { PairsPart } from '../results/parts';
import { type Reporter, reporterFor, rowFromDraws } from '../results/reporter';
import type { Row } from '../results/row';
import type { Settings } from '../results/settings';
import type { Findings, FitRequest } from './method';

export interface ReportContext {
  model: ModelId;
  prior: Prior;
  reporter: Reporter;
  statistics: WindowStatistics;
  blockLength: number;
  notes: string[];
}

/** With the estimate in cells, by which a study scores it. */
export type DependenceFindings = Findings & { dependence: Dependence };

export async function contextAtSites(
  region: LaggedSites,
  { model, tau, level }: Settings,
  prior: Prior,
  pause: Pause,
): Promise<ReportContext> {
  const statistics = await statisticsAtSites(region, { tau, level }, region.lag, pause);
  return {
    model,
    prior,
    reporter: reporterFor(model, prior, { tau: chiLevel(tau), lag: region.lag, level }),
    statistics,
    blockLength: blockLengthFor(statistics.counts.inflation, region.fields.count),
    notes: region.notes,
  };
}

/** `row` has the estimates and their bounds, and gets the counts added. */
export function reportRow(
  { model, prior, statistics, blockLength, notes }: ReportContext,
  dependence: Dependence,
  row: Row,
  intervals: string,
): DependenceFindings {
  Object.assign(row, countedRow(statistics.counts));
  const flags = flagger(model, prior)(dependence, statistics);
  return {
    model,
    parameters: parametersIn(row),
    dependence,
    row,
    flags,
    intervals,
    blockLength,
    notes,
    parts: [],
  };
}

const UNCONVERGED = 'The optimiser did not converge.';

export function reportNormalFit(
  context: ReportContext,
  fit: NormalFit,
  intervals: string,
): DependenceFindings {
  const { estimate, standardErrors, converged } = fit;
  const drawn = NORMAL_POINTS.map((noise) => fit.draw(noise));
  const row = rowFromDraws(context.reporter, estimate, drawn, context.statistics.cell);
  return {
    ...reportRow(context, estimate, row, intervals),
    notes: [...context.notes, ...(converged ? [] : [UNCONVERGED])],
    output: { standardErrors },
  };
}

/** Some pairs of the data's sites as a part, and as the `pairs` field of a fit. */
export function reportPairs(
  part: Omit<PairsPart, 'kind'>,
  meaning: string,
  outOf: number,
  { siteName }: Pick<FitRequest, 'siteName'>,
): { part: PairsPart; field: object } {
  return {
    part: { kind: 'pairs', ...part },
    field: { meaning, sites: part.pairs.map((pair) => pair.map(siteName)), outOf },
  };
}
