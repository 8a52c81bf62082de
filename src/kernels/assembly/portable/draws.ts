/**
 * The tails, over fixed posterior draws, of what mixes several coordinates: log λ, log α, cos 2ω and
 * limiting χ. The first three are monotone stand-ins for what processes/dependence.ts computes, which need no angles.
 */
import { CENTRE, DRAWS, Known, Limit, Model, ROOT, ROW, Slot } from '../../layout';
import { logOf, quickNormalCdf } from './functions';
import { coordinateOf, dimension, evenPart, model, oddPart } from './model';
import { POSTERIOR } from './posterior';
import {
  above,
  add,
  Address,
  all,
  allAt,
  anyOf,
  div,
  exp,
  flipped,
  floatAt,
  Four,
  fourAt,
  intAt,
  least,
  log,
  mad,
  most,
  mul,
  ON_GPU,
  own,
  ownFour,
  root,
  setOwnFour,
  sub,
  where,
} from './primitives';
import { linearAt } from './surfaces';
import { addToTails, clearTails, TAILS } from './tails';

/** A processor overlaps the turns of short loops. A GPU has little memory for each thread. */
const BATCH = ON_GPU ? 4 : DRAWS;

const DRAWN = memory.data(4 * BATCH * Slot.Size, 16);
const LAMBDA = memory.data(4 * BATCH, 16);
const ALPHA = memory.data(4 * BATCH, 16);
const OMEGA = memory.data(4 * BATCH, 16);
const LIMIT = memory.data(4 * BATCH, 16);
/** The log of the lag over the range, eastward and then northward. */
const SCALED = memory.data(8 * BATCH, 16);

export const LAMBDA_TAILS = memory.data(TAILS, 16);
export const ALPHA_TAILS = memory.data(TAILS, 16);
export const OMEGA_TAILS = memory.data(TAILS, 16);
export const LIMIT_TAILS = memory.data(TAILS, 16);

function drawn(slot: i32, i: i32): Four {
  return ownFour(DRAWN, BATCH * slot + i);
}

function drawSlot(slot: i32, first: i32): void {
  const coordinate = coordinateOf(slot);
  const at = BATCH * slot;
  const centre = all(own(POSTERIOR, CENTRE + coordinate));
  for (let i = 0; i < BATCH; i += 4) setOwnFour(DRAWN, at + i, centre);
  if (coordinate >= dimension) return;
  for (let k = coordinate; k < dimension; k++) {
    const weight = all(own(POSTERIOR, ROOT + ROW * coordinate + k));
    const noise = intAt(model, Model.Draws) + 4 * (DRAWS * k + first);
    for (let i = 0; i < BATCH; i += 4)
      setOwnFour(DRAWN, at + i, mad(weight, fourAt(noise, i), ownFour(DRAWN, at + i)));
  }
  const low = allAt(intAt(model, Model.Bounds), coordinate);
  const width = allAt(intAt(model, Model.Bounds), ROW + coordinate);
  for (let i = 0; i < BATCH; i += 4)
    setOwnFour(
      DRAWN,
      at + i,
      mad(inline.always(quickNormalCdf(ownFour(DRAWN, at + i))), width, low),
    );
}

/** Leaves the diagonal of each draw's shape matrix, for a range of 1, in `SCALED`. `aspect` is a cell's width over its height. */
function deriveEllipses(aspect: f32): void {
  const cap = floatAt(model, Model.Cap);
  for (let i = 0; i < BATCH; i += 4) {
    const c = drawn(Slot.Cos, i);
    const s = drawn(Slot.Sin, i);
    const squared = mad(c, c, mad(s, s, all(1e-20)));
    const q = least(squared, all(cap * cap));
    const even = inline.always(evenPart(q));
    const odd = mul(inline.always(oddPart(q)), root(div(q, squared)));
    const xx = mad(odd, c, even);
    const yy = sub(even, mul(odd, c));
    const wide = mul(xx, all(aspect * 0.5));
    const tall = mul(yy, all(0.5 / aspect));
    const cos = sub(wide, tall);
    const sin = mul(odd, s);
    const sinh = root(mad(cos, cos, mad(sin, sin, all(1e-20))));
    const logRatio = flipped(inline.always(log(add(sinh, add(wide, tall)))), sin);
    setOwnFour(LAMBDA, i, mad(logRatio, all(0.5), drawn(Slot.Range, i)));
    setOwnFour(ALPHA, i, sub(all(0), logRatio));
    setOwnFour(OMEGA, i, flipped(div(cos, sinh), sin));
    setOwnFour(SCALED, i, yy);
    setOwnFour(SCALED, BATCH + i, xx);
  }
}

