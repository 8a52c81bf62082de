/** From the features of windows to their results, on a machine: φ, the correction, the intervals and the checks. */
import { classOf, diagnoserOn } from '../estimator/diagnostics';
import { putHead } from '../estimator/head';
import type { Limits } from '../estimator/limits';
import { putModel } from '../estimator/model';
import type { StationEstimator } from '../estimator/stations/estimator';
import { type Stopwatch, stopwatch } from '../jobs/stopwatch';
import type { Address, Machine } from '../kernels/machine';
import type { StationNetworks } from './loading';

/** Some windows on a machine. */
export interface Batch {
  length: number;
  /** Their `Known`. */
  windows: Address;
  /** Their `Counting` and their counts. The first is 0 if nothing was counted. */
  counting: Address;
  counts: Address;
  /** Room for them. */
  posteriors: Address;
}

/** The network takes a record to be at least as long as those that it was trained on. */
export const shortfallOf = (serves: Limits, fields: number): number =>
  Math.max(1, serves.fields[0] / fields);

/** The result fills in a batch's posteriors, given the address of the features that the estimator reads. */
export function settlerOn(
  machine: Machine,
  { head }: StationEstimator,
  model: Address,
  lap: Stopwatch = stopwatch({}),
): (batch: Batch, features: Address) => void {
  const { stride, apply } = putHead(machine, head);
  return ({ length, windows, counting, counts, posteriors }, features) => {
    const outputs = apply(features, length);
    lap('phi');
    machine.dispatch(
      'settleWindows',
      length,
      windows,
      model,
      outputs,
      stride,
      counting,
      counts,
      posteriors,
    );
    lap('correction');
  };
}

/** The same, and it writes the batch's results too. `describe` gives the features, with the directions pooled or not. */
export function interpreterOn(
  machine: Machine,
  { estimator, diagnostics }: StationNetworks,
  levels: { tau: number; level: number },
  lap: Stopwatch = stopwatch({}),
): (batch: Batch, describe: (isotropic: boolean) => Address, results: Address) => void {
  const { id, head, nullScores } = estimator;
  const [model, fitted] = [putModel(machine, estimator, levels), classOf(id)];
  const settle = settlerOn(machine, estimator, model, lap);
  const diagnose = diagnostics && fitted && diagnoserOn(machine, diagnostics, fitted, nullScores);
  lap('handling');
  return (batch, describe, results) => {
    const { length, windows, counting, counts, posteriors } = batch;
    const features = describe(head.isotropic);
    lap('windows');
    settle(batch, features);
    machine.dispatch('reportWindows', length, windows, model, posteriors, results);
    if (counting)
      machine.dispatch(
        'measureGaps',
        length,
        windows,
        model,
        posteriors,
        counting,
        counts,
        results,
      );
    lap('intervals');
    diagnose?.(windows, length, head.isotropic ? describe(false) : features, results);
    lap('classifier');
  };
}
