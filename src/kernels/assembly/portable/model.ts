/**
 * A model's χ at the parameters that a z stands for, with its slopes by z. It follows
 * estimator/posterior.ts and processes/dependence.ts. The four lanes are the four levels.
 */
import { Limit, Model, ROW, Slot } from '../../layout';
import { expOf, logOf, normalCdf, normalDensity } from './functions';
import {
  Address,
  all,
  floatAt,
  Four,
  fourAt,
  intAt,
  lane0,
  lane1,
  lane2,
  mad,
  mul,
  own,
  Own,
  ownFour,
  setOwnFour,
} from './primitives';
import { cubicAt, foursAt, slopesByX, slopesByY } from './surfaces';

export let model: Address = 0;
export let dimension = 0;

export function openModel(at: Address): void {
  model = at;
  dimension = intAt(at, Model.Dimension);
}

export function coordinateOf(slot: i32): i32 {
  return intAt(intAt(model, Model.Slots), slot);
}

/** cosh a from its series in q = a², which holds to 1e-7 for a up to 2. */
export function evenPart(q: Four): Four {
  const high = mad(
    mad(mad(all(1.0 / 4.68e8), q, all(1.0 / 3628800)), q, all(1.0 / 40320)),
    q,
    all(1.0 / 720),
  );
  return mad(mad(mad(high, q, all(1.0 / 24)), q, all(0.5)), q, all(1));
}

/** sinh(a)/a likewise. */
export function oddPart(q: Four): Four {
  const high = mad(
    mad(mad(all(1.0 / 6.1e9), q, all(1.0 / 39916800)), q, all(1.0 / 362880)),
    q,
    all(1.0 / 5040),
  );
  return mad(mad(mad(high, q, all(1.0 / 120)), q, all(1.0 / 6)), q, all(1));
}

/** By coordinate: its value, and its slope by its z. */
const VALUES = memory.data(4 * ROW, 16);
const RATES = memory.data(4 * ROW, 16);

export let logRange: f32 = 0;
export let kappa: f32 = 0;
export let delta: f32 = 0;
export let nugget: f32 = 0;
export let cos: f32 = 0;
export let sin: f32 = 0;
export let even: f32 = 0;
export let odd: f32 = 0;
/** (even − odd)/a², which is twice the slope of `odd` by a². */
let bend: f32 = 0;
/** What the cap on the axis ratio leaves of the anisotropy. */
let kept: f32 = 0;
let logKappa: f32 = 0;

function valueOf(slot: i32): f32 {
  return own(VALUES, coordinateOf(slot));
}

function rateOf(slot: i32): f32 {
  return own(RATES, coordinateOf(slot));
}

/** Sets the parameters from the row of z at `at` in `z`. */
export function decode(z: Own, at: i32): void {
  const bounds = intAt(model, Model.Bounds);
  for (let k = 0; k < ROW; k += 4) {
    const latent = ownFour(z, at + k);
    setOwnFour(VALUES, k, mad(normalCdf(latent), fourAt(bounds, ROW + k), fourAt(bounds, k)));
    setOwnFour(RATES, k, mul(normalDensity(latent), fourAt(bounds, ROW + k)));
  }
  logRange = valueOf(Slot.Range);
  if (intAt(model, Model.LogRange) === 0) logRange = logOf(logRange);
  kappa = valueOf(Slot.Kappa);
  logKappa = logOf(kappa);
  delta = valueOf(Slot.Delta);
  nugget = valueOf(Slot.NuggetSd) * valueOf(Slot.NuggetSd);
  const free = sqrt(valueOf(Slot.Cos) * valueOf(Slot.Cos) + valueOf(Slot.Sin) * valueOf(Slot.Sin));
  kept = free > floatAt(model, Model.Cap) ? floatAt(model, Model.Cap) / free : 1.0;
  cos = kept * valueOf(Slot.Cos);
  sin = kept * valueOf(Slot.Sin);
  const q = cos * cos + sin * sin;
  even = lane0(evenPart(all(q)));
  odd = lane0(oddPart(all(q)));
  bend = q * (q * (q * (q / 3991680.0 + 1.0 / 45360) + 1.0 / 840) + 1.0 / 30) + 1.0 / 3;
}

/** The slopes of the last separation, by the log of the scaled distance, by κ and by the nugget. */
let byLogScaled: f32 = 0;
let byKappa: f32 = 0;
let byNugget: f32 = 0;

