/** The posterior of logit χ_τ at any distance, from the one that the network gives at its lags, and the reach that follows. */
import {
  CENTRE,
  CHI_CENTRES,
  CHI_LAG_COUNT,
  CHI_SPREADS,
  ESTIMATE,
  Model,
  ROOT,
  ROW,
} from '../../layout';
import { chiOf, clamped, ENDLESS, expOf, logitOf, Z_975 } from './functions';
import { copyScaled } from './matrices';
import { chiAtScaled, decode, dimension, logRange, model } from './model';
import { logitAt, logLagOf, POSTERIOR } from './posterior';
import {
  all,
  floatAt,
  four,
  Four,
  intAt,
  lane0,
  lane1,
  own,
  ownFour,
  setOwn,
  setOwnFour,
} from './primitives';

/** Of the log of the distance over the range. A rough variogram needs all of it. */
const FURTHEST: f32 = 32;

function nearestLogLag(logLag: f32): f32 {
  return clamped(logLag, logLagOf(0), logLagOf(CHI_LAG_COUNT - 1));
}

/**
 * Its centre, measured from the fitted curve, and its spread. Between the network's lags it is
 * interpolated, and beyond them held. The estimate must be decoded.
 */
export function bandAt(logLag: f32): Four {
  const near = nearestLogLag(logLag);
  let above = 1;
  while (above < CHI_LAG_COUNT - 1 && logLagOf(above) < near) above++;
  let centre: f32 = 0;
  let spread: f32 = 0;
  for (let k = above - 1; k <= above; k++) {
    const share: f32 = 1.0 - abs(near - logLagOf(k)) / (logLagOf(above) - logLagOf(above - 1));
    centre += share * (own(POSTERIOR, CHI_CENTRES + k) - logitAt(logLagOf(k)));
    spread += share * own(POSTERIOR, CHI_SPREADS + k);
  }
  return four(centre, spread, 0, 0);
}

const MOVED = memory.data(4 * ROW, 16);
/** At the far lag and at the near one: the logit at the centre, and then the sums of its squared moves. */
const MOVES = memory.data(16, 16);

/** Within the network's lags it is 1. Beyond, it is how much wider the parameters' posterior makes the band than at the last of them. */
function extrapolation(logLag: f32): f32 {
  const near = nearestLogLag(logLag);
  if (near === logLag) return 1;
  setOwnFour(MOVES, 0, all(0));
  for (let j = -1; j < dimension; j++) {
    copyScaled(POSTERIOR, CENTRE, ROW, 1, MOVED, 0);
    for (let i = 0; i <= j; i++)
      setOwn(MOVED, i, own(MOVED, i) + own(POSTERIOR, ROOT + ROW * i + j) * 0.1);
    decode(MOVED, 0);
    for (let k = 0; k < 2; k++) {
      const move = logitAt(k === 0 ? clamped(logLag, -20.723266, 13.815511) : near) - own(MOVES, k);
      if (j < 0) setOwn(MOVES, k, move);
      else setOwn(MOVES, 2 + k, own(MOVES, 2 + k) + move * move);
    }
  }
  decode(POSTERIOR, ESTIMATE);
  return max(sqrt(own(MOVES, 2)) / (sqrt(own(MOVES, 3)) + 1e-9), 1.0);
}

/**
 * As processes/reach.ts, in logs: it steps out until the target is passed, and then uses the Illinois form
 * of false position. Where χ_τ never reaches the target, the answer lies beyond `FURTHEST`.
 */
function logScaledAt(target: f32, guess: f32): f32 {
  let next = clamped(guess, -FURTHEST, FURTHEST);
  let near: f32 = 0;
  let nearExcess: f32 = 0;
  let far: f32 = 0;
  let farExcess: f32 = 0;
  let step: f32 = 0;
  let passed = false;
  for (let i = 0; i < 48; i++) {
    const excess = lane0(chiAtScaled(next)) - target;
    const crosses = i > 0 && excess > 0 !== farExcess > 0;
    if (passed && !crosses) nearExcess *= 0.5;
    else {
      near = far;
      nearExcess = farExcess;
    }
    far = next;
    farExcess = excess;
    passed = passed || crosses;
    if (passed) {
      if (abs(excess) <= 1e-6) break;
      next = far - (farExcess * (far - near)) / (farExcess - nearExcess);
      continue;
    }
    step = i === 0 ? <f32>(excess > 0) - 0.5 : step * 3.0;
    if (abs(far) >= FURTHEST && far > 0 === step > 0) return far * 2.0;
    next = clamped(far + step, -FURTHEST, FURTHEST);
  }
  return far;
}

function lengthOf(logScaled: f32, size: f32): f32 {
  if (abs(logScaled) > FURTHEST) return <f32>(logScaled > 0) * ENDLESS;
  return size * expOf(logScaled + logRange);
}

const REACHES = memory.data(16, 16);

/** The reach, and the distances at which the two edges of the 95% band are halfway down. `size` is a cell's. */
export function reachWithBounds(size: f32): Four {
  let target: f32 = 1.0 - floatAt(intAt(model, Model.Levels), 0) * 0.5;
  let reach: f32 = -0.693147;
  let middle = logitOf(target);
  let margin: f32 = 0;
  for (let end = 0; end < 3; end++) {
    const found = logScaledAt(target, reach);
    setOwn(REACHES, end, lengthOf(found, size));
    if (end === 0) {
      reach = found;
      const band = bandAt(reach + logRange);
      middle -= lane0(band);
      margin = Z_975 * lane1(band) * extrapolation(reach + logRange);
    }
    target = chiOf(end === 0 ? middle + margin : middle - margin);
  }
  return ownFour(REACHES, 0);
}
