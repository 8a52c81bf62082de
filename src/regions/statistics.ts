/** What is known of a region without any model. */
import { censorGradually } from '../data/censor';
import { type GridSize, wholeGrid } from '../data/fields';
import type { CellSize } from '../data/grid';
import { onlyAbove, pack, unpack } from '../data/packed';
import { distanceBetween } from '../data/points';
import { chiLevel } from '../estimator/limits';
import type { Pause } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import { evenLags } from '../processes/dependence';
import type { Settings } from '../results/settings';
import { countWindows, type EmpiricalCounts } from './counts';
import { countPairs, shareIn } from './pair-counts';
import type { SiteRegion } from './stations';

export interface WindowStatistics {
  /** In cells, or in spacings. */
  window: GridSize;
  cell: CellSize;
  fields: number;
  tau: number;
  counts: EmpiricalCounts;
}

/** Pairs count as being at a distance if they are within this factor of it. */
const NEARLY = 1.25;

/** `lag` is in spacings. */
export function couplesNear({ points }: SiteRegion, lag: number): number[][] {
  const couples: number[][] = [];
  for (let i = 0; i < points.x.length; i++) {
    for (let j = 0; j < i; j++) {
      const ratio = distanceBetween(points, i, j) / lag;
      if (ratio < NEARLY && ratio * NEARLY > 1) couples.push([j, i]);
    }
  }
  return couples;
}

/** Counts are taken at the usual level of χ, since without censoring there are no exceedances to count. */
export async function statisticsAtSites(
  region: SiteRegion,
  { tau, level = chiLevel(tau) }: Pick<Settings, 'tau' | 'level'>,
  lag: number,
  pause: Pause,
): Promise<WindowStatistics> {
  const { fields, points, spacing } = region;
  const packed = pack(await censorGradually(fields, chiLevel(tau), 'ranks', pause));
  const counts = await gradually(countWindows(packed, evenLags(1), [wholeGrid(fields)]), pause);
  const above =
    level < packed.tau
      ? await censorGradually(fields, level, 'ranks', pause)
      : unpack(onlyAbove(packed, level));
  const [width, height] = [points.x, points.y].map((axis) => Math.max(...axis) - Math.min(...axis));
  return {
    tau,
    fields: fields.count,
    window: { width, height },
    cell: { east: spacing, north: spacing },
    counts: {
      ...counts,
      chiEmpirical: shareIn(await gradually(countPairs(above, couplesNear(region, lag)), pause)),
      tiedShare: tau === chiLevel(tau) ? counts.tiedShare : 0,
    },
  };
}
