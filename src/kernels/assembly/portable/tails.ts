/** The 2.5% and 97.5% points of the draws, without sorting them. Each lane keeps its own six smallest and six largest. */
import { DRAWS } from '../../layout';
import { ENDLESS } from './functions';
import {
  all,
  four,
  Four,
  lane0,
  lane1,
  lane2,
  lane3,
  least,
  most,
  mul,
  own,
  Own,
  ownFour,
  reversed,
  setOwnFour,
  swapped,
} from './primitives';

const SIDE = 24;
/** The bytes that one quantity needs. */
export const TAILS = 8 * SIDE;

export function clearTails(tails: Own): void {
  for (let k = 0; k < 2 * SIDE; k += 4) setOwnFour(tails, k, all(ENDLESS));
}

function keepSmallest(values: Own, length: i32, sign: f32, tails: Own, at: i32): void {
  let a = ownFour(tails, at);
  let b = ownFour(tails, at + 4);
  let c = ownFour(tails, at + 8);
  let d = ownFour(tails, at + 12);
  let e = ownFour(tails, at + 16);
  let f = ownFour(tails, at + 20);
  for (let k = 0; k < length; k += 4) {
    const x = mul(all(sign), ownFour(values, k));
    f = least(f, most(e, x));
    e = least(e, most(d, x));
    d = least(d, most(c, x));
    c = least(c, most(b, x));
    b = least(b, most(a, x));
    a = least(a, x);
  }
  setOwnFour(tails, at, a);
  setOwnFour(tails, at + 4, b);
  setOwnFour(tails, at + 8, c);
  setOwnFour(tails, at + 12, d);
  setOwnFour(tails, at + 16, e);
  setOwnFour(tails, at + 20, f);
}

export function addToTails(values: Own, length: i32, tails: Own): void {
  keepSmallest(values, length, 1, tails, 0);
  keepSmallest(values, length, -1, tails, SIDE);
}

const SPARE = memory.data(4 * SIDE, 16);

/** The fifth and sixth smallest, and the fifth and sixth largest. It merges the lanes, so it can be asked only once. */
export function outerDraws(tails: Own): Four {
  for (let pass = 0; pass < 4; pass++) {
    const at = SIDE * (pass >> 1);
    for (let k = 0; k < SIDE; k += 4) {
      const kept = ownFour(tails, at + k);
      setOwnFour(SPARE, k, (pass & 1) === 0 ? swapped(kept) : reversed(kept));
    }
    keepSmallest(SPARE, SIDE, 1, tails, at);
  }
  return four(own(tails, 16), own(tails, 20), -own(tails, SIDE + 16), -own(tails, SIDE + 20));
}

/** The draw of rank 0.025(n + 1) lies this far from the fifth towards the sixth. */
const BETWEEN: f32 = <f32>(DRAWS + 1) * 0.025 - 5.0;

export function lowerOf(outer: Four): f32 {
  return lane0(outer) + BETWEEN * (lane1(outer) - lane0(outer));
}

export function upperOf(outer: Four): f32 {
  return lane2(outer) + BETWEEN * (lane3(outer) - lane2(outer));
}