/** (2δ − 1)/(δ − (1 − δ)/θ), or 0 where δ ≤ ½. `plain` is 2 − θ. */
function scaledLimit(plain: Four, delta: Four): Four {
  const excess = most(all(0), mad(delta, all(2), all(-1)));
  return div(excess, most(sub(delta, div(sub(all(1), delta), sub(all(2), plain))), all(1e-12)));
}

/** 2 − θ = 2Φ(−√(γ/2)), or the limit under a random scale. */
function addVariogramLimits(at: i32, scaled: bool): void {
  for (let i = 0; i < BATCH; i += 4) {
    const spread = inline.always(
      exp(mul(mul(drawn(Slot.Kappa, i), all(0.5)), ownFour(SCALED, at + i))),
    );
    let limit = mul(inline.always(quickNormalCdf(mul(spread, all(-0.70710678)))), all(2));
    if (scaled) limit = scaledLimit(limit, drawn(Slot.Delta, i));
    setOwnFour(LIMIT, i, mad(limit, all(0.5), ownFour(LIMIT, i)));
  }
}

function addMixtureLimits(at: i32): void {
  for (let i = 0; i < BATCH; i += 4) {
    const excess = mad(drawn(Slot.Delta, i), all(2), all(-1));
    if (!anyOf(above(excess, all(0)))) continue;
    const logKappa = inline.always(log(drawn(Slot.Kappa, i)));
    const rooted = linearAt(
      intAt(model, Model.FineRootVariogram),
      ownFour(SCALED, at + i),
      logKappa,
    );
    const nugget = mul(drawn(Slot.NuggetSd, i), drawn(Slot.NuggetSd, i));
    const apart = mad(mul(rooted, rooted), sub(all(1), nugget), add(nugget, all(1e-12)));
    setOwnFour(SCALED, at + i, mul(all(0.5), inline.always(log(div(apart, sub(all(2), apart))))));
  }
  for (let i = 0; i < BATCH; i += 4) {
    const excess = mad(drawn(Slot.Delta, i), all(2), all(-1));
    if (!anyOf(above(excess, all(0)))) continue;
    const logExcess = inline.always(log(most(all(1e-9), excess)));
    const limit = linearAt(intAt(model, Model.FineLimits), logExcess, ownFour(SCALED, at + i));
    setOwnFour(LIMIT, i, mad(where(above(excess, all(0)), limit), all(0.5), ownFour(LIMIT, i)));
  }
}

/** Averaged over the axes. */
function deriveLimits(known: Address): void {
  const limit = intAt(model, Model.Limit);
  for (let i = 0; i < BATCH; i += 4) setOwnFour(LIMIT, i, all(0));
  for (let axis = 0; axis < 2; axis++) {
    const at = BATCH * axis;
    const logLag = all(logOf(floatAt(known, Known.LagEast + axis)));
    for (let i = 0; i < BATCH; i += 4)
      setOwnFour(
        SCALED,
        at + i,
        mad(
          inline.always(log(ownFour(SCALED, at + i))),
          all(0.5),
          sub(logLag, drawn(Slot.Range, i)),
        ),
      );
    if (limit === Limit.Mixture) addMixtureLimits(at);
    else addVariogramLimits(at, limit === Limit.ScaledVariogram);
  }
}

/** `limited` is false where limiting χ is known to be 0. */
export function drawTails(known: Address, limited: bool): void {
  clearTails(LAMBDA_TAILS);
  clearTails(ALPHA_TAILS);
  clearTails(OMEGA_TAILS);
  clearTails(LIMIT_TAILS);
  for (let first = 0; first < DRAWS; first += BATCH) {
    for (let slot = 0; slot < Slot.Size; slot++)
      if (limited || slot === Slot.Range || slot === Slot.Cos || slot === Slot.Sin)
        drawSlot(slot, first);
    if (intAt(model, Model.LogRange) === 0)
      for (let i = 0; i < BATCH; i += 4) setOwnFour(DRAWN, i, log(drawn(Slot.Range, i)));
    deriveEllipses(floatAt(known, Known.CellEast) / floatAt(known, Known.CellNorth));
    addToTails(LAMBDA, BATCH, LAMBDA_TAILS);
    addToTails(ALPHA, BATCH, ALPHA_TAILS);
    addToTails(OMEGA, BATCH, OMEGA_TAILS);
    if (!limited) continue;
    deriveLimits(known);
    addToTails(LIMIT, BATCH, LIMIT_TAILS);
  }
}
