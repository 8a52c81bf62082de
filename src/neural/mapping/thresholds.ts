/** The threshold of every cell of a grid. */
import type { Margins } from '../../data/censor';
import { type AnyFields, cellCount, wholeGrid } from '../../data/fields';
import type { Pause } from '../../jobs/checkpoint';
import { type Executor, inLanes } from '../../jobs/executor';
import { RANK, rankingOf } from '../tasks';
import { ensureRanked, held, type MapCache, type Ranked } from './cache';
import { keptIn, USUAL_ROOM } from './room';

/** Ranks what has not been ranked yet, and awaits `pause` after each block. A map can use those ranks, if there is room to keep them. */
export async function thresholdsOf(
  cache: MapCache,
  fields: AnyFields,
  settings: { tau: number; margins: Margins },
  executor: Executor,
  pause: Pause,
): Promise<Float64Array> {
  const { blocks, thresholds } = cache;
  await inLanes(blocks.boxes, executor.size, async (box, block) => {
    if (thresholds.has(block)) return;
    const rank = async (): Promise<Ranked> =>
      (await executor.run(RANK, () => rankingOf(fields, box, settings), undefined)).output;
    if (keptIn(USUAL_ROOM, fields, settings.tau).ranks) await ensureRanked(cache, block, rank);
    else thresholds.set(block, (await rank()).thresholds);
    await pause();
  });
  const all = new Float64Array(cellCount(fields));
  for (const { block, from, to, length } of blocks.runsIn(wholeGrid(fields)))
    all.set(held(thresholds, block).subarray(from, from + length), to);
  return all;
}
