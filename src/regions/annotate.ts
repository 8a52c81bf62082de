/** Reasons to distrust an estimate that need no network to spot. */
import type { SiteCounts } from '../counts/traits';
import type { EmpiricalCounts } from '../counts/window-counts';
import { type ModelId, PROCESSES } from '../processes';
import type { Dependence } from '../processes/dependence';
import {
  type CoordinateName,
  coordinatesOf,
  coordinateValue,
  type Prior,
} from '../processes/prior';
import { type Flag, hasFewExceedances } from '../results/flags';
import type { Row } from '../results/row';
import type { WindowStatistics } from './statistics';

/** The outer share of a prior's width that counts as its edge. */
const EDGE = 0.03;

export const effectiveFields = ({ observationsPerSite, inflation }: SiteCounts): number =>
  observationsPerSite / inflation;

/** `estimate` is in cells. */
export type Flagger = (
  estimate: Dependence,
  statistics: Pick<WindowStatistics, 'window' | 'tau'> & { counts: SiteCounts },
) => Flag[];

export function flagger(model: ModelId, prior: Prior): Flagger {
  const coordinates = coordinatesOf(prior);
  // Nothing lies beyond the limits of the model itself.
  const limits: Partial<Record<CoordinateName, number[]>> = {
    nuggetSd: [0],
    delta: [0, 1],
    kappa: PROCESSES[model].family === 'variogram' ? [2] : [],
  };
  function atPriorEdge(estimate: Dependence): boolean {
    const logRatio = Math.sqrt(estimate.anisotropyCos ** 2 + estimate.anisotropySin ** 2);
    if (prior.anisotropy && logRatio > (1 - EDGE) * prior.anisotropy) return true;
    return coordinates.some(({ name, low, high }) => {
      const share = (coordinateValue(estimate, name) - low) / (high - low);
      const edge = share > 1 - EDGE ? high : share < EDGE ? low : undefined;
      return edge !== undefined && !limits[name]?.includes(edge);
    });
  }

  return (estimate, { window, tau, counts }) => {
    const flags: Flag[] = [];
    if (atPriorEdge(estimate)) flags.push('prior-edge');
    if (estimate.range > 2 * Math.max(window.width, window.height)) flags.push('long-range');
    if (hasFewExceedances(effectiveFields(counts), tau)) flags.push('few-exceedances');
    if (counts.tiedShare >= 0.25) flags.push('tied-threshold');
    return flags;
  };
}

export const countedRow = (counts: EmpiricalCounts): Row => ({
  chi_empirical: counts.chiEmpirical,
  effective_fields: effectiveFields(counts),
  inflation: counts.inflation,
});
