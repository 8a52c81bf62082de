/** The estimator applied to some of a bootstrap's resamples: one task for an executor. */
import type { ChiCounts } from '../counts/chi-counts';
import { countPooled, windowCounter } from '../counts/grid-counts';
import { countRegion } from '../counts/window-counts';
import { censorPacked } from '../data/censor';
import { type Box, type Fields, takeFields, wholeGrid } from '../data/fields';
import { cropPacked, pack, type Packed } from '../data/packed';
import { rank } from '../data/ranks';
import { patchOf } from '../data/scene';
import { averageSums } from '../estimator/channels';
import { type Cnn, isCnn } from '../estimator/cnn/cnn';
import type { Estimator } from '../estimator/estimator';
import { describeSummaries } from '../estimator/features';
import { cellSums } from '../estimator/summary';
import { totalSums, windowSums } from '../estimator/window-sums';
import type { Pause } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import { theKernel } from '../kernels/kernel';
import { Random } from '../math/random';
import { resampleIndices } from '../math/resampling';
import { PROCESSES } from '../processes';
import { evenLags } from '../processes/dependence';
import { coordinatesOf } from '../processes/prior';
import type { Settings } from '../results/settings';
import { latentOf } from '../training/posterior-loss';
import { estimateEach, estimatePooled } from './cnn';
import { censorRecord, summariseBlocks } from './fit';
import { estimatesOf } from './interpret';
import type { GridNetworks } from './loading';

/** Some resamples. Resample b is the same in every task, and number 0 is the data themselves. */
export interface Resamples {
  blockLength: number;
  seed: number;
  first: number;
  count: number;
}

/** Gives the z of each fit's estimate from the fields that a resample has chosen. */
export type Estimate = (chosen: Int32Array) => Promise<ArrayLike<number>[]>;

/** The z of each estimate, by resample, then by fit, then by coordinate. */
export async function overResamples(
  { blockLength, seed, first, count }: Resamples,
  fields: number,
  estimate: Estimate,
  pause: Pause,
): Promise<Float32Array> {
  const latents: number[] = [];
  for (let b = first; b < first + count; b++) {
    await pause();
    const chosen =
      b === 0
        ? new Int32Array(fields).map((_, t) => t)
        : resampleIndices(fields, blockLength, new Random(seed, 'bootstrap', b));
    for (const z of await estimate(chosen)) latents.push(...Array.from(z));
  }
  return Float32Array.from(latents);
}

export interface ResampleInput extends Resamples {
  fields: Fields;
  settings: Settings;
  windows: Box[];
  /** Whether the windows make one fit together, or one each. */
  pooled: boolean;
}

/** A field that is drawn twice need be worked on only once. */
function censorChosen(
  { fields, settings: { tau, margins } }: ResampleInput,
  chosen: Int32Array,
): Packed {
  const repeats = new Float32Array(fields.count);
  for (const t of chosen) repeats[t]++;
  return margins === 'ranks'
    ? rank(fields, tau, repeats)
    : censorPacked(takeFields(fields, chosen), tau, margins);
}

const byCnn =
  (input: ResampleInput, cnn: Cnn, pause: Pause): Estimate =>
  async (chosen) => {
    const [{ windows, pooled }, data] = [input, censorChosen(input, chosen)];
    const estimates = pooled
      ? [await estimatePooled(cnn, data, windows, pause)]
      : await estimateEach(theKernel(), cnn, patchOf(data), windows, pause);
    return estimates.map((estimate) => latentOf(estimate, coordinatesOf(cnn.prior)));
  };

async function byDeepSets(
  input: ResampleInput,
  estimator: Estimator,
  pause: Pause,
): Promise<Estimate> {
  const { fields, settings, windows, pooled } = input;
  const [{ model, tau }, { psi, head, serves }] = [settings, estimator];
  // The record's own traits serve for every resample.
  const countsIn = countRegion(pack(await censorRecord(fields, settings, pause)));
  const counts = (pooled ? [windows] : windows.map((box) => [box])).map((boxes) =>
    countsIn(boxes, evenLags(1)),
  );

  async function summarise(
    chosen: Int32Array,
  ): Promise<{ sums: Float64Array[]; chiCounts?: ChiCounts[] }> {
    if (PROCESSES[model].regional) {
      const resampled = takeFields(fields, chosen);
      const record = await censorRecord(resampled, settings, pause);
      return { sums: [await summariseBlocks(resampled, record, windows, estimator, pause)] };
    }
    const data = censorChosen(input, chosen);
    if (!pooled) {
      const cells = await cellSums(data, psi, wholeGrid(data), pause);
      const countIn = serves.realRecords ? windowCounter(data, settings.window) : undefined;
      return {
        sums: windowSums({ cells, width: data.width, boxes: windows }),
        chiCounts: countIn && windows.map((box, i) => countIn(box, counts[i])),
      };
    }
    const parts: Float64Array[] = [];
    for (const window of windows) {
      await pause();
      parts.push(await totalSums(cropPacked(data, window), psi, pause));
    }
    return {
      sums: [averageSums(parts)],
      chiCounts: serves.realRecords
        ? [await gradually(countPooled(data, windows, counts[0]), pause)]
        : undefined,
    };
  }

  return async (chosen) => {
    const { sums, chiCounts } = await summarise(chosen);
    const describe = describeSummaries(counts.map((traits, k) => ({ sums: sums[k], tau, traits })));
    const evidence = counts.map((own, k) => ({
      counts: own,
      chiCounts: chiCounts?.[k],
      fields: fields.count,
    }));
    return estimatesOf(estimator, [{ described: describe(head.isotropic), evidence }]);
  };
}

export async function estimateResamples(
  input: ResampleInput,
  { estimator }: Pick<GridNetworks, 'estimator'>,
  pause: Pause,
): Promise<Float32Array> {
  const estimate = isCnn(estimator)
    ? byCnn(input, estimator, pause)
    : await byDeepSets(input, estimator, pause);
  return overResamples(input, input.fields.count, estimate, pause);
}
