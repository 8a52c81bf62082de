/** Partitions drawn given an observation yield its score by Fisher's identity, and its information by that of Louis (1982). */
import type { Task } from '../../jobs/executor';
import { gradually, type Steps } from '../../jobs/steps';
import { logSum } from '../../math/log-sums';
import { Random } from '../../math/random';
import { mean } from '../../math/summary';
import type { FamilyChoice } from '../../multivariate/families';
import type { MaxStable, Terms } from '../../multivariate/model';
import {
  emptyTally,
  gibbsSweep,
  type Partition,
  tallyPartition,
} from '../../multivariate/partitions';
import { type RowScore, slopesOf } from '../../multivariate/rank-effects';
import { STEP, type Space, spaceOf, nudged, SHORT_STEP } from './space';

/** Of each partition, together with the observation. */
export function jointLogs({ exponent, logWeight }: Terms, draws: readonly Partition[]): number[] {
  const common = -exponent();
  return draws.map((blocks) => blocks.reduce((sum, block) => sum + logWeight(block), common));
}

/** A draw with less of the weight is not worth its integrals. */
const NEGLIGIBLE = 1e-5;

export interface Weighed {
  /** They sum to 1. */
  weights: number[];
  /** The log of the mean ratio of likelihood to proposal. */
  logMean: number;
  score: number[];
}

export type Weigher = (
  z: Float64Array,
  row: number,
  draws: readonly Partition[],
  logProposals: readonly number[],
) => Weighed;

/** Fisher's identity by importance sampling. */
export function weigherAt({ modelAt }: Pick<Space, 'modelAt'>, point: readonly number[]): Weigher {
  const [model, moved] = [
    modelAt(point),
    point.map((_, k) => modelAt(nudged(point, k, SHORT_STEP))),
  ];
  return (z, row, draws, logProposals) => {
    const logs = jointLogs(model.termsAt(z, row), draws);
    const ratios = logs.map((log, m) => log - logProposals[m]);
    const total = logSum(ratios);
    const weights = ratios.map((ratio) => Math.exp(ratio - total));
    const used = [...draws.keys()].filter((m) => weights[m] > NEGLIGIBLE);
    const kept = used.map((m) => draws[m]);
    const score = moved.map(
      ({ termsAt }) =>
        jointLogs(termsAt(z, row), kept).reduce(
          (sum, log, i) => sum + weights[used[i]] * (log - logs[used[i]]),
          0,
        ) / SHORT_STEP,
    );
    return { weights, logMean: total - Math.log(draws.length), score };
  };
}

/** Of one observation. Its observed information is `complete` less `missing`. */
export interface Moments extends RowScore {
  complete: number[][];
  missing: number[][];
  /** As in a `SharingTally`. */
  together?: Float32Array;
  last: Partition;
}

export type Differences = Pick<Moments, 'score' | 'complete' | 'missing'>;

/** `logs` has a value for each draw at `point`, and `logsAt` gives them elsewhere. */
export function* differencesOf(
  point: readonly number[],
  logs: number[],
  logsAt: (point: number[]) => number[],
): Steps<Differences> {
  const [ups, gradients, complete] = [[], [], point.map(() => [])] as number[][][];
  const centre = mean(logs);
  for (const k of point.keys()) {
    yield;
    const [up, down] = [STEP, -STEP].map((by) => logsAt(nudged(point, k, by)));
    ups.push(up);
    gradients.push(up.map((log, m) => (log - down[m]) / (2 * STEP)));
    complete[k][k] = (2 * centre - mean(up) - mean(down)) / STEP ** 2;
    for (let j = 0; j < k; j++) {
      const both = mean(logsAt(nudged(nudged(point, k), j)));
      complete[k][j] = complete[j][k] = (mean(up) + mean(ups[j]) - both - centre) / STEP ** 2;
    }
  }
  const score = gradients.map(mean);
  const missing = gradients.map((a, k) =>
    gradients.map((b, j) => mean(a.map((slope, m) => (slope - score[k]) * (b[m] - score[j])))),
  );
  return { score, complete, missing };
}

/** Slopes take a pass for each site, and their noise averages out over the rows, so they use one draw in this many. */
const THINNING = 8;

export interface Expectation {
  point: number[];
  sweeps: number;
  /** Whether to tally the partitions, and to find the slopes. */
  tally?: boolean;
  ranked?: boolean;
}

/** Each chain goes on from its last partition, and drops this many sweeps and a tenth of those it keeps. */
const WARM_UP = 3;

/** It leaves the last draw in `last`. */
export function* drawPartitions(
  last: Partition,
  size: number,
  terms: Terms,
  sweeps: number,
  random: Random,
): Steps<Partition[]> {
  const draws: Partition[] = [];
  for (let sweep = -WARM_UP - Math.floor(sweeps / 10); sweep < sweeps; sweep++) {
    if (sweep % 32 === 0) yield;
    gibbsSweep(last, size, terms, random);
    if (sweep >= 0) draws.push([...last]);
  }
  return draws;
}

/** The score at a nearby z, from some of the partitions that were drawn under `terms`. */
export function thinnedScore(
  weigh: Weigher,
  row: number,
  terms: Terms,
  draws: readonly Partition[],
): (z: Float64Array) => number[] {
  const few = draws.filter((_, m) => m % THINNING === 0);
  const proposals = jointLogs(terms, few);
  return (z) => weigh(z, row, few, proposals).score;
}

export const expectationTask = (
  id: string,
): Task<
  Expectation & { first: number; starts: Partition[]; seed: number; pass: number },
  Moments[],
  { choice: FamilyChoice; frechet: Float64Array[] }
> => ({
  id,
  async run(
    { point, sweeps, tally, ranked, first, starts, seed, pass },
    { shared, pause },
  ): Promise<Moments[]> {
    const [space, { size }, models] = [
      spaceOf(shared.choice),
      shared.choice,
      new Map<string, MaxStable>(),
    ];
    function modelAt(where: number[]): MaxStable {
      const model = models.get(where.join()) ?? space.modelAt(where);
      models.set(where.join(), model);
      return model;
    }
    const weigh = ranked && weigherAt(space, point);
    function* momentsOf(row: number, last: Partition): Steps<Moments> {
      const [z, random] = [shared.frechet[row], new Random(seed, 'partitions', pass, row)];
      const terms = modelAt(point).termsAt(z, row);
      const draws = yield* drawPartitions(last, size, terms, sweeps, random);
      const logs = jointLogs(terms, draws);
      const logsAt = (where: number[]): number[] =>
        jointLogs(modelAt(where).termsAt(z, row), draws);
      const moments: Moments = { ...(yield* differencesOf(point, logs, logsAt)), last };
      if (tally) {
        const counts = emptyTally(size, 1);
        for (const draw of draws) tallyPartition(counts, 0, draw);
        moments.together = counts.together[0];
      }
      if (weigh) moments.slopes = yield* slopesOf(z, thinnedScore(weigh, row, terms, draws));
      return moments;
    }
    const all: Moments[] = [];
    for (const [k, start] of starts.entries())
      all.push(await gradually(momentsOf(first + k, [...start]), pause));
    return all;
  },
});
