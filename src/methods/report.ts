/** Reports a likelihood fit as a neural one is. */
import { chiLevel } from '../estimator/limits';
import type { NormalFit } from '../likelihood/pairwise';
import { NORMAL_POINTS } from '../math/normal-points';
import type { Fit } from '../neural/fit';
import type { WindowStatistics } from '../neural/interpret';
import { statisticsOf } from '../neural/stations';
import type { Prior } from '../processes/prior';
import { annotator } from '../regions/annotate';
import { blockLengthFor } from '../regions/persistence';
import { type Reporter, reporterFor, rowFromDraws } from '../results/reporter';
import type { IntervalMethod } from '../results/results';
import type { Settings } from '../results/settings';
import type { asSites } from './method';

/** What it takes to report a fit. */
export interface ReportContext {
  prior: Prior;
  reporter: Reporter;
  statistics: WindowStatistics;
  blockLength: number;
  notes: string[];
}

export function contextAtSites(
  { region, lag }: ReturnType<typeof asSites>,
  { model, tau }: Settings,
  prior: Prior,
): ReportContext {
  const statistics = statisticsOf(region, tau, lag);
  const blockLength = blockLengthFor(statistics.counts.inflation, region.fields.count);
  return {
    prior,
    reporter: reporterFor(model, prior, chiLevel(tau), lag),
    statistics,
    blockLength,
    notes: region.notes,
  };
}

export function reportNormalFit(
  context: ReportContext,
  fit: NormalFit,
  intervals: IntervalMethod,
): Fit {
  const { prior, reporter, statistics, blockLength } = context;
  const { estimate: dependence, standardErrors } = fit;
  const row = rowFromDraws(
    reporter,
    dependence,
    NORMAL_POINTS.map((noise) => fit.draw(noise)),
    statistics.cell,
  );
  const flags = annotator(prior)(row, dependence, statistics);
  const notes = [...context.notes, ...(fit.converged ? [] : ['The optimiser did not converge.'])];
  return { dependence, row, flags, notes, standardErrors, blockLength, intervals };
}
