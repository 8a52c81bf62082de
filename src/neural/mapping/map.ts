/**
 * A map: the estimator applied to the window around every pixel, as in Richards et al. (2024). Each
 * block of the grid is ranked once and goes through ψ once; a tile of pixels is estimated as soon as
 * the blocks under it are done, and they are dropped after their last use.
 */
import type { Dataset } from '../../data/dataset';
import { type Box, cellCount, overlapOf, tilesOver, wholeGrid } from '../../data/fields';
import { Refusal } from '../../data/refusal';
import { type Psi, REACH } from '../../estimator/summary';
import { type Checkpoint, unwatched } from '../../jobs/checkpoint';
import { type Executor, inLanes, inlineExecutor } from '../../jobs/executor';
import { addTimings, stopwatch, type Timings } from '../../jobs/stopwatch';
import { theKernel } from '../../kernels/kernel';
import type { Machine } from '../../kernels/machine';
import { requireUsableGrid } from '../../regions/requirements';
import { grown, regionUnder, within } from '../../regions/windows';
import { emptyMap, type MapResult, pasteTile } from '../../results/map';
import type { Settings } from '../../results/settings';
import { type GridNetworks, hasPosterior } from '../loading';
import { RANK, rankingOf } from '../tasks';
import { emptyCache, ensureRanked, type MapCache, patchIn, sitesIn, sumsIn } from './cache';
import { entryOf, type Journal, tileIn } from './journal';
import { keptIn, stripsOf, USUAL_ROOM } from './room';
import { inThreads, onMachine, type Runner, type Workshop } from './workshop';

export interface MapOptions {
  checkpoint?: Checkpoint;
  executor?: Executor;
  /** If given, it does all but the ranking. */
  gpu?: Machine;
  /** Of these fields at this level and margins. */
  cache?: MapCache;
  /** Whether ranks and sums stay in the cache after their last use, as far as there is room. They do by default, if one is given. */
  keep?: boolean;
  /** The bytes that ranks and sums may take. */
  room?: number;
  journal?: Journal;
  onTile?: (tile: Box, result: MapResult) => void;
  /** Gets the time spent in each stage added. */
  timings?: Timings;
}

interface Job {
  dataset: Dataset;
  settings: Settings;
  /** Absent for a CNN, whose tiles need only ranks. */
  psi?: Psi;
  cache: MapCache;
  run: Runner;
  workshop: Workshop;
  lanes: number;
  /** What stays in the cache. Work that ends after `abandoned` is aborted must leave that alone. */
  kept: ReturnType<typeof keptIn>;
  abandoned: AbortSignal;
  finish: (tile: Box, result: MapResult) => Promise<void>;
}

/** Starts `work` at most once for each block. */
function once(work: (block: number) => Promise<void>): (blocks: number[]) => Promise<void> {
  const started = new Map<number, Promise<void>>();
  return async (blocks) => {
    for (const block of blocks) if (!started.has(block)) started.set(block, work(block));
    await Promise.all(blocks.flatMap((block) => started.get(block) ?? []));
  };
}

/** The result is told of each of the `uses` once it is over, and calls `drop` for a block after its last. */
function countdown(
  uses: readonly number[][],
  drop: (block: number) => void,
): (use: number[]) => void {
  const left = new Map<number, number>();
  for (const block of uses.flat()) left.set(block, (left.get(block) ?? 0) + 1);
  return (use) => {
    for (const block of use)
      if (left.set(block, (left.get(block) ?? 0) - 1).get(block) === 0) drop(block);
  };
}

