/** What a map leaves behind for the next on the same fields at the same level, by block. */
import { countEachSite, SITE_COUNTS } from '../../counts/traits';
import { censorPacked, type Margins } from '../../data/censor';
import { type Box, cellCount, cropFields, type Fields, wholeGrid } from '../../data/fields';
import type { Packed } from '../../data/packed';
import type { Patch } from '../../data/scene';
import type { Pause } from '../../jobs/checkpoint';
import { atOnce } from '../../jobs/steps';
import { CHANNELS } from '../../kernels/layout';
import type { Piece, Stored } from '../../kernels/machine';
import { type Blocks, blocksOver } from './blocks';
import type { TileSites } from './pixels';

export interface Ranked extends Packed {
  siteCounts: Float64Array;
}

export function rankBlock(fields: Fields, tau: number, margins: Margins): Ranked {
  const packed = censorPacked(fields, tau, margins);
  return { ...packed, siteCounts: atOnce(countEachSite(packed)) };
}

export interface MapCache {
  blocks: Blocks;
  ranks: Map<number, Ranked>;
  /** Neither depends on the model or the window. The sums hold for the ψ with this text. */
  sums: Map<number, Stored>;
  psi?: string;
}

export const emptyCache = (fields: Fields, side?: number): MapCache => ({
  blocks: blocksOver(fields, side),
  ranks: new Map(),
  sums: new Map(),
});

export function bytesIn({ ranks, sums }: MapCache): number {
  const arrays = [...ranks.values()].flatMap(({ times, excesses, observed }) => [
    times,
    excesses,
    observed,
  ]);
  return [...arrays, ...sums.values()].reduce(
    (sum, stored) => sum + ('size' in stored ? stored.size : stored.byteLength),
    0,
  );
}

function held<Content>(byBlock: Map<number, Content>, block: number): Content {
  const content = byBlock.get(block);
  if (!content) throw new Error(`Block ${block} is not ready.`);
  return content;
}

/** For this and the next two, the blocks under `region` must be ready. */
export function patchIn({ blocks, ranks }: MapCache, region: Box): Patch {
  const runs = blocks
    .runsIn(region)
    .map(({ block, from, length }) => ({ source: held(ranks, block), from, length }));
  const [{ count, tau }, { width, height }] = [runs[0].source, region];
  return { width, height, count, tau, runs };
}

export const sumsIn = ({ blocks, sums }: MapCache, region: Box): Piece[] =>
  blocks.runsIn(region).map(({ block, from, length }) => ({
    source: held(sums, block),
    from: 4 * CHANNELS * from,
    bytes: 4 * CHANNELS * length,
  }));

export function sitesIn(
  { blocks, ranks }: MapCache,
  region: Box,
): Pick<TileSites, 'problems' | 'siteCounts'> {
  const [problems, siteCounts] = [
    new Uint8Array(cellCount(region)),
    new Float64Array(SITE_COUNTS * cellCount(region)),
  ];
  for (const { block, from, to, length } of blocks.runsIn(region)) {
    const source = held(ranks, block);
    problems.set(source.problems.subarray(from, from + length), to);
    siteCounts.set(
      source.siteCounts.subarray(SITE_COUNTS * from, SITE_COUNTS * (from + length)),
      SITE_COUNTS * to,
    );
  }
  return { problems, siteCounts };
}

/** Each cell's threshold. Ranks what has not been ranked yet, and awaits `pause` after each block. */
export async function thresholdsOf(
  { blocks, ranks }: MapCache,
  fields: Fields,
  { tau, margins }: { tau: number; margins: Margins },
  pause: Pause,
): Promise<Float64Array> {
  for (const [block, box] of blocks.boxes.entries()) {
    if (ranks.has(block)) continue;
    ranks.set(block, rankBlock(cropFields(fields, box), tau, margins));
    await pause();
  }
  const thresholds = new Float64Array(cellCount(fields));
  for (const { block, from, to, length } of blocks.runsIn(wholeGrid(fields)))
    thresholds.set(held(ranks, block).thresholds.subarray(from, from + length), to);
  return thresholds;
}
