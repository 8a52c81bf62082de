/** The check in the user's terms: how far fitted χ is from the counts, over distances and levels, beyond their noise. */
import type { ChiCounts } from '../counts/chi-counts';
import type { CellSize } from '../data/grid';
import type { Row } from '../results/row';

/** In standard errors. There are some twenty counts, and the worst is taken. */
const ALLOWANCE = 2;

/**
 * Describes the count that the fit misses most clearly. `gap` is fitted less counted χ, less the
 * allowance `gap_noise`, and 0 if nothing is left. With too few exceedances to count, all are NaN.
 */
export function addGap(row: Row, counts: ChiCounts, fitted: Float64Array, cell: CellSize): void {
  const { kinds, levels, chi, blocks, noise, variance } = counts;
  let [worst, beyond, allowed] = [-1, -Infinity, NaN];
  for (let k = 0; k < chi.length; k++) {
    let own = 0;
    for (let b = k * blocks; b < (k + 1) * blocks; b++) own += noise[b] * noise[b];
    const allowance = ALLOWANCE * Math.sqrt((own + variance[k]) / 2);
    const rest = Math.abs(fitted[k] - chi[k]) - allowance;
    if (rest > beyond) [worst, beyond, allowed] = [k, rest, allowance];
  }
  const offsets = worst < 0 ? undefined : kinds[Math.floor(worst / levels.length)];
  row.gap = beyond > 0 ? Math.sign(fitted[worst] - chi[worst]) * beyond : offsets ? 0 : NaN;
  row.gap_noise = allowed;
  row.gap_level = offsets ? levels[worst % levels.length] : NaN;
  row.gap_distance =
    offsets?.reduce(
      (sum, { dx, dy, share }) => sum + share * Math.hypot(dx * cell.east, dy * cell.north),
      0,
    ) ?? NaN;
  row.gap_rarest = offsets ? levels[levels.length - 1] : NaN;
}
