/**
 * 95% credible intervals for the reported quantities, from the normal posterior of z.
 *
 * A quantity that rises with one z has exact bounds. χ_τ has a posterior of its own, which
 * gives reach its bounds, and which other-level.ts carries to any other level.
 * The rest take the percentiles of fixed draws, which a
 * kernel finds for λ, α, ω and limiting χ.
 */
import type { CellSize } from '../data/grid';
import {
  chiToLogit,
  decoderFor,
  drawFrom,
  logitToChi,
  marginalOf,
  type Posterior,
} from '../estimator/posterior';
import { tailFinder } from '../estimator/tails';
import { Z_975 } from '../math/normal';
import { NORMAL_POINTS } from '../math/normal-points';
import type { ModelId } from '../processes';
import type { Dependence, Lags } from '../processes/dependence';
import { coordinatesOf, type Prior } from '../processes/prior';
import { QUANTITY, type Quantity } from '../results/quantities';
import { addPercentiles, estimateRow, type Reporter } from '../results/reporter';
import { type Row, setBounds } from '../results/row';
import { bandAt, reachBounds } from './chi-band';
import { boundsAtOtherLevel } from './other-level';

const HAVE_SHORTCUTS: Quantity[] = ['lambda', 'alpha', 'omega', 'chi', 'chi_limit', 'reach'];

/** Unequal lags count as their geometric mean. */
function setChiInterval(
  row: Row,
  posterior: Posterior,
  estimate: Dependence,
  reporter: Reporter,
  lags: Lags,
): void {
  const { centre, spread } = bandAt(
    posterior,
    estimate,
    reporter,
    Math.sqrt(lags.east * lags.north),
  );
  const middle = chiToLogit(row.chi ?? NaN) + centre;
  setBounds(row, 'chi', logitToChi(middle - Z_975 * spread), logitToChi(middle + Z_975 * spread));
}

/** Fills `row` with the estimates and their intervals. */
export type CredibleRow = (
  estimate: Dependence,
  posterior: Posterior,
  cell: CellSize,
  row: Row,
) => Row;

export function credibleRowUnder(model: ModelId, prior: Prior, reporter: Reporter): CredibleRow {
  const p = coordinatesOf(prior).length;
  const decode = decoderFor(prior);
  const tailsOf = tailFinder(model, prior);
  const exact = reporter.quantities.filter((id) => QUANTITY[id].monotone?.(prior));
  const drawn = reporter.quantities.filter(
    (id) => !exact.includes(id) && !HAVE_SHORTCUTS.includes(id),
  );
  const [lows, highs] = [new Array<number>(p).fill(0.5), new Array<number>(p).fill(0.5)];

  return (estimate, posterior, cell, row) => {
    estimateRow(reporter, estimate, cell, row);
    for (let j = 0; j < p; j++) {
      const { centre, spread } = marginalOf(posterior, j);
      lows[j] = centre - Z_975 * spread;
      highs[j] = centre + Z_975 * spread;
    }
    const low = decode(lows);
    const high = decode(highs);
    const size = Math.sqrt(cell.east * cell.north);
    const geometry = reporter.geometryAt(cell);
    for (const id of exact)
      setBounds(row, id, QUANTITY[id].value(low, geometry), QUANTITY[id].value(high, geometry));
    const [{ otherLevel, chiAt }, { lags }] = [reporter, geometry];
    const draws =
      drawn.length > 0 || otherLevel
        ? NORMAL_POINTS.map((noise) => decode(drawFrom(posterior, noise)))
        : [];
    if (drawn.length > 0) addPercentiles(row, drawn, draws, geometry);
    const reported = row.chi;
    if (otherLevel) row.chi = chiAt(estimate, lags);
    setChiInterval(row, posterior, estimate, reporter, lags);

    const [nearest, furthest] = reachBounds(
      posterior,
      decode,
      estimate,
      reporter,
      (row.reach ?? NaN) / size,
    );
    setBounds(row, 'reach', size * nearest, size * furthest);

    // The limit rises with δ, and where it is zero it is so at every distance.
    const { lambda, alpha, omega, chiLimit } = tailsOf(
      posterior,
      cell.east / cell.north,
      lags,
      reporter.chiLimit(1e-3, high) > 0,
    );
    if (prior.anisotropy) {
      setBounds(row, 'lambda', size * lambda[0], size * lambda[1]);
      setBounds(row, 'alpha', alpha[0], alpha[1]);
      setBounds(row, 'omega', omega[0], omega[1]);
    }
    if (otherLevel) {
      const [lower, upper] = boundsAtOtherLevel(
        [row.chi_lower ?? NaN, row.chi_upper ?? NaN],
        draws.map((draw) => chiAt(draw, lags)),
        draws.map((draw) => QUANTITY.chi.value(draw, geometry)),
      );
      row.chi = reported;
      // No model here is less dependent than unrelated sites are.
      setBounds(row, 'chi', Math.max(lower, 1 - otherLevel), upper);
    }
    // In every model here χ_q falls towards its limit.
    setBounds(row, 'chi_limit', chiLimit[0], Math.min(chiLimit[1], row.chi_upper ?? NaN));
    return row;
  };
}
