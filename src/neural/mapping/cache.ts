/** What a map leaves behind for the next on the same fields at the same level, by block. */
import { countEachSite, SITE_COUNTS } from '../../counts/traits';
import { censorPacked, type Margins } from '../../data/censor';
import { type Box, cellCount, type Fields, type FieldsShape } from '../../data/fields';
import type { Packed } from '../../data/packed';
import type { Patch } from '../../data/scene';
import { atOnce } from '../../jobs/steps';
import { CHANNELS } from '../../kernels/layout';
import { bytesOf, type Piece, type Stored } from '../../kernels/machine';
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
  /** Those under way, which a map and the thresholds may both want. */
  ranking: Map<number, Promise<unknown>>;
  /** These stay when the ranks are dropped. */
  thresholds: Map<number, Float64Array>;
  /** Neither depends on the model or the window. The sums hold for the ψ with this text. */
  sums: Map<number, Stored>;
  psi?: string;
}

export const emptyCache = (fields: FieldsShape, side?: number): MapCache => ({
  blocks: blocksOver(fields, side),
  ranks: new Map(),
  ranking: new Map(),
  thresholds: new Map(),
  sums: new Map(),
});

/** Calls `rank` unless the block is ranked, or is about to be. */
export async function ensureRanked(
  { ranks, ranking, thresholds }: MapCache,
  block: number,
  rank: () => Promise<Ranked>,
): Promise<void> {
  // The other job may be cancelled.
  while (ranking.has(block)) await ranking.get(block)?.catch(() => undefined);
  if (ranks.has(block)) return;
  const work = rank()
    .then((ranked) => {
      ranks.set(block, ranked);
      thresholds.set(block, ranked.thresholds);
    })
    .finally(() => ranking.delete(block));
  ranking.set(block, work);
  await work;
}

export function bytesIn({ ranks, sums }: MapCache): number {
  const arrays = [...ranks.values()].flatMap(({ times, excesses, observed }) => [
    times,
    excesses,
    observed,
  ]);
  return [...arrays, ...sums.values()].reduce((sum, stored) => sum + bytesOf(stored), 0);
}

export function held<Content>(byBlock: Map<number, Content>, block: number): Content {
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
