/**
 * The tails of 200 posterior draws of log λ, log α, cos 2ω and limiting χ, for one window. The first
 * three are monotone stand-ins for what processes/dependence.ts computes, which need no angles.
 * estimator/tails.ts fills the space and reads the answers.
 */
import { add, all, div, exp, least, log, mad, most, mul, normalCdf, sub } from './simd';
import { lookUp } from './surfaces';

const DRAWS = 200;
const RUN: usize = 4 * DRAWS;

enum Slot {
  Range,
  Kappa,
  Delta,
  Cos,
  Sin,
  NuggetSd,
}
const SLOTS = 6;

enum Limit {
  Zero,
  Variogram,
  Mixture,
  ScaledVariogram,
}

/** The noise by coordinate; for each slot its centre, six weights, lower bound and width; then the answers. */
const SLOT_SIZE: usize = 4 * 9;
const NOISE = memory.data(SLOTS * 4 * DRAWS + SLOTS * 36 + 64, 16);
const POSTERIOR = NOISE + SLOTS * RUN;
const TAILS = POSTERIOR + SLOTS * SLOT_SIZE;

const DRAWN = memory.data(SLOTS * 4 * DRAWS, 16);
/** The four quantities, then the diagonal of each draw's shape matrix for a range of 1. */
const DERIVED = memory.data(6 * 4 * DRAWS, 16);
const LIMIT = 3,
  XX = 4,
  YY = 5;

export function drawsSpace(): usize {
  return NOISE;
}

function drawn(slot: i32, i: usize): v128 {
  return v128.load(DRAWN + RUN * slot + i);
}

function drawSlot(slot: i32): void {
  const posterior = POSTERIOR + SLOT_SIZE * slot;
  const out = DRAWN + RUN * slot;
  if (load<f32>(posterior, 32) === 0) {
    memory.fill(out, 0, RUN);
    return;
  }
  for (let i: usize = 0; i < RUN; i += 16) v128.store(out + i, v128.load32_splat(posterior));
  for (let k = 0; k < SLOTS; k++) {
    const weight = load<f32>(posterior + 4 * k, 4);
    if (weight === 0) continue;
    for (let i: usize = 0; i < RUN; i += 16)
      v128.store(out + i, mad(all(weight), v128.load(NOISE + RUN * k + i), v128.load(out + i)));
  }
  for (let i: usize = 0; i < RUN; i += 16)
    v128.store(
      out + i,
      mad(
        inline.always(normalCdf(v128.load(out + i))),
        v128.load32_splat(posterior, 32),
        v128.load32_splat(posterior, 28),
      ),
    );
}

/** cosh a and sinh(a)/a come from their series in q = a², which hold to 1e-7 for a up to 2. */
function deriveEllipses(cap: f32, aspect: f32): void {
  for (let i: usize = 0; i < RUN; i += 16) {
    const c = drawn(Slot.Cos, i),
      s = drawn(Slot.Sin, i);
    const squared = mad(c, c, mad(s, s, all(1e-20)));
    const q = least(squared, all(cap * cap));
    let even = mad(
      mad(mad(all(1 / 4.68e8), q, all(1.0 / 3628800)), q, all(1.0 / 40320)),
      q,
      all(1.0 / 720),
    );
    even = mad(mad(mad(even, q, all(1.0 / 24)), q, all(0.5)), q, all(1));
    let odd = mad(
      mad(mad(all(1 / 6.1e9), q, all(1.0 / 39916800)), q, all(1.0 / 362880)),
      q,
      all(1.0 / 5040),
    );
    odd = mul(
      mad(mad(mad(odd, q, all(1.0 / 120)), q, all(1.0 / 6)), q, all(1)),
      f32x4.sqrt(div(q, squared)),
    );
    const xx = mad(odd, c, even),
      yy = sub(even, mul(odd, c));
    const wide = mul(xx, all(aspect / 2)),
      tall = mul(yy, all(0.5 / aspect));
    const cos = sub(wide, tall),
      sin = mul(odd, s);
    const sinh = f32x4.sqrt(mad(cos, cos, mad(sin, sin, all(1e-20))));
    const side = v128.and(sin, i32x4.splat(0x80000000));
    const logRatio = v128.xor(side, inline.always(log(add(sinh, add(wide, tall)))));
    v128.store(DERIVED + i, mad(logRatio, all(0.5), drawn(Slot.Range, i)));
    v128.store(DERIVED + RUN + i, f32x4.neg(logRatio));
    v128.store(DERIVED + 2 * RUN + i, v128.xor(side, div(cos, sinh)));
    v128.store(DERIVED + XX * RUN + i, xx);
    v128.store(DERIVED + YY * RUN + i, yy);
  }
}

