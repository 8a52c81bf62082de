/**
 * A posterior that takes ranks for known margins is too narrow. Each interval is stretched, on the free scale, to the
 * sandwich variance ΣJΣ (Shaby 2014), where Σ is the posterior's and J that of the score with the ranks' effects.
 */
import { covariance, Matrix } from 'ml-matrix';
import { inLanes, type Job, type Task } from '../../jobs/executor';
import { gradually, type Steps } from '../../jobs/steps';
import { Random } from '../../math/random';
import { familyOf } from '../../multivariate/families';
import { logisticLogLikelihood } from '../../multivariate/logistic';
import { fromFree, type MaxStable, toFree, valuesAt } from '../../multivariate/model';
import { singletons } from '../../multivariate/partitions';
import { contributionsOf, type RowScore, slopesOf } from '../../multivariate/rank-effects';
import { intervalIn, type Row, rowOf, widened } from '../../results/row';
import type { Chains } from '../../sampling/chains';
import { pooled } from '../../sampling/posterior';
import { drawPartitions, jointLogs, thinnedScore, weigherAt } from '../hidden-partitions/scores';
import { nudged, SHORT_STEP } from '../hidden-partitions/space';
import type { Problem } from './target';

const [SWEEPS, ROWS_PER_TASK] = [96, 10];

export const SCORES: Task<{ centre: number[]; first: number; seed: number }, RowScore[], Problem> =
  {
    id: 'full-bayes.scores',
    async run({ centre, first, seed }, { shared: { family: choice, rows, summed }, pause }) {
      const family = familyOf(choice);
      const modelAt = (free: readonly number[]): MaxStable => family.at(valuesAt(family, free));
      const [model, weigh] = [modelAt(centre), weigherAt({ modelAt }, centre)];
      function exactScore(z: Float64Array): number[] {
        const [here, on] = [centre, nudged(centre, 0, SHORT_STEP)].map((free) =>
          logisticLogLikelihood([z], valuesAt(family, free)[0]),
        );
        return [(on - here) / SHORT_STEP];
      }
      function* scoreOf(z: Float64Array, row: number): Steps<RowScore> {
        if (summed) return { score: exactScore(z), slopes: yield* slopesOf(z, exactScore) };
        const [terms, random] = [model.termsAt(z, row), new Random(seed, 'scores', row)];
        const draws = yield* drawPartitions(singletons(z.length), z.length, terms, SWEEPS, random);
        return {
          score: weigh(z, row, draws, jointLogs(terms, draws)).score,
          slopes: yield* slopesOf(z, thinnedScore(weigh, row, terms, draws)),
        };
      }
      const scores: RowScore[] = [];
      for (const [k, z] of rows.slice(first, first + ROWS_PER_TASK).entries())
        scores.push(await gradually(scoreOf(z, first + k), pause));
      return scores;
    },
  };

/** `row` has the plain posterior's intervals. None is made narrower. */
export async function allowingForRanks(
  problem: Problem,
  chains: Chains,
  row: Row,
  { seed, checkpoint, executorFor }: Job & { seed: number },
): Promise<{ row: Row; widening: number[] }> {
  const [{ parameters }, { rows, summed }] = [familyOf(problem.family), problem];
  const centre = parameters.map((parameter) => toFree(parameter, row[parameter.id] ?? NaN));
  const firsts = [...rows.keys()].filter((t) => t % ROWS_PER_TASK === 0);
  const [executor, scores] = [executorFor(summed ? 1 : firsts.length), [] as RowScore[][]];
  await inLanes(firsts, executor.size, async (first, k) => {
    await checkpoint({ phase: 'Allowing for the ranks', done: k, total: firsts.length });
    scores[k] = (await executor.run(SCORES, () => ({ centre, first, seed }), problem)).output;
  });
  const draws = parameters.map((own, k) => [...pooled(chains, k).map((x) => toFree(own, x))]);
  const spread = covariance(new Matrix(draws).transpose());
  const influences = contributionsOf(rows, scores.flat()).mmul(spread);
  const widening = parameters.map((_, k) =>
    Math.max(1, influences.getColumnVector(k).norm() / Math.sqrt(spread.get(k, k)) || 1),
  );
  const stretched = parameters.map((parameter, k) => {
    const { estimate = NaN, lower = NaN, upper = NaN } = intervalIn(row, parameter.id);
    const free = {
      estimate: centre[k],
      lower: toFree(parameter, lower),
      upper: toFree(parameter, upper),
    };
    const ends = widened(free, widening[k]);
    return rowOf(parameter.id, {
      estimate,
      lower: fromFree(parameter, ends.lower),
      upper: fromFree(parameter, ends.upper),
    });
  });
  return { row: Object.assign({}, ...stretched) as Row, widening };
}
