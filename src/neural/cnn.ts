/** Fits and tiles by the paper's CNN. It gives no posterior, so only a bootstrap gives it intervals. */
import { countRegion } from '../counts/window-counts';
import { type Box, cellCount } from '../data/fields';
import { cropPacked, joinRuns, type Packed } from '../data/packed';
import { type Patch, patchOf } from '../data/scene';
import { channelsOf, type Cnn, estimateFromSums, sumFields } from '../estimator/cnn/cnn';
import type { Pause } from '../jobs/checkpoint';
import { theKernel } from '../kernels/kernel';
import type { Machine } from '../kernels/machine';
import type { Dependence } from '../processes/dependence';
import { countedRow, flagger } from '../regions/annotate';
import type { WindowStatistics } from '../regions/statistics';
import type { WindowFit } from '../results/fit';
import { emptyMap, type MapResult, rowWriter, writeFlags } from '../results/map';
import { estimateRow, type Reporter, reporterFor } from '../results/reporter';
import { lagsIn } from '../results/settings';
import { servedPixels } from './mapping/pixels';
import type { TileInput } from './mapping/tile';

/** One estimate for each of some whole windows in a patch. */
export async function estimateEach(
  machine: Machine,
  cnn: Cnn,
  patch: Patch,
  windows: readonly Box[],
  pause: Pause,
): Promise<Dependence[]> {
  const places = windows.map(({ x, y, width }) => y * (patch.width - width + 1) + x);
  return estimateFromSums(machine, cnn, await sumFields(machine, cnn, patch, pause), places, patch);
}

/** One estimate from the mean of their summaries. */
export async function estimatePooled(
  cnn: Cnn,
  data: Packed,
  windows: readonly Box[],
  pause: Pause,
): Promise<Dependence> {
  const mean = new Float32Array(channelsOf(cnn));
  for (const window of windows) {
    await pause();
    const sums = (await sumFields(
      theKernel(),
      cnn,
      patchOf(cropPacked(data, window)),
      pause,
    )) as Float32Array;
    sums.forEach((sum, k) => (mean[k] += sum / windows.length));
  }
  return (await estimateFromSums(theKernel(), cnn, mean, [0], data))[0];
}

export const fitOf = (
  { id, prior }: Cnn,
  reporter: Reporter,
  dependence: Dependence,
  statistics: Omit<WindowStatistics, 'fields'>,
): WindowFit => ({
  dependence,
  row: estimateRow(reporter, dependence, statistics.cell, countedRow(statistics.counts)),
  flags: flagger(id.model, prior)(dependence, statistics),
});

export async function estimateCnnTile(
  machine: Machine,
  input: TileInput,
  cnn: Cnn,
  pause: Pause,
): Promise<MapResult> {
  const { settings, tile, patch } = input;
  const map = emptyMap(cellCount(tile));
  const pixels = servedPixels(input, cnn.serves, map.status);
  if (pixels.length === 0) return map;
  const estimates = await estimateEach(
    machine,
    cnn,
    patch,
    pixels.map(({ window }) => window),
    pause,
  );
  const [countsIn, reporter] = [
    countRegion(joinRuns(patch, patch.runs), settings.level),
    reporterFor(settings.model, cnn.prior, settings),
  ];
  const store = rowWriter(map.columns, map.status.length);
  pixels.forEach((pixel, i) => {
    const fit = fitOf(cnn, reporter, estimates[i], {
      ...pixel,
      counts: countsIn([pixel.window], lagsIn(settings, pixel.cell)),
    });
    store(pixel.index, fit.row);
    writeFlags(map, pixel.index, fit);
  });
  return map;
}
