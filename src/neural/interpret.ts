/** From the summaries of single windows to their estimates and fits, in this thread. */
import { type ChiCounts, putCounting, type RecordSize, recordFacts } from '../counts/chi-counts';
import { amountFacts, type Described, type Describer } from '../estimator/features';
import { chiLevel } from '../estimator/limits';
import { putModel } from '../estimator/model';
import { posteriorIn } from '../estimator/posterior';
import type { StationEstimator } from '../estimator/stations/estimator';
import { inKernel, type Kernel } from '../kernels/kernel';
import { type Facts, knownOf } from '../kernels/known';
import { ESTIMATE, Known, POSTERIOR_SIZE, RESULT_SIZE } from '../kernels/layout';
import { coordinatesOf } from '../processes/prior';
import { countedRow } from '../regions/annotate';
import type { WindowStatistics } from '../regions/statistics';
import type { WindowFit } from '../results/fit';
import type { Reporter } from '../results/reporter';
import type { Row } from '../results/row';
import { type Batch, interpreterOn, settlerOn, shortfallOf } from './interpreter';
import type { StationNetworks } from './loading';
import { resultReader } from './reading';

/** What an estimate rests on, besides the summary. */
export interface Evidence {
  counts: RecordSize;
  chiCounts?: ChiCounts;
  fields: number;
  /** How many times more information the summary seems to hold than it does. */
  widening?: number;
}

/** The windows must have been counted in the same way. */
function putBatch(
  kernel: Kernel,
  { serves }: StationEstimator,
  { amounts }: Described,
  evidence: readonly Evidence[],
  facts: Facts = {},
): Batch {
  const known = evidence.map(({ counts, fields, widening = 1 }, i) => ({
    ...amountFacts(amounts[i]),
    ...recordFacts(counts),
    [Known.Widening]: widening * shortfallOf(serves, fields),
    ...facts,
  }));
  const counted = evidence.flatMap(({ chiCounts }) => chiCounts ?? []);
  return {
    length: evidence.length,
    windows: kernel.put(knownOf(known)),
    counting: counted.length > 0 ? putCounting(kernel, counted[0]) : 0,
    counts: kernel.gather(
      counted.map(({ values }) => ({ source: values, from: 0, bytes: values.byteLength })),
    ),
    posteriors: kernel.reserve(4 * POSTERIOR_SIZE * evidence.length),
  };
}

/** Windows that were counted in the same way. */
interface Alike {
  described: Described;
  evidence: readonly Evidence[];
}

/** The z of each window's estimate, group after group. They are all censored at one level. */
export function estimatesOf(estimator: StationEstimator, groups: readonly Alike[]): Float32Array[] {
  if (groups.length === 0) return [];
  const { length } = coordinatesOf(estimator.prior);
  const tau = chiLevel(groups[0].described.amounts[0].tau);
  return inKernel((kernel) => {
    const settle = settlerOn(
      kernel,
      estimator,
      putModel(kernel, estimator, { tau, reports: false }),
    );
    return groups.flatMap(({ described, evidence }) =>
      kernel.scope(() => {
        const batch = putBatch(kernel, estimator, described, evidence);
        settle(batch, kernel.put(described.features));
        return evidence.map((_, i) =>
          kernel.keep(batch.posteriors + 4 * (POSTERIOR_SIZE * i + ESTIMATE), 4 * length),
        );
      }),
    );
  });
}

export function interpret(
  networks: StationNetworks,
  reporter: Reporter,
  describe: Describer,
  statistics: WindowStatistics & Evidence,
): WindowFit {
  const [{ estimator }, { cell, counts, chiCounts }] = [networks, statistics];
  const [described, { lags }] = [describe(estimator.head.isotropic), reporter.geometryAt(cell)];
  const [result, words] = inKernel((kernel) => {
    const batch = putBatch(kernel, estimator, described, [statistics], {
      [Known.CellEast]: cell.east,
      [Known.CellNorth]: cell.north,
      [Known.LagEast]: lags.east,
      [Known.LagNorth]: lags.north,
    });
    const results = kernel.reserve(4 * RESULT_SIZE);
    const put = (isotropic: boolean): number =>
      kernel.put(
        (isotropic === estimator.head.isotropic ? described : describe(isotropic)).features,
      );
    interpreterOn(kernel, networks, reporter)(batch, put, results);
    return [
      kernel.keep(results, 4 * RESULT_SIZE),
      kernel.keep(batch.posteriors, 4 * POSTERIOR_SIZE),
    ];
  });
  const { places, judge, others } = resultReader(networks, reporter, Boolean(chiCounts));
  const [fit, posterior] = [
    judge(result, 0, statistics),
    posteriorIn(words, coordinatesOf(estimator.prior).length),
  ];
  // Seven digits are all that they have, and a level such as 0.99 then reads as itself.
  const row: Row = Object.fromEntries(
    places.map(([column, place]) => [column, Number(result[place].toPrecision(7))]),
  );
  return {
    ...fit,
    posterior,
    row: { ...row, ...others?.(fit.dependence, posterior, cell), ...countedRow(counts) },
  };
}
