/**
 * 95% credible intervals for the reported quantities, from the normal posterior of z.
 *
 * κ, δ, the nugget and the mean range each rise with one z, so their bounds are exact. λ, α, ω and
 * limiting χ mix several, and take the percentiles of fixed draws. This is most of the arithmetic
 * per pixel, so the draws use monotone stand-ins for `stretch` and `toPaper` that need no angles.
 */
import type { CellSize } from '../data/grid';
import {
  CHI_LAGS,
  chiToLogit,
  coordinateAt,
  decoderFor,
  logitToChi,
  marginalOf,
  type Posterior,
} from '../estimator/posterior';
import { quickLog } from '../math/interpolate';
import { NORMAL_POINTS } from '../math/normal-points';
import { centralInterval } from '../math/summary';
import type { Dependence } from '../processes/dependence';
import { type CoordinateName, coordinatesOf, type Prior } from '../processes/prior';
import { estimateRow, type Reporter, setInterval } from './quantities';
import type { Row } from './results';

const Z_975 = 1.959964;
const DRAWS = NORMAL_POINTS.length;
const NOISE = Array.from(NORMAL_POINTS[0], (_, k) =>
  Float64Array.from(NORMAL_POINTS, (point) => point[k]),
);

const perDraw = (): Float64Array => new Float64Array(DRAWS);
const drawn = {
  logRange: perDraw(),
  kappa: perDraw(),
  delta: perDraw(),
  anisotropyCos: perDraw(),
  anisotropySin: perDraw(),
  nuggetSd: perDraw(),
};
/** The diagonal of each draw's shape matrix, for a range of 1. */
const [xx, yy] = [perDraw(), perDraw()];
/** log λ before the cell size is applied, log α, cos 2ω, and limiting χ. */
const [logLambda, logAlpha, turn, limit] = [perDraw(), perDraw(), perDraw(), perDraw()];

const slotOf = (name: CoordinateName): Float64Array => drawn[name === 'range' ? 'logRange' : name];

/** cosh a and sinh(a)/a by their series in a², to 1e-7 for a up to 2. */
const cosh = (q: number): number =>
  1 + q * (1 / 2 + q * (1 / 24 + q * (1 / 720 + q * (1 / 40320 + q * (1 / 3628800 + q / 4.68e8)))));
const sinhc = (q: number): number =>
  1 +
  q * (1 / 6 + q * (1 / 120 + q * (1 / 5040 + q * (1 / 362880 + q * (1 / 39916800 + q / 6.1e9)))));

function drawEllipses(cap: number, { east, north }: CellSize): void {
  const { logRange, anisotropyCos, anisotropySin } = drawn;
  const [wide, tall] = [east / north / 2, north / east / 2];
  for (let i = 0; i < DRAWS; i++) {
    const squared = anisotropyCos[i] ** 2 + anisotropySin[i] ** 2;
    const capped = squared > cap * cap;
    const q = capped ? cap * cap : squared;
    const even = cosh(q);
    const odd = capped ? (sinhc(q) * cap) / Math.sqrt(squared) : sinhc(q);
    xx[i] = even + odd * anisotropyCos[i];
    yy[i] = even - odd * anisotropyCos[i];
    const cos = xx[i] * wide - yy[i] * tall;
    const sin = odd * anisotropySin[i];
    const sinh = Math.sqrt(cos * cos + sin * sin);
    const side = 2 * +(sin >= 0) - 1;
    logAlpha[i] = -side * quickLog(sinh + xx[i] * wide + yy[i] * tall);
    logLambda[i] = logRange[i] - 0.5 * logAlpha[i];
    turn[i] = (side * cos) / (sinh + 1e-12);
  }
}

function drawLimits(estimate: Dependence, { chiLimit, lag }: Reporter): void {
  const own = { ...estimate };
  for (let i = 0; i < DRAWS; i++) {
    own.kappa = drawn.kappa[i];
    own.delta = drawn.delta[i];
    own.nugget = drawn.nuggetSd[i] ** 2;
    const scaled = lag * Math.exp(-drawn.logRange[i]);
    const eastward = chiLimit(scaled * Math.sqrt(yy[i]), own);
    limit[i] = (eastward + chiLimit(scaled * Math.sqrt(xx[i]), own)) / 2;
  }
}

