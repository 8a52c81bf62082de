/**
 * The quantities of results/quantities.ts, with 95% credible intervals from the normal posterior of z.
 *
 * A quantity that rises with one z has exact bounds. χ_τ has a posterior of its own, which gives reach
 * its bounds, and which other-level.ts carries to any other level. The rest take the percentiles of draws.
 */
import {
  CENTRE,
  ESTIMATE,
  Known,
  Limit,
  Model,
  Reported,
  RESULT_ESTIMATE,
  RESULT_P_DEPENDENT,
  RESULT_SIZE,
  ROW,
  Slot,
} from '../../layout';
import { bandAt, reachWithBounds } from './band';
import { ALPHA_TAILS, drawTails, LAMBDA_TAILS, LIMIT_TAILS, OMEGA_TAILS } from './draws';
import {
  chiOf,
  clamped,
  expOf,
  knownOf,
  logitOf,
  logOf,
  normalCdf,
  writeResult,
  Z_975,
} from './functions';
import { clear } from './matrices';
import {
  coordinateOf,
  cos,
  decode,
  delta,
  dimension,
  even,
  fitAlongAxes,
  fitted,
  kappa,
  limitAtScaled,
  logRange,
  logScaledOf,
  model,
  nugget,
  odd,
  openModel,
  sin,
} from './model';
import { drawsAtOtherLevel } from './other-level';
import { loadPosterior, POSTERIOR, spreadOf } from './posterior';
import {
  Address,
  all,
  exp,
  floatAt,
  four,
  Four,
  intAt,
  lane0,
  lane1,
  lane2,
  lane3,
  own,
  setFloat,
  setOwn,
} from './primitives';
import { lowerOf, outerDraws, upperOf } from './tails';

const HALF_PI: f32 = 1.57079633;

/** Each quantity's estimate and bounds. */
const VALUES = memory.data(12 * Reported.Size, 16);
const CORNER = memory.data(4 * ROW, 16);

enum End {
  Estimate,
  Lower,
  Upper,
}

function set(quantity: i32, end: i32, value: f32): void {
  setOwn(VALUES, 3 * quantity + end, value);
}

function valueOf(quantity: i32, end: i32): f32 {
  return own(VALUES, 3 * quantity + end);
}

function setBounds(quantity: i32, outer: Four, unit: f32): void {
  set(quantity, End.Lower, unit * lowerOf(outer));
  set(quantity, End.Upper, unit * upperOf(outer));
}

function setMonotone(end: i32, size: f32): void {
  set(Reported.Kappa, end, kappa);
  set(Reported.Delta, end, delta);
  set(Reported.Nugget, end, nugget);
  set(Reported.Range, end, size * expOf(logRange));
  set(Reported.Lambda, end, size * expOf(logRange));
}

function setExactBounds(size: f32): void {
  clear(CORNER, 0, ROW);
  for (let end: i32 = End.Lower; end <= End.Upper; end++) {
    for (let i = 0; i < dimension; i++)
      setOwn(CORNER, i, own(POSTERIOR, CENTRE + i) + <f32>(end * 2 - 3) * Z_975 * spreadOf(i));
    decode(CORNER, 0);
    setMonotone(end, size);
  }
}

/** On the ground, as `toPaper` has it. `aspect` is a cell's width over its height. */
function setEllipse(aspect: f32, size: f32): void {
  const wide = (even + odd * cos) * aspect * 0.5;
  const tall = ((even - odd * cos) / aspect) * 0.5;
  const across = odd * sin;
  const sinh = sqrt((wide - tall) * (wide - tall) + across * across);
  const longAxis: f32 = sinh > 0 ? Mathf.atan2(across, wide - tall) * 0.5 : 0.0;
  // λ belongs to whichever axis points between east and north.
  const logRatio = logOf(sinh + wide + tall) * (1.0 - <f32>(across < 0) * 2.0);
  set(Reported.Lambda, End.Estimate, size * expOf(logRange + logRatio * 0.5));
  set(Reported.Alpha, End.Estimate, expOf(-logRatio));
  set(
    Reported.Omega,
    End.Estimate,
    clamped(across < 0 ? -longAxis - HALF_PI : -longAxis, -HALF_PI, 0),
  );
}

function omegaOf(cosine: f32): f32 {
  return Mathf.acos(clamped(cosine, -1, 1)) * -0.5;
}

