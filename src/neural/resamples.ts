/** The estimator applied to some of a bootstrap's resamples: one task for an executor. */
import { censorPacked } from '../data/censor';
import { type Box, type Fields, takeFields, wholeGrid } from '../data/fields';
import { cropPacked } from '../data/packed';
import { rank } from '../data/ranks';
import { averageSums } from '../estimator/channels';
import {
  type Describer,
  describeSummaries,
  describeWindows,
  FEATURE_ROW,
} from '../estimator/features';
import { runHead } from '../estimator/head';
import { cellSums } from '../estimator/summary';
import { totalSums } from '../estimator/window-sums';
import type { Pause } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { PROCESSES } from '../processes';
import { coordinatesOf } from '../processes/prior';
import type { Settings } from '../results/settings';
import { censorRecord, summariseBlocks } from './fit';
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
  const { psi, head, prior } = estimator;

  async function describe(chosen: Int32Array): Promise<Describer> {
    if (PROCESSES[model].regional) {
      const resampled = takeFields(fields, chosen);
      return describeSummaries([
        {
          sums: await summariseBlocks(
            resampled,
            await censorRecord(resampled, settings, pause),
            windows,
            estimator,
            pause,
          ),
          tau,
        },
      ]);
    }
    // A field that is drawn twice need be worked on only once.
    const repeats = new Float32Array(fields.count);
    for (const t of chosen) repeats[t]++;
    const data =
      margins === 'ranks'
        ? rank(fields, tau, repeats)
        : censorPacked(takeFields(fields, chosen), tau, margins);
    if (!pooled)
      return describeWindows(
        {
          cells: await cellSums(data, psi, wholeGrid(data), pause),
          width: data.width,
          boxes: windows,
        },
        tau,
      );
    const parts: Float64Array[] = [];
    for (const window of windows) {
      await pause();
      parts.push(await totalSums(cropPacked(data, window), psi, pause));
    }
    return describeSummaries([{ sums: averageSums(parts), tau }]);
  }

  const rows = (pooled ? 1 : windows.length) * count;
  const features = new Float32Array(rows * FEATURE_ROW);
  for (let i = 0; i < count; i++) {
    await pause();
    const random = new Random(seed, 'bootstrap', first + i);
    const chosen =
      first + i === 0
        ? new Int32Array(fields.count).map((_, t) => t)
        : resampleIndices(fields.count, blockLength, random);
    features.set((await describe(chosen))(head.isotropic).features, (i * features.length) / count);
  }
  const { values, stride } = await runHead(head, features);
  const p = coordinatesOf(prior).length;
  return new Float32Array(rows * p).map((_, i) => values[Math.floor(i / p) * stride + (i % p)]);
}