/** From 0 for sites that always agree to 1 for unrelated ones: the slant √((1 − ρ)/(1 + ρ)), or θ − 1. */
function separationAt(logScaled: f32): f32 {
  if (intAt(model, Model.Matern) === 0) {
    const u = all(expOf(kappa * logScaled * 0.5) * -0.70710678);
    const rate = -lane0(mul(normalDensity(u), u));
    byLogScaled = rate * kappa;
    byKappa = rate * logScaled;
    byNugget = 0;
    return 1.0 - lane0(normalCdf(u)) * 2.0;
  }
  const root = cubicAt(intAt(model, Model.RootVariogram), logScaled, logKappa);
  const variogram = lane0(root) * lane0(root);
  const apart = variogram * (1.0 - nugget) + nugget + 1e-20;
  const rest: f32 = 2.0 - apart;
  const slant = sqrt(apart / rest);
  const rate: f32 = 1.0 / (slant * rest * rest);
  const byRoot = rate * lane0(root) * (2.0 - nugget * 2.0);
  byLogScaled = byRoot * lane1(root);
  byKappa = (byRoot * lane2(root)) / kappa;
  byNugget = rate * (1.0 - variogram);
  return slant;
}

export function chiAtScaled(logScaled: f32): Four {
  return foursAt(intAt(model, Model.Chi), delta, separationAt(logScaled));
}

/** The squared length of a lag in units of the range in its direction, for a mean range of 1. */
function formOf(dx: f32, dy: f32): f32 {
  return even * (dx * dx + dy * dy) - odd * (cos * (dx * dx - dy * dy) + sin * dx * dy * 2.0);
}

export function logScaledOf(dx: f32, dy: f32): f32 {
  return logOf(formOf(dx, dy)) * 0.5 - logRange;
}

export function limitAtScaled(logScaled: f32): f32 {
  const limit = intAt(model, Model.Limit);
  if (limit === Limit.Zero || (limit !== Limit.Variogram && delta <= 0.5)) return 0;
  const separation = separationAt(logScaled);
  if (limit === Limit.Variogram) return 1.0 - separation;
  const excess = delta * 2.0 - 1.0;
  if (limit === Limit.ScaledVariogram) return excess / (delta - (1.0 - delta) / (separation + 1.0));
  return lane0(cubicAt(intAt(model, Model.Limits), logOf(excess), logOf(separation)));
}

/** A weighted sum of χ over some lags, and a four of slopes by each slot. */
export let fitted = all(0);
const SLOPES = memory.data(16 * Slot.Size, 16);

export function clearFitted(): void {
  fitted = all(0);
  for (let slot = 0; slot < Slot.Size; slot++) setOwnFour(SLOPES, 4 * slot, all(0));
}

function addSlope(slot: i32, slope: Four, factor: f32): void {
  setOwnFour(SLOPES, 4 * slot, mad(slope, all(factor), ownFour(SLOPES, 4 * slot)));
}

export function addFitted(dx: f32, dy: f32, share: f32): void {
  fitted = mad(chiAtScaled(logScaledOf(dx, dy)), all(share), fitted);
  const alongCos = dx * dx - dy * dy;
  const alongSin = dx * dy * 2.0;
  const radial = odd * (dx * dx + dy * dy) - bend * (cos * alongCos + sin * alongSin);
  const perForm = (share * byLogScaled * 0.5) / formOf(dx, dy);
  addSlope(Slot.Range, slopesByY, -share * byLogScaled);
  addSlope(Slot.Kappa, slopesByY, share * byKappa);
  addSlope(Slot.Delta, slopesByX, share);
  addSlope(Slot.Cos, slopesByY, perForm * (cos * radial - odd * alongCos));
  addSlope(Slot.Sin, slopesByY, perForm * (sin * radial - odd * alongSin));
  addSlope(Slot.NuggetSd, slopesByY, share * byNugget);
}

/** Sets `fitted` to the mean over the two axes. */
export function fitAlongAxes(east: f32, north: f32): void {
  clearFitted();
  for (let axis = 0; axis < 2; axis++) addFitted(east * <f32>(axis ^ 1), north * <f32>axis, 0.5);
}

/** Writes `scale` times the slopes of `fitted` by each z, to `out` from `at` and `stride` apart. */
export function storeSlopes(scale: Four, out: Own, at: i32, stride: i32): void {
  if (kept < 1) {
    // At the cap, only turning the ellipse changes it.
    const along = mad(
      ownFour(SLOPES, 4 * Slot.Cos),
      all(cos),
      mul(ownFour(SLOPES, 4 * Slot.Sin), all(sin)),
    );
    addSlope(Slot.Cos, along, -cos / (cos * cos + sin * sin));
    addSlope(Slot.Sin, along, -sin / (cos * cos + sin * sin));
  }
  for (let slot = 0; slot < Slot.Size; slot++) {
    if (coordinateOf(slot) >= dimension) continue;
    let rate = rateOf(slot);
    if (slot === Slot.Range && intAt(model, Model.LogRange) === 0) rate /= valueOf(slot);
    if (slot === Slot.Cos || slot === Slot.Sin) rate *= kept;
    if (slot === Slot.NuggetSd) rate *= valueOf(slot) * 2.0;
    setOwnFour(
      out,
      at + stride * coordinateOf(slot),
      mul(mul(ownFour(SLOPES, 4 * slot), all(rate)), scale),
    );
  }
}
