/** What is known of a region without any model. */
import type { ChiCounts } from '../counts/chi-counts';
import { countPairs, shareIn } from '../counts/pair-counts';
import { countSites, type EmpiricalCounts } from '../counts/window-counts';
import { censorGradually } from '../data/censor';
import type { GridSize } from '../data/fields';
import type { CellSize } from '../data/grid';
import { onlyAbove, pack, type Packed, unpack } from '../data/packed';
import { distanceBetween } from '../data/points';
import { chiLevel } from '../estimator/limits';
import type { Pause } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import type { Settings } from '../results/settings';
import type { SiteRegion } from './stations';

export interface WindowStatistics {
  /** In cells, or in spacings. */
  window: GridSize;
  cell: CellSize;
  fields: number;
  tau: number;
  counts: EmpiricalCounts;
  /** What a neural fit is corrected by, and checked against. */
  chiCounts?: ChiCounts;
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
export const packedAtSites = async (
  { fields }: SiteRegion,
  tau: number,
  pause: Pause,
): Promise<Packed> => pack(await censorGradually(fields, chiLevel(tau), 'ranks', pause));

export async function statisticsAtSites(
  region: SiteRegion,
  { tau, level = chiLevel(tau) }: Pick<Settings, 'tau' | 'level'>,
  lag: number,
  pause: Pause,
  ranked?: Packed,
): Promise<WindowStatistics> {
  const { fields, points, spacing } = region;
  const packed = ranked ?? (await packedAtSites(region, tau, pause));
  const counts = await gradually(countSites(packed), pause);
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
