/**
 * A map: the estimator applied to the window around every pixel, as in Richards et al. (2024). Each
 * block of the grid is ranked once and goes through ψ once; a tile of pixels is estimated as soon as
 * the blocks under it are done.
 */
import type { Dataset } from '../../data/dataset';
import { type Box, cellCount, cropFields } from '../../data/fields';
import { Refusal } from '../../data/refusal';
import { REACH } from '../../estimator/summary';
import { type Checkpoint, unwatched } from '../../jobs/checkpoint';
import { type Executor, inLanes, inlineExecutor, type Task } from '../../jobs/executor';
import { addTimings, stopwatch, type Timings } from '../../jobs/stopwatch';
import type { Machine } from '../../kernels/machine';
import { borrow } from '../../math/buffer-pool';
import { requireUsableGrid } from '../../regions/requirements';
import { grown, regionUnder, within } from '../../regions/windows';
import { emptyMap, type MapResult, pasteTile } from '../../results/map';
import type { Settings } from '../../results/settings';
import type { Networks } from '../loading';
import { RANK } from '../tasks';
import { tilesOver } from './blocks';
import { emptyCache, type MapCache, patchIn, sitesIn, sumsIn } from './cache';
import { inThreads, onGpu } from './workshop';

export interface MapOptions {
  checkpoint?: Checkpoint;
  executor?: Executor;
  /** If given, it does all but the ranking. */
  gpu?: Machine;
  /** Of these fields at this level and margins. */
  cache?: MapCache;
  /** Whether sums stay in the cache after their last use. They do by default, if one is given. */
  keep?: boolean;
  onTile?: (tile: Box, result: MapResult) => void;
  /** Gets the time spent in each stage added. */
  timings?: Timings;
}

/** The sums of this many cells, 160 MB, stay in a cache. */
const KEPT_CELLS = 90_000;

/** Starts `work` at most once for each block. */
function once(work: (block: number) => Promise<void>): (blocks: number[]) => Promise<void> {
  const started = new Map<number, Promise<void>>();
  return async (blocks) => {
    for (const block of blocks) if (!started.has(block)) started.set(block, work(block));
    await Promise.all(blocks.flatMap((block) => started.get(block) ?? []));
  };
}

export async function mapDataset(
  dataset: Dataset,
  settings: Settings,
  networks: Networks,
  options: MapOptions = {},
): Promise<MapResult> {
  const { fields } = dataset;
  requireUsableGrid(fields, settings, networks.estimator.serves);
  const {
    checkpoint = unwatched,
    executor = inlineExecutor(),
    cache = emptyCache(fields),
    timings = {},
  } = options;
  const { blocks, ranks, sums } = cache;
  // Tasks have no use for these, which can be large.
  const grid = { ...dataset.grid, lonLat: undefined, projection: undefined };
  const psi = JSON.stringify(networks.estimator.psi);
  if (cache.psi !== psi) sums.clear();
  cache.psi = psi;

  let done = 0;
  let stopped = false;
  async function run<Input, Output>(
    task: Task<Input, Output, Networks>,
    input: () => NoInfer<Input>,
  ): Promise<Output> {
    const prepare = (): Input => {
      if (stopped) throw new Refusal('Cancelled.');
      const [lap, taskInput] = [stopwatch(timings), input()];
      lap('handling');
      return taskInput;
    };
    const result = await executor.run(task, prepare, networks);
    addTimings(timings, result.timings);
    await checkpoint({ phase: 'Estimating', done, total: cellCount(fields) });
    return result.output;
  }

  const workshop = options.gpu ? onGpu(options.gpu, networks) : inThreads(run);
  const rank = once(async (block) => {
    if (ranks.has(block)) return;
    const [{ tau, margins }, box] = [settings, blocks.boxes[block]];
    const ranked = await run(RANK, () => ({
      fields: cropFields(fields, box, borrow(cellCount(box) * fields.count)),
      tau,
      margins,
    }));
    ranks.set(block, ranked);
  });
  const summarise = once(async (block) => {
    if (sums.has(block)) return;
    const region = grown(grid, blocks.boxes[block], REACH);
    await rank(blocks.under(region));
    const blockSums = await workshop.summarise(
      () => patchIn(cache, region),
      within(region, blocks.boxes[block]),
    );
    if (!stopped) sums.set(block, blockSums);
  });
  function dropSums(block: number): void {
    const stored = sums.get(block);
    if (stored) workshop.release(stored);
    sums.delete(block);
  }

  // Shifted so that their windows end where a block does: the first tile then needs one block, not four.
  const tiles = tilesOver(fields, blocks.side, (settings.window - 1) >> 1).map((tile) => {
    const region = regionUnder(grid, tile, settings.window);
    return { tile, region, under: blocks.under(region) };
  });
  const uses = new Int32Array(blocks.boxes.length);
  for (const block of tiles.flatMap(({ under }) => under)) uses[block]++;
  const kept = (options.keep ?? options.cache) ? (uses.length * KEPT_CELLS) / cellCount(fields) : 0;

  const map = emptyMap(cellCount(fields));
  try {
    // With several lanes each, nobody waits while the next task is put together.
    await inLanes(tiles, 4 * executor.size, async ({ tile, region, under }, index) => {
      // The first tile has a head start, so that there is soon something to see.
      if (index > 0) await summarise(tiles[0].under);
      await summarise(under);
      const result = await workshop.estimate(() => ({
        ...{ grid, settings, tile, fields: fields.count, ...sitesIn(cache, region) },
        patch: patchIn(cache, region),
        sums: sumsIn(cache, region),
      }));
      for (const block of under) if (--uses[block] === 0 && block >= kept) dropSums(block);
      pasteTile(map, fields.width, tile, result);
      done += cellCount(tile);
      options.onTile?.(tile, result);
      await checkpoint({ phase: 'Estimating', done, total: cellCount(fields) });
    });
  } finally {
    stopped = true;
  }
  return map;
}
