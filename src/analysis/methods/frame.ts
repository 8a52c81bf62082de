/** Reports a likelihood fit as a neural one is. */
import { chiLevel } from '../../estimator/limits';
import { type NormalFit } from '../../likelihood/pairwise';
import { NORMAL_POINTS } from '../../math/normal-points';
import type { Prior } from '../../processes/prior';
import { type Fit } from '../fit';
import { annotator } from '../flags';
import type { Evidence } from '../interpret';
import { blockLengthFor } from '../persistence';
import { type Reporter, reporterFor, rowFromDraws } from '../quantities';
import type { IntervalMethod } from '../results';
import { type Settings } from '../settings';
import { evidenceOf } from '../stations/fit';
import { asSites } from './subject';

/** What it takes to report a fit. */
export interface Frame {
  prior: Prior;
  reporter: Reporter;
  evidence: Evidence;
  blockLength: number;
  notes: string[];
}

export function stationFrame(
  { region, lag }: ReturnType<typeof asSites>,
  { model, tau }: Settings,
  prior: Prior,
): Frame {
  const evidence = evidenceOf(region, tau, lag);
  const blockLength = blockLengthFor(evidence.tallies.inflation, region.fields.count);
  return {
    prior,
    reporter: reporterFor(model, prior, chiLevel(tau), lag),
    evidence,
    blockLength,
    notes: region.notes,
  };
}

export function reportFit(frame: Frame, fit: NormalFit, intervals: IntervalMethod): Fit {
  const { prior, reporter, evidence, blockLength } = frame;
  const { estimate: dependence, standardErrors } = fit;
  const row = rowFromDraws(
    reporter,
    dependence,
    NORMAL_POINTS.map((noise) => fit.draw(noise)),
    evidence.cell,
  );
  const flags = annotator(prior)(row, dependence, evidence);
  const notes = [...frame.notes, ...(fit.converged ? [] : ['The optimiser did not converge.'])];
  return { dependence, row, flags, notes, standardErrors, blockLength, intervals };
}