async function mapStrip(
  tiles: readonly Box[],
  { dataset, settings, psi, cache, run, workshop, lanes, kept, abandoned, finish }: Job,
): Promise<void> {
  const [{ fields }, { blocks, ranks, sums }] = [dataset, cache];
  // Tasks have no use for these, which can be large.
  const grid = { ...dataset.grid, lonLat: undefined, projection: undefined };
  const regions = tiles.map((tile) => regionUnder(grid, tile, settings.window));
  const unders = regions.map(blocks.under);
  const around = (block: number): Box => grown(grid, blocks.boxes[block], REACH);
  const neighbours = [...new Set(psi ? unders.flat() : [])].map((block) =>
    blocks.under(around(block)),
  );
  const usedRanks = countdown([...unders, ...neighbours], (block) => {
    const ranked = ranks.get(block);
    if (kept.ranks || !ranked || abandoned.aborted) return;
    [ranked.times, ranked.excesses, ranked.observed].forEach(workshop.release);
    ranks.delete(block);
  });
  const usedSums = countdown(unders, (block) => {
    const stored = sums.get(block);
    if (block < kept.sums * blocks.boxes.length || !stored || abandoned.aborted) return;
    workshop.release(stored);
    sums.delete(block);
  });

  const rank = once((block) =>
    ensureRanked(cache, block, () =>
      run(RANK, () => rankingOf(fields, blocks.boxes[block], settings)),
    ),
  );
  const summarise = once(async (block) => {
    if (!psi) return rank([block]);
    const region = around(block);
    await rank(sums.has(block) ? [block] : blocks.under(region));
    const blockSums =
      sums.get(block) ??
      (await workshop.summarise(
        () => patchIn(cache, region),
        within(region, blocks.boxes[block]),
        psi,
      ));
    if (!abandoned.aborted) sums.set(block, blockSums);
    usedRanks(blocks.under(region));
  });
  await inLanes(tiles, lanes, async (tile, index) => {
    const [region, under] = [regions[index], unders[index]];
    // The first tile has a head start, so that there is soon something to see.
    if (index > 0) await summarise(unders[0]);
    await summarise(under);
    const result = await workshop.estimate(() => ({
      ...{ grid, settings, tile, fields: fields.count, ...sitesIn(cache, region) },
      patch: patchIn(cache, region),
      sums: psi ? sumsIn(cache, region) : [],
    }));
    usedRanks(under);
    usedSums(under);
    await finish(tile, result);
  });
}

/** Of a part, only its own rows. */
export async function mapDataset(
  dataset: Dataset,
  settings: Settings,
  networks: GridNetworks,
  options: MapOptions = {},
): Promise<MapResult> {
  const { fields, part } = dataset;
  requireUsableGrid(fields, settings, networks.estimator.serves, part);
  const {
    checkpoint = unwatched,
    executor = inlineExecutor(),
    cache = emptyCache(fields),
    room = USUAL_ROOM,
    timings = {},
    gpu,
    journal,
  } = options;
  const psi = hasPosterior(networks) ? networks.estimator.psi : undefined;
  if (cache.psi !== JSON.stringify(psi)) cache.sums.clear();
  cache.psi = JSON.stringify(psi);

  const [area, stop] = [part?.area ?? wholeGrid(fields), new AbortController()];
  const [map, finished] = [emptyMap(cellCount(area)), new Set<string>()];
  if (!psi) map.intervals = 'none';
  const progress = { phase: 'Estimating', done: 0, total: cellCount(area) };
  function paste(tile: Box, result: MapResult): void {
    pasteTile(map, area.width, within(area, tile), result);
    if (!finished.has(JSON.stringify(tile))) progress.done += cellCount(tile);
    finished.add(JSON.stringify(tile));
    options.onTile?.(tile, result);
  }
  for (const entry of journal?.earlier() ?? []) paste(...tileIn(entry));

  const run: Runner = async (task, input) => {
    const prepare = (): ReturnType<typeof input> => {
      if (stop.signal.aborted) throw new Refusal('Cancelled.');
      const [lap, taskInput] = [stopwatch(timings), input()];
      lap('handling');
      return taskInput;
    };
    const result = await executor.run(task, prepare, networks);
    addTimings(timings, result.timings);
    await checkpoint({ ...progress });
    return result.output;
  };
  const machine = gpu ?? (executor.size === 1 ? theKernel() : undefined);
  const job = {
    ...{ dataset, settings, psi, cache, run, abandoned: stop.signal },
    workshop: machine
      ? onMachine(machine, networks, timings, () => checkpoint({ ...progress }))
      : inThreads(run),
    kept: keptIn((options.keep ?? options.cache) ? room : 0, fields, settings.tau),
    finish(tile: Box, result: MapResult): Promise<void> {
      paste(tile, result);
      journal?.add(entryOf(tile, result));
      return checkpoint({ ...progress });
    },
  };

  // Shifted so that their windows end where a block does: the first tile then needs one block, not four.
  const { side } = cache.blocks;
  const tiles = tilesOver(fields, side, (settings.window - 1) >> 1).flatMap(
    (tile) => overlapOf(tile, area) ?? [],
  );
  try {
    for (const strip of stripsOf(tiles, side, fields, settings.tau, room)) {
      // With several lanes each, nobody waits while the next task is put together. More than a row would hold more rows of blocks.
      const lanes = Math.min(
        machine?.parallel === false ? 1 : 4 * executor.size,
        strip.filter(({ y }) => y === strip[0].y).length + 1,
      );
      await mapStrip(
        strip.filter((tile) => !finished.has(JSON.stringify(tile))),
        { ...job, lanes },
      );
    }
  } finally {
    stop.abort();
  }
  return map;
}
