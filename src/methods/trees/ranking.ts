/**
 * Widens the intervals for the ranks, by the infinitesimal jackknife (Giordano and Broderick 2023). A row moves a
 * posterior mean by its covariance with the row's log likelihood, which needs no derivative and so holds across trees.
 */
import type { Pause } from '../../jobs/checkpoint';
import { clamp, evenlyTaken, mean, standardDeviation } from '../../math/summary';
import {
  logsBySite,
  nestedLogLikelihood,
  type Nesting,
  summed,
} from '../../multivariate/nested-logistic';
import { contributionsOf, RAISE } from '../../multivariate/rank-effects';
import { intervalIn, type Row, rowOf, widened } from '../../results/row';
import type { Chains } from '../../sampling/chains';
import { pooled } from '../../sampling/posterior';
import { nestingIn, PARAMETERS } from './draws';

const DRAWS_PER_CHAIN = 60;

function logDensities({ between, clusters }: Nesting, logs: Float64Array[]): Float64Array {
  const byRow = new Float64Array(logs[0].length);
  nestedLogLikelihood({ between, clusters: clusters.map((one) => summed(logs, one)) }, byRow);
  return byRow;
}

/** A weight for each value, such that a weighted sum is a regression slope on them. All are 0 if the values are equal. */
function slopeWeights(values: number[]): number[] {
  const centre = mean(values);
  const squares = values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return values.map((value) => (squares > 0 ? (value - centre) / squares : 0));
}

/** `row` has the plain posterior's intervals. None is made narrower. */
export async function allowingForRanks(
  frechet: Float64Array[],
  chains: Chains,
  row: Row,
  pause: Pause,
): Promise<Row> {
  const logs = logsBySite(frechet);
  const taken = chains.flatMap((chain, c) =>
    evenlyTaken([...chain[0].keys()], DRAWS_PER_CHAIN).map((t) => [c, t]),
  );
  const weights = PARAMETERS.map((_, k) => slopeWeights(taken.map(([c, t]) => chains[c][k][t])));
  const zeros = (): number[] => PARAMETERS.map(() => 0);
  const scores = frechet.map(() => ({ score: zeros(), slopes: logs.map(zeros) }));
  const raised = logs.map((own, site) =>
    logs.with(
      site,
      own.map((log) => log + RAISE),
    ),
  );
  for (const [m, [c, t]] of taken.entries()) {
    await pause();
    const nesting = nestingIn(chains, c, t);
    const [plain, ...moved] = [logs, ...raised].map((some) => logDensities(nesting, some));
    for (const [at, { score, slopes }] of scores.entries())
      for (const k of weights.keys()) {
        score[k] += weights[k][m] * plain[at];
        for (const site of logs.keys())
          slopes[site][k] += (weights[k][m] * (moved[site][at] - plain[at])) / RAISE;
      }
  }
  const contributions = contributionsOf(frechet, scores);
  const bounds = [
    [0, 1],
    [1, logs.length],
  ];
  const stretched = PARAMETERS.map(({ id }, k) => {
    const factor = contributions.getColumnVector(k).norm() * standardDeviation(pooled(chains, k));
    const { estimate, lower, upper } = widened(intervalIn(row, id), Math.max(1, factor || 1));
    const [low, high] = bounds[k];
    return rowOf(id, { estimate, lower: clamp(lower, low, high), upper: clamp(upper, low, high) });
  });
  return Object.assign({}, row, ...stretched) as Row;
}