/** The log of the lag over the range along one axis, for the draws from `i`. An eastward lag goes with YY. */
function logScaled(logEast: f32, logNorth: f32, diagonal: i32, i: usize): v128 {
  return mad(
    inline.always(log(v128.load(DERIVED + RUN * diagonal + i))),
    all(0.5),
    sub(all(diagonal === YY ? logEast : logNorth), drawn(Slot.Range, i)),
  );
}

/** Half of (2δ − 1)/(δ − (1 − δ)/θ), or 0 where δ ≤ ½. `tail` is half of 2 − θ. */
function halfScaledLimit(tail: v128, delta: v128): v128 {
  const excess = most(all(0), mad(delta, all(2), all(-1)));
  const rest = sub(delta, div(sub(all(1), delta), mad(tail, all(-2), all(2))));
  return div(mul(excess, all(0.5)), most(rest, all(1e-12)));
}

/** 2 − θ = 2Φ(−√(γ/2)), or the limit under a random scale, averaged over the axes. */
function deriveVariogramLimits(logEast: f32, logNorth: f32, scaled: bool): void {
  memory.fill(DERIVED + RUN * LIMIT, 0, RUN);
  for (let diagonal = XX; diagonal <= YY; diagonal++) {
    for (let i: usize = 0, at = DERIVED + RUN * LIMIT; i < RUN; i += 16, at += 16) {
      const root = inline.always(
        exp(
          mul(
            mul(drawn(Slot.Kappa, i), all(0.5)),
            inline.always(logScaled(logEast, logNorth, diagonal, i)),
          ),
        ),
      );
      const tail = inline.always(normalCdf(mul(root, all(-Mathf.SQRT1_2))));
      v128.store(
        at,
        add(v128.load(at), scaled ? halfScaledLimit(tail, drawn(Slot.Delta, i)) : tail),
      );
    }
  }
}

/** The draws with δ > ½, packed together: each one's κ, δ, nugget, and log scaled distance along each axis. */
const DEPENDENT = memory.data(5 * (4 * DRAWS + 16), 16);
const PACKED: usize = RUN + 16;

/** In bytes. The limit is 0 in all the other draws, and order does not matter to a percentile. */
function packDependent(logEast: f32, logNorth: f32): usize {
  for (let i: usize = 0; i < RUN; i += 16) {
    v128.store(DERIVED + RUN * XX + i, inline.always(logScaled(logEast, logNorth, XX, i)));
    v128.store(DERIVED + RUN * YY + i, inline.always(logScaled(logEast, logNorth, YY, i)));
  }
  let length: usize = 0;
  for (let i: usize = 0; i < RUN; i += 4) {
    const at = DEPENDENT + length;
    const delta = load<f32>(DRAWN + RUN * Slot.Delta + i);
    store<f32>(at, load<f32>(DRAWN + RUN * Slot.Kappa + i));
    store<f32>(at + PACKED, delta);
    store<f32>(at + 2 * PACKED, load<f32>(DRAWN + RUN * Slot.NuggetSd + i));
    store<f32>(at + 3 * PACKED, load<f32>(DERIVED + RUN * XX + i));
    store<f32>(at + 4 * PACKED, load<f32>(DERIVED + RUN * YY + i));
    length += (<usize>(delta > 0.5)) << 2;
  }
  return length;
}