function setEllipseBounds(size: f32): void {
  setBounds(Reported.Lambda, exp(outerDraws(LAMBDA_TAILS)), size);
  setBounds(Reported.Alpha, exp(outerDraws(ALPHA_TAILS)), 1);
  const cosines = outerDraws(OMEGA_TAILS);
  setBounds(
    Reported.Omega,
    four(
      omegaOf(lane0(cosines)),
      omegaOf(lane1(cosines)),
      omegaOf(lane2(cosines)),
      omegaOf(lane3(cosines)),
    ),
    1,
  );
}

/** Unequal lags count as their geometric mean. It may leave other parameters decoded. */
function setChi(known: Address): void {
  const east = floatAt(known, Known.LagEast);
  const north = floatAt(known, Known.LagNorth);
  set(
    Reported.ChiLimit,
    End.Estimate,
    (limitAtScaled(logScaledOf(east, 0)) + limitAtScaled(logScaledOf(0, north))) * 0.5,
  );
  fitAlongAxes(east, north);
  set(Reported.Chi, End.Estimate, lane3(fitted));
  const logit = logitOf(lane0(fitted));
  const band = bandAt(logOf(east * north) * 0.5);
  let lower = logit + lane0(band) - Z_975 * lane1(band);
  let upper = logit + lane0(band) + Z_975 * lane1(band);
  let least: f32 = 0;
  if (intAt(model, Model.OtherLevel) > 0) {
    const outer = drawsAtOtherLevel(
      known,
      logitOf(chiOf(min(lower, logit))),
      logitOf(chiOf(max(upper, logit))),
    );
    lower = lowerOf(outer);
    upper = upperOf(outer);
    // No model here is less dependent than unrelated sites are.
    least = 1.0 - floatAt(intAt(model, Model.Levels), 3);
  }
  set(Reported.Chi, End.Lower, max(chiOf(lower), least));
  set(Reported.Chi, End.Upper, max(chiOf(upper), valueOf(Reported.Chi, End.Estimate)));
}

function reportWindow(known: Address): void {
  const size = sqrt(floatAt(known, Known.CellEast) * floatAt(known, Known.CellNorth));
  const anisotropic = floatAt(model, Model.Cap) > 0;
  const limit = intAt(model, Model.Limit);
  set(Reported.ChiLimit, End.Lower, 0);
  set(Reported.ChiLimit, End.Upper, 0);
  setExactBounds(size);
  // The limit rises with δ, and where it is zero it is so at every distance.
  const limited = limit === Limit.Variogram || (limit !== Limit.Zero && delta > 0.5);

  decode(POSTERIOR, ESTIMATE);
  setMonotone(End.Estimate, size);
  if (anisotropic)
    setEllipse(floatAt(known, Known.CellEast) / floatAt(known, Known.CellNorth), size);
  const reach = reachWithBounds(size);
  set(Reported.Reach, End.Estimate, lane0(reach));
  set(Reported.Reach, End.Lower, lane1(reach));
  set(Reported.Reach, End.Upper, lane2(reach));
  setChi(known);

  if (anisotropic || limited) drawTails(known, limited);
  if (anisotropic) setEllipseBounds(size);
  if (limited) setBounds(Reported.ChiLimit, outerDraws(LIMIT_TAILS), 1);
  // In every model here χ_q falls towards its limit.
  set(
    Reported.ChiLimit,
    End.Upper,
    min(valueOf(Reported.ChiLimit, End.Upper), valueOf(Reported.Chi, End.Upper)),
  );
}

/** An item is a window. An interval is widened, if need be, to reach its estimate. */
export function reportWindows(
  first: i32,
  end: i32,
  windows: Address,
  modelAt: Address,
  posteriors: Address,
  results: Address,
): void {
  openModel(modelAt);
  for (let item = first; item < end; item++) {
    const result = results + 4 * RESULT_SIZE * item;
    loadPosterior(posteriors, item);
    reportWindow(knownOf(windows, item));
    for (let quantity = 0; quantity < Reported.Size; quantity++) {
      const estimate = valueOf(quantity, End.Estimate);
      writeResult(result, 3 * quantity, estimate);
      writeResult(result, 3 * quantity + End.Lower, min(estimate, valueOf(quantity, End.Lower)));
      writeResult(result, 3 * quantity + End.Upper, max(estimate, valueOf(quantity, End.Upper)));
    }
    for (let i = 0; i < Slot.Size; i++)
      setFloat(result, RESULT_ESTIMATE + i, own(POSTERIOR, ESTIMATE + i));
    const tail = coordinateOf(Slot.Delta);
    if (tail >= dimension) continue;
    const beyond = own(POSTERIOR, CENTRE + tail) - floatAt(model, Model.Halfway);
    const score = beyond / spreadOf(tail);
    setFloat(result, RESULT_P_DEPENDENT, lane0(normalCdf(all(score))) * <f32>(score > -12));
  }
}
