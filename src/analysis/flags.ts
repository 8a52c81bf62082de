/** Reasons to distrust an estimate that need no network to spot. */
import type { GridSize } from '../data/fields';
import type { Dependence } from '../processes/dependence';
import { coordinatesOf, coordinateValue, type Prior } from '../processes/prior';
import type { Flag, Row } from './results';
import type { Tallies } from './tallies';

/** The outer share of a prior's width that counts as its edge. */
const EDGE = 0.03;

function atPriorEdge(estimate: Dependence, prior: Prior): boolean {
  const logRatio = Math.hypot(estimate.anisotropyCos, estimate.anisotropySin);
  if (prior.anisotropy && logRatio > (1 - EDGE) * prior.anisotropy) return true;
  return coordinatesOf(prior).some(({ name, low, high }) => {
    const share = (coordinateValue(estimate, name) - low) / (high - low);
    // A nugget cannot be below 0, so nothing lies beyond that edge.
    return share > 1 - EDGE || (share < EDGE && name !== 'nuggetSd');
  });
}

export interface Circumstances {
  prior: Prior;
  window: GridSize;
  tau: number;
  tallies: Tallies;
}

/** Adds the window's own counts to `row`, and returns its flags. `estimate` is in cells. */
export function annotate(
  row: Row,
  estimate: Dependence,
  { prior, window, tau, tallies }: Circumstances,
): Flag[] {
  const effectiveFields = tallies.observationsPerSite / tallies.inflation;
  row.chi_empirical = tallies.chiEmpirical;
  row.effective_fields = effectiveFields;
  row.inflation = tallies.inflation;
  const flags: Flag[] = [];
  if (atPriorEdge(estimate, prior)) flags.push('prior-edge');
  if (estimate.range > 2 * Math.max(window.width, window.height)) flags.push('long-range');
  if (effectiveFields * (1 - tau) < 5 - 1e-9) flags.push('few-exceedances');
  if (tallies.tiedShare >= 0.25) flags.push('tied-threshold');
  return flags;
}
