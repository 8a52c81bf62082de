/** The distributed fit of Hector and Reich (2022): blocks of sites are fitted apart, in parallel, and merged. */
import type { Matrix } from 'ml-matrix';
import { takeSites } from '../../data/fields';
import { compactGroups, nearestPairs, type Scattered, takePoints } from '../../data/points';
import { Refusal, requireWhole } from '../../data/refusal';
import { pauseIn } from '../../jobs/checkpoint';
import type { Done, Job, Task } from '../../jobs/executor';
import { gradually } from '../../jobs/steps';
import { mean, quantile } from '../../math/summary';
import { type Block, type BlockScores, fitBlock, scoreBlock, SHARED } from './likelihood';
import { mergeBlocks } from './merge';

const SITES_PER_BLOCK = 25;
/** All of those in a block of the usual size. */
const PAIRS_PER_SITE = 12;

/** The covariance of K blocks' p scores is estimated from the record, and intervals narrow once Kp nears a quarter of it. */
export function blockCount(
  sites: number,
  parameters: number,
  records: number,
  wanted?: number,
): number {
  const usual = Math.min(
    Math.round(sites / SITES_PER_BLOCK),
    Math.floor(records / (4 * parameters)),
  );
  const count = wanted ?? Math.max(1, usual);
  requireWhole('The number of blocks', count, 1, Math.floor(sites / 5), 'blocks');
  if (2 * count * parameters > records) {
    throw new Refusal(
      `Merging ${count} ${count === 1 ? 'block' : 'blocks'} of ${parameters} parameters takes ${2 * count * parameters} independent fields, and there are about ${records}, so use fewer blocks or a simpler trend (--blocks, --trend).`,
    );
  }
  return count;
}

export const FIT_BLOCK: Task<Block, { theta: number[]; converged: boolean }> = {
  id: 'blocks.fit',
  run: (block, { pause }) => fitBlock(block, pause),
};

export const SCORE_BLOCK: Task<{ block: Block; theta: number[] }, BlockScores | undefined> = {
  id: 'blocks.score',
  run: ({ block, theta }, { pause }) => scoreBlock(block, theta, pause),
};

export interface BlockPlan {
  tau: number;
  count: number;
  /** The covariates of `site`, in the block of `group`. */
  basisOf: (site: number, group: number[]) => Block['bases'][number];
  /** Whether each block has coefficients of its own. */
  local: boolean;
  blockLength: number;
}

export interface Merged {
  groups: number[][];
  /** For each block, where its parameters stand in `theta`. */
  slots: number[][];
  theta: number[];
  covariance: Matrix;
  notes: string[];
}

export async function fitInBlocks(
  { fields, points }: Scattered,
  { tau, count, basisOf, local, blockLength }: BlockPlan,
  { checkpoint, executorFor }: Job,
): Promise<Merged> {
  const executor = executorFor(count);
  const groups = compactGroups(points, count);
  const thresholdOf = (site: number): number =>
    tau > 0 ? quantile(takeSites(fields, [site]).values.filter(Number.isFinite), tau) : -Infinity;
  const thresholds: number[] = [];
  for (const site of points.x.keys()) {
    await checkpoint({ phase: 'Fitting blocks', done: 0, total: 2 * count });
    thresholds.push(thresholdOf(site));
  }
  const blockOf = (group: number[]): Block => ({
    tau,
    fields: takeSites(fields, group),
    pairs: nearestPairs(takePoints(points, group), PAIRS_PER_SITE * group.length),
    thresholds: group.map((site) => thresholds[site]),
    bases: group.map((site) => basisOf(site, group)),
  });
  let [done, stopped] = [0, false];
  function onEach<Output>(
    work: (block: () => Block, k: number) => Promise<{ output: Output }>,
  ): Promise<Output[]> {
    const all = groups.map(async (group, k) => {
      const { output } = await work(() => {
        if (stopped) throw new Refusal('Cancelled.');
        return blockOf(group);
      }, k);
      await checkpoint({ phase: 'Fitting blocks', done: ++done, total: 2 * count });
      return output;
    });
    return Promise.all(all).catch((error: unknown) => {
      stopped = true;
      throw error;
    });
  }

  const fits = await onEach((block) => executor.run(FIT_BLOCK, block, undefined));
  const failed = fits.filter(({ converged }) => !converged).length;
  if (failed > 0)
    throw new Refusal(
      `The fit did not converge in ${failed} of the ${count} blocks, so try margins that are scaled at each site (--trend scaled).`,
    );
  const { length } = fits[0].theta;
  const slots = groups.map((_, k) =>
    fits[k].theta.map((_, j) => (local && j >= SHARED ? j + k * (length - SHARED) : j)),
  );
  const common = (k: number): number[] =>
    fits[k].theta.map((value, j) =>
      local && j >= SHARED ? value : mean(fits.map(({ theta }) => theta[j])),
    );
  const scored = await onEach(async (block, k) => {
    const scoreAt = (theta: number[]): Promise<Done<BlockScores | undefined>> =>
      executor.run(SCORE_BLOCK, () => ({ block: block(), theta }), undefined);
    // The mean of the blocks' margins can leave some of a block's values impossible.
    const shared = (await scoreAt(common(k))).output;
    const scores = shared ?? (await scoreAt(fits[k].theta)).output;
    if (!scores) throw new Error('A block cannot be scored at its own estimate.');
    return { output: { ...scores, theta: fits[k].theta, slots: slots[k], apart: !shared } };
  });
  const apart = scored.filter((block) => block.apart).length;
  const notes =
    apart > 0
      ? [
          `In ${apart} of the ${count} blocks some values are impossible under the common margins, so treat the merge with care.`,
        ]
      : [];
  return {
    groups,
    slots,
    notes,
    ...(await gradually(mergeBlocks(scored, blockLength), pauseIn(checkpoint, 'Merging'))),
  };
}
