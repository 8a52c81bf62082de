/** Small functions that several programs share. */
import { Known } from '../../layout';
import {
  add,
  Address,
  all,
  div,
  exp,
  flipped,
  floatAt,
  Four,
  lane0,
  least,
  log,
  mad,
  most,
  mul,
  reversed,
  setFloat,
  setInt,
  sub,
  swapped,
  where,
  above,
} from './primitives';

/** Shaders cannot compute with NaN or infinity, so these stand in until a result is written. */
export const UNKNOWN: f32 = -1e30;
export const ENDLESS: f32 = 1e30;

export const Z_975: f32 = 1.959964;

export function writeResult(result: Address, place: i32, value: f32): void {
  if (value <= UNKNOWN) setInt(result, place, 0x7fc00000);
  else if (value >= ENDLESS) setInt(result, place, 0x7f800000);
  else setFloat(result, place, value);
}

export function knownOf(windows: Address, window: i32): Address {
  return windows + 4 * Known.Size * window;
}

export function wholeAt(at: Address, i: i32): i32 {
  return <i32>floatAt(at, i);
}

export function clamped(x: f32, low: f32, high: f32): f32 {
  return x > high ? high : x > low ? x : low;
}

export function total(x: Four): f32 {
  const pairs = add(x, swapped(x));
  return lane0(add(pairs, reversed(pairs)));
}

export function magnitude(x: Four): Four {
  return flipped(x, x);
}

/** Quicker than the standard library's. */
export function logOf(x: f32): f32 {
  return lane0(inline.always(log(all(x))));
}

export function expOf(x: f32): f32 {
  return lane0(inline.always(exp(all(x))));
}

export function logitOf(chi: f32): f32 {
  const inside = clamped(chi, 1e-4, 0.9999);
  return logOf(inside / (1.0 - inside));
}

export function chiOf(logit: f32): f32 {
  return 1.0 / (1.0 + expOf(-logit));
}

export function normalDensity(z: Four): Four {
  return mul(all(0.39894228), inline.always(exp(mul(mul(z, z), all(-0.5)))));
}

/** Φ, from the Chebyshev fit to erfc in section 6.2 of Press et al. (1992). Small values keep their digits. */
export function normalCdf(z: Four): Four {
  const x = mul(least(magnitude(z), all(13)), all(0.70710678));
  const t = div(all(1), mad(x, all(0.5), all(1)));
  const highest = mad(
    mad(mad(all(0.17087277), t, all(-0.82215223)), t, all(1.48851587)),
    t,
    all(-1.13520398),
  );
  const middle = mad(
    mad(mad(highest, t, all(0.27886807)), t, all(-0.18628806)),
    t,
    all(0.09678418),
  );
  const fit = mad(mad(mad(middle, t, all(0.37409196)), t, all(1.00002368)), t, all(-1.26551223));
  const tail = mul(mul(t, all(0.5)), inline.always(exp(sub(fit, mul(x, x)))));
  return add(tail, where(above(z, all(0)), mad(tail, all(-2), all(1))));
}

/** Φ, by formula 26.2.19 of Abramowitz and Stegun (1964). Rounding leaves it good to 1e-6, which serves draws. */
export function quickNormalCdf(z: Four): Four {
  const x = least(most(z, sub(all(0), z)), all(8));
  const high = mad(
    mad(mad(all(5.383e-6), x, all(4.88906e-5)), x, all(3.80036e-5)),
    x,
    all(0.0032776263),
  );
  let power = mad(mad(mad(high, x, all(0.0211410061)), x, all(0.049867347)), x, all(1));
  power = mul(power, power);
  power = mul(power, power);
  power = mul(power, power);
  return add(all(0.5), flipped(sub(all(0.5), div(all(0.5), mul(power, power))), z));
}
