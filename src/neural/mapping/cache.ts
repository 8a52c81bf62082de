/** What a map leaves behind for the next on the same fields at the same level, by block. */
import { censorPacked, type Margins } from '../../data/censor';
import { type Box, cellCount, cropFields, type Fields, wholeGrid } from '../../data/fields';
import { joinRuns, type Packed } from '../../data/packed';
import type { Pause } from '../../jobs/checkpoint';
import { type Blocks, blocksOver } from './blocks';

export interface MapCache {
  blocks: Blocks;
  ranks: Packed[];
  /** Neither depends on the model or the window. The sums hold for the ψ with this text. */
  sums: Map<number, Float32Array>;
  psi?: string;
}

export const emptyCache = (fields: Fields, side?: number): MapCache => ({
  blocks: blocksOver(fields, side),
  ranks: [],
  sums: new Map(),
});

export function bytesIn({ ranks, sums }: MapCache): number {
  const arrays = ranks.flatMap(({ times, excesses, observed }) => [times, excesses, observed]);
  return [...arrays, ...sums.values()].reduce((sum, { byteLength }) => sum + byteLength, 0);
}

/** A copy. The blocks under `region` must have been ranked. */
export function ranksIn({ blocks, ranks }: MapCache, region: Box): Packed {
  return joinRuns(
    region,
    blocks
      .runsIn(region)
      .map(({ block, from, length }) => ({ source: ranks[block], from, length })),
  );
}

/** Each cell's threshold. Ranks what has not been ranked yet, and awaits `pause` after each block. */
export async function thresholdsOf(
  { blocks, ranks }: MapCache,
  fields: Fields,
  { tau, margins }: { tau: number; margins: Margins },
  pause: Pause,
): Promise<Float64Array> {
  for (const [block, box] of blocks.boxes.entries()) {
    if (block in ranks) continue;
    ranks[block] = censorPacked(cropFields(fields, box), tau, margins);
    await pause();
  }
  const thresholds = new Float64Array(cellCount(fields));
  for (const { block, from, to, length } of blocks.runsIn(wholeGrid(fields)))
    thresholds.set(ranks[block].thresholds.subarray(from, from + length), to);
  return thresholds;
}
