/** The estimator applied to some of a bootstrap's resamples: one task for an executor. */
import type { ChiCounts } from '../counts/chi-counts';
import { countPooled, windowCounter } from '../counts/grid-counts';
import { countRegion } from '../counts/window-counts';
import { censorPacked } from '../data/censor';
import { type Box, type Fields, takeFields, wholeGrid } from '../data/fields';
import { cropPacked, pack } from '../data/packed';
import { rank } from '../data/ranks';
import { averageSums } from '../estimator/channels';
import { type Describer, describeSummaries } from '../estimator/features';
import { cellSums } from '../estimator/summary';
import { totalSums, windowSums } from '../estimator/window-sums';
import type { Pause } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import { Random } from '../math/random';
import { PROCESSES } from '../processes';
import { evenLags } from '../processes/dependence';
import type { Settings } from '../results/settings';
import { censorRecord, summariseBlocks } from './fit';
import { estimatesOf } from './interpret';
import type { Networks } from './loading';

/** Circular blocks of fields (Politis and Romano 1992). */
export function resampleIndices(count: number, blockLength: number, random: Random): Int32Array {
  const chosen = new Int32Array(count);
  for (let t = 0; t < count; t++) {
    chosen[t] = t % blockLength === 0 ? random.index(count) : (chosen[t - 1] + 1) % count;
  }
  return chosen;
}

export interface ResampleInput {
  fields: Fields;
  settings: Settings;
  windows: Box[];
  /** Whether the windows make one fit together, or one each. */
  pooled: boolean;
  blockLength: number;
  seed: number;
  /** Resample b is the same in every task, and number 0 is the data themselves. */
  first: number;
  count: number;
}

/** The z of each estimate, by resample, then by fit, then by coordinate. */
export async function estimateResamples(
  input: ResampleInput,
  { estimator }: Networks,
  pause: Pause,
): Promise<Float32Array> {
  const { fields, settings, windows, pooled, blockLength, seed, first, count } = input;
  const { model, tau, margins } = settings;
  const { psi, head, serves } = estimator;
  const { regional } = PROCESSES[model];
  // The record's own traits serve for every resample.
  const countsIn = countRegion(pack(await censorRecord(fields, settings, pause)));
  const counts = (pooled ? [windows] : windows.map((box) => [box])).map((boxes) =>
    countsIn(boxes, evenLags(1)),
  );
  const corrects = serves.realRecords;

  async function resample(
    chosen: Int32Array,
  ): Promise<{ describe: Describer; chiCounts?: ChiCounts[] }> {
    const single = (sums: Float64Array): Describer =>
      describeSummaries([{ sums, tau, traits: counts[0] }]);
    if (regional) {
      const resampled = takeFields(fields, chosen);
      const record = await censorRecord(resampled, settings, pause);
      return {
        describe: single(await summariseBlocks(resampled, record, windows, estimator, pause)),
      };
    }
    // A field that is drawn twice need be worked on only once.
    const repeats = new Float32Array(fields.count);
    for (const t of chosen) repeats[t]++;
    const data =
      margins === 'ranks'
        ? rank(fields, tau, repeats)
        : censorPacked(takeFields(fields, chosen), tau, margins);
    if (!pooled) {
      const cells = await cellSums(data, psi, wholeGrid(data), pause);
      const countIn = corrects ? windowCounter(data, settings.window) : undefined;
      return {
        describe: describeSummaries(
          windowSums({ cells, width: data.width, boxes: windows }).map((sums, i) => ({
            sums,
            tau,
            traits: counts[i],
          })),
        ),
        chiCounts: countIn && windows.map((box, i) => countIn(box, counts[i])),
      };
    }
    const parts: Float64Array[] = [];
    for (const window of windows) {
      await pause();
      parts.push(await totalSums(cropPacked(data, window), psi, pause));
    }
    return {
      describe: single(averageSums(parts)),
      chiCounts: corrects
        ? [await gradually(countPooled(data, windows, counts[0]), pause)]
        : undefined,
    };
  }

  const estimates: number[] = [];
  for (let i = 0; i < count; i++) {
    await pause();
    const random = new Random(seed, 'bootstrap', first + i);
    const chosen =
      first + i === 0
        ? new Int32Array(fields.count).map((_, t) => t)
        : resampleIndices(fields.count, blockLength, random);
    const { describe, chiCounts } = await resample(chosen);
    const evidence = counts.map((own, k) => ({
      counts: own,
      chiCounts: chiCounts?.[k],
      fields: fields.count,
    }));
    for (const z of estimatesOf(estimator, describe(head.isotropic), evidence))
      estimates.push(...z);
  }
  return Float32Array.from(estimates);
}