/** The network's own interval. Between its lags, the offset from the fitted curve is interpolated. */
function setChiInterval(
  row: Row,
  { chi }: Posterior,
  estimate: Dependence,
  reporter: Reporter,
): void {
  const above = Math.max(
    1,
    CHI_LAGS.findIndex((lag) => lag >= reporter.lag),
  );
  const share =
    Math.log(reporter.lag / CHI_LAGS[above - 1]) / Math.log(CHI_LAGS[above] / CHI_LAGS[above - 1]);
  const between = (at: (k: number) => number): number =>
    share === 1 ? at(above) : (1 - share) * at(above - 1) + share * at(above);
  const offset = between((k) => chi[k].centre - chiToLogit(reporter.chiAt(estimate, CHI_LAGS[k])));
  const centre = chiToLogit(row.chi ?? NaN) + offset;
  const reach = Z_975 * between((k) => chi[k].spread);
  setInterval(row, 'chi', logitToChi(centre - reach), logitToChi(centre + reach));
}

export type CredibleRow = (estimate: Dependence, posterior: Posterior, cell: CellSize) => Row;

export function credibleRowUnder(prior: Prior, reporter: Reporter): CredibleRow {
  const coordinates = coordinatesOf(prior);
  const p = coordinates.length;
  const decode = decoderFor(prior);
  const [lows, highs] = [new Float64Array(p), new Float64Array(p)];

  function drawCoordinate({ centre, root }: Posterior, j: number): void {
    const coordinate = coordinates[j];
    const values = slotOf(coordinate.name).fill(centre[j]);
    for (let k = j; k < p; k++) {
      const [weight, noise] = [root[j * p + k], NOISE[k]];
      for (let i = 0; i < DRAWS; i++) values[i] += weight * noise[i];
    }
    for (let i = 0; i < DRAWS; i++) values[i] = coordinateAt(coordinate, values[i]);
    if (coordinate.name === 'range')
      for (let i = 0; i < DRAWS; i++) values[i] = quickLog(values[i]);
  }

  return (estimate, posterior, cell) => {
    const row = estimateRow(reporter, estimate, cell);
    for (let j = 0; j < p; j++) {
      const { centre, spread } = marginalOf(posterior, j);
      lows[j] = centre - Z_975 * spread;
      highs[j] = centre + Z_975 * spread;
    }
    const [low, high] = [decode(lows), decode(highs)];
    const size = Math.sqrt(cell.east * cell.north);
    setInterval(row, prior.anisotropy ? 'range' : 'lambda', size * low.range, size * high.range);
    setInterval(row, 'kappa', low.kappa, high.kappa);
    if (prior.delta) setInterval(row, 'delta', low.delta, high.delta);
    if (prior.nuggetSd) setInterval(row, 'nugget', low.nugget, high.nugget);
    setChiInterval(row, posterior, estimate, reporter);

    // The limit rises with δ, and where it is zero it is so at every distance.
    const limited = reporter.chiLimit(1e-3, high) > 0;
    for (const values of Object.values(drawn)) values.fill(0);
    for (let j = 0; j < p; j++) {
      if (limited || /range|anisotropy/i.test(coordinates[j].name)) drawCoordinate(posterior, j);
    }
    drawEllipses(prior.anisotropy ?? 0, cell);
    if (prior.anisotropy) {
      setInterval(row, 'lambda', ...centralInterval(logLambda, (log) => size * Math.exp(log)));
      setInterval(row, 'alpha', ...centralInterval(logAlpha, Math.exp));
      setInterval(row, 'omega', ...centralInterval(turn, (cos) => -Math.acos(cos) / 2));
    }
    if (limited) drawLimits(estimate, reporter);
    const [least, most] = limited ? centralInterval(limit) : [0, 0];
    // In every model here χ_q falls towards its limit.
    setInterval(row, 'chi_limit', least, Math.min(most, row.chi_upper ?? NaN));
    return row;
  };
}
