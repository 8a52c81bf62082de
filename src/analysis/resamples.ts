/** The estimator applied to some of a bootstrap's resamples: one task for a crew. */
import { censor } from '../data/censor';
import { cropExceedances, type Exceedances } from '../data/exceedances';
import { type Box, type Fields, takeFields } from '../data/fields';
import { resampler } from '../data/resample';
import { averageSums } from '../estimator/channels';
import { runHead } from '../estimator/head';
import { summarise, totalSums } from '../estimator/summary';
import { Random } from '../math/random';
import { PROCESSES } from '../processes';
import { coordinatesOf } from '../processes/prior';
import { censorRecord, summariseBlocks } from './fit';
import type { Settings } from './settings';
import type { Networks } from './toolkit';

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
): Promise<Float32Array> {
  const { fields, settings, windows, pooled, blockLength, seed, first, count } = input;
  const { model, tau, margins } = settings;
  const ranked = margins === 'ranks' && !PROCESSES[model].regional;
  const rankAgain = ranked ? resampler(fields, censor(fields, tau, margins)) : undefined;

  async function sumsOf(chosen: Int32Array): Promise<Float64Array[]> {
    if (PROCESSES[model].regional) {
      const own = takeFields(fields, chosen);
      return [await summariseBlocks(own, censorRecord(own, settings), windows, estimator)];
    }
    const data: Exceedances =
      rankAgain?.(chosen) ?? censorRecord(takeFields(fields, chosen), settings);
    if (!pooled) {
      const inWindow = await summarise(data, estimator.psi);
      return windows.map((window) => inWindow(window));
    }
    const parts: Float64Array[] = [];
    for (const window of windows)
      parts.push(await totalSums(cropExceedances(data, window), estimator.psi));
    return [averageSums(parts)];
  }

  const all: Float64Array[][] = [];
  for (let b = first; b < first + count; b++) {
    const random = new Random(seed, 'bootstrap', b);
    all.push(
      await sumsOf(
        b === 0
          ? new Int32Array(fields.count).map((_, t) => t)
          : resampleIndices(fields.count, blockLength, random),
      ),
    );
  }
  const outputs = await runHead(
    estimator.head,
    all.flat().map((sums) => ({ sums, tau })),
  );
  const p = coordinatesOf(estimator.prior).length;
  const latents = new Float32Array(outputs.length * p);
  outputs.forEach((own, i) => latents.set(own.subarray(0, p), i * p));
  return latents;
}
