/**
 * 95% credible intervals for the reported quantities, from the normal posterior of z.
 *
 * A quantity that rises with one z has exact bounds. χ_τ has a posterior of its own, which
 * other-level.ts carries to any other level. The rest take the percentiles of fixed draws, which a
 * kernel finds for λ, α, ω and limiting χ.
 */
import type { CellSize } from '../data/grid';
import {
  CHI_LAGS,
  chiToLogit,
  decoderFor,
  drawFrom,
  logitToChi,
  marginalOf,
  type Posterior,
} from '../estimator/posterior';
import { tailFinder } from '../estimator/tails';
import { NORMAL_POINTS } from '../math/normal-points';
import { clamp } from '../math/summary';
import type { ModelId } from '../processes';
import { type Dependence, evenLags, type Lags } from '../processes/dependence';
import { coordinatesOf, type Prior } from '../processes/prior';
import { type Quantity, QUANTITY } from '../results/quantities';
import { addPercentiles, estimateRow, type Reporter } from '../results/reporter';
import { type Row, setBounds } from '../results/row';
import { boundsAtOtherLevel } from './other-level';

const Z_975 = 1.959964;

const HAVE_SHORTCUTS: Quantity[] = ['lambda', 'alpha', 'omega', 'chi', 'chi_limit'];

/** The network's own interval. Between its lags, the offset from the fitted curve is interpolated, and unequal lags count as their geometric mean. */
function setChiInterval(
  row: Row,
  { chi }: Posterior,
  estimate: Dependence,
  reporter: Reporter,
  lags: Lags,
): void {
  const near = clamp(Math.sqrt(lags.east * lags.north), CHI_LAGS[0], CHI_LAGS[CHI_LAGS.length - 1]);
  const above = Math.max(
    1,
    CHI_LAGS.findIndex((lag) => lag >= near),
  );
  const share =
    Math.log(near / CHI_LAGS[above - 1]) / Math.log(CHI_LAGS[above] / CHI_LAGS[above - 1]);
  const between = (at: (k: number) => number): number =>
    (1 - share) * at(above - 1) + share * at(above);
  const offsetAt = (k: number): number =>
    chi[k].centre - chiToLogit(reporter.chiAt(estimate, evenLags(CHI_LAGS[k])));
  const centre =
    lags.east === CHI_LAGS[above] && lags.north === lags.east
      ? chi[above].centre
      : chiToLogit(row.chi ?? NaN) + between(offsetAt);
  const reach = Z_975 * between((k) => chi[k].spread);
  setBounds(row, 'chi', logitToChi(centre - reach), logitToChi(centre + reach));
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