/** In separate short loops, each of which the processor can overlap with itself. */
function deriveMixtureLimits(logEast: f32, logNorth: f32): void {
  const length = packDependent(logEast, logNorth);
  const logKappas = DEPENDENT,
    logExcesses = DEPENDENT + PACKED,
    nuggets = DEPENDENT + 2 * PACKED;
  for (let i: usize = 0; i < length; i += 16) {
    v128.store(logKappas + i, inline.always(log(v128.load(logKappas + i))));
    v128.store(
      logExcesses + i,
      inline.always(log(most(all(1e-9), mad(v128.load(logExcesses + i), all(2), all(-1))))),
    );
  }
  for (let axis = DEPENDENT + 3 * PACKED; axis < DEPENDENT + 5 * PACKED; axis += PACKED) {
    lookUp(0, axis, logKappas, length, axis);
    for (let i: usize = 0; i < length; i += 16) {
      const root = v128.load(axis + i);
      const nugget = mul(v128.load(nuggets + i), v128.load(nuggets + i));
      const apart = mad(mul(root, root), sub(all(1), nugget), add(nugget, all(1e-12)));
      v128.store(axis + i, mul(all(0.5), inline.always(log(div(apart, sub(all(2), apart))))));
    }
    lookUp(1, logExcesses, axis, length, axis);
  }
  const limits = DERIVED + RUN * LIMIT;
  for (let i: usize = 0; i < length; i += 16)
    v128.store(
      limits + i,
      mul(
        all(0.5),
        add(v128.load(DEPENDENT + 3 * PACKED + i), v128.load(DEPENDENT + 4 * PACKED + i)),
      ),
    );
  memory.fill(limits + length, 0, RUN - length);
}

const SPARE = memory.data(16 * 6, 16);

/** Writes the fifth and sixth smallest of `sign` times a run. Each lane keeps its own six, and they are merged last. */
function writeTail(run: usize, sign: f32, out: usize): void {
  let a = all(Infinity),
    b = a,
    c = a,
    d = a,
    e = a,
    f = a;
  for (let round = 0; round < 3; round++) {
    const from = round === 0 ? run : SPARE;
    const factor = all(round === 0 ? sign : 1);
    for (let at = from, end = from + (round === 0 ? RUN : 96); at < end; at += 16) {
      let x = mul(factor, v128.load(at));
      if (round === 1) x = v128.shuffle<f32>(x, x, 2, 3, 0, 1);
      if (round === 2) x = v128.shuffle<f32>(x, x, 1, 0, 3, 2);
      f = least(f, most(e, x));
      e = least(e, most(d, x));
      d = least(d, most(c, x));
      c = least(c, most(b, x));
      b = least(b, most(a, x));
      a = least(a, x);
    }
    v128.store(SPARE, a);
    v128.store(SPARE, b, 16);
    v128.store(SPARE, c, 32);
    v128.store(SPARE, d, 48);
    v128.store(SPARE, e, 64);
    v128.store(SPARE, f, 80);
  }
  store<f32>(out, sign * f32x4.extract_lane(e, 0));
  store<f32>(out, sign * f32x4.extract_lane(f, 0), 4);
}

/** `aspect` is a cell's width over its height, and `cap` the largest log axis ratio. */
export function drawIntervals(
  logRange: bool,
  cap: f32,
  aspect: f32,
  limit: i32,
  logEast: f32,
  logNorth: f32,
): void {
  for (let slot = 0; slot < SLOTS; slot++) {
    if (limit !== Limit.Zero || slot === Slot.Range || slot === Slot.Cos || slot === Slot.Sin)
      drawSlot(slot);
  }
  if (!logRange)
    for (let i: usize = 0; i < RUN; i += 16) v128.store(DRAWN + i, log(drawn(Slot.Range, i)));
  deriveEllipses(cap, aspect);
  if (limit === Limit.Variogram || limit === Limit.ScaledVariogram)
    deriveVariogramLimits(logEast, logNorth, limit === Limit.ScaledVariogram);
  if (limit === Limit.Mixture) deriveMixtureLimits(logEast, logNorth);
  for (let quantity = 0; quantity < (limit === Limit.Zero ? LIMIT : LIMIT + 1); quantity++) {
    writeTail(DERIVED + RUN * quantity, 1, TAILS + 16 * quantity);
    writeTail(DERIVED + RUN * quantity, -1, TAILS + 16 * quantity + 8);
  }
}
