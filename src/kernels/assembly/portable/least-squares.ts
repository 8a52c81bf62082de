/**
 * The minimisation in correction.ts, by Gauss–Newton steps that are shortened until they help. With the
 * slack F = LLᵀ it works in w, where z = μ + Lw, so that the penalty is |w|².
 */
import { CENTRE, COUNT_CHI, COUNT_VARIANCE, COUNT_WEIGHT, ROW } from '../../layout';
import { depth, firstOffsetOf, isCounted, kindIn, kinds, OFFSET } from './counting';
import { clamped, total } from './functions';
import {
  appendIdentity,
  clear,
  COLUMN,
  COLUMNS,
  combine,
  copyScaled,
  dot,
  orthogonalise,
  SQUARE,
  TRIANGLE,
} from './matrices';
import { addFitted, clearFitted, decode, dimension, fitted, storeSlopes } from './model';
import { POSTERIOR } from './posterior';
import {
  above,
  add,
  Address,
  all,
  div,
  floatAt,
  fourAt,
  mad,
  mul,
  own,
  ownFour,
  root,
  setOwn,
  setOwnFour,
  sub,
  where,
} from './primitives';

const MOST_STEPS = 12;
const MOST_CUTS = 6;

/** A step that promises less than this is a small part of a standard error. */
const ENOUGH: f32 = 1e-3;

/** Rounding could hide a gain of this size, or of this share of the cost. */
const ROUNDING: f32 = 0.002;
const ROUNDING_SHARE: f32 = 2e-5;

/** A gap below this is no sign of misfit. */
const HARMLESS: f32 = 0.005;

/** L, which is upper triangular. */
export const SLACK = memory.data(SQUARE, 16);
/** The z in hand. */
export const POINT = memory.data(4 * ROW, 16);
const SHIFT = memory.data(4 * ROW, 16);
const BEST = memory.data(4 * ROW, 16);
const STEP = memory.data(4 * ROW, 16);

/** The mean squared standardised gap where the counts were last linearised, or −1 if there are none. */
export let misfit: f32 = 0;

export function startAtCentre(): void {
  clear(SHIFT, 0, ROW);
  copyScaled(POSTERIOR, CENTRE, ROW, 1, POINT, 0);
}

function moveFromBest(share: f32): void {
  for (let i = 0; i < dimension; i++) setOwn(SHIFT, i, own(BEST, i) - share * own(STEP, i));
  for (let i = 0; i < dimension; i++)
    setOwn(POINT, i, own(POSTERIOR, CENTRE + i) + dot(SLACK, ROW * i, SHIFT, 0, ROW));
}

/** Sets `fitted` to the model's χ for one kind of pair. */
export function fitKind(kind: i32): void {
  clearFitted();
  for (let offset = firstOffsetOf(kind); offset < firstOffsetOf(kind + 1); offset += OFFSET)
    addFitted(floatAt(offset, 0), floatAt(offset, 1), floatAt(offset, 2));
}

/** Fills the columns with the slopes of the weighted residuals by each z, and then with the residuals. Returns the cost. */
export function linearise(counts: Address): f32 {
  decode(POINT, 0);
  let standardised = all(0);
  let size = 0;
  for (let kind = 0; kind < kinds; kind++) {
    const count = kindIn(counts, kind);
    if (!isCounted(count)) {
      for (let j = 0; j <= dimension; j++) setOwnFour(COLUMNS, COLUMN * j + 4 * kind, all(0));
      continue;
    }
    fitKind(kind);
    const scale = root(fourAt(count, COUNT_WEIGHT));
    const gap = where(above(scale, all(0)), sub(fitted, fourAt(count, COUNT_CHI)));
    storeSlopes(scale, COLUMNS, 4 * kind, COLUMN);
    setOwnFour(COLUMNS, COLUMN * dimension + 4 * kind, mul(gap, scale));
    standardised = add(
      standardised,
      div(mul(gap, gap), add(fourAt(count, COUNT_VARIANCE), all(HARMLESS * HARMLESS))),
    );
    size += depth;
  }
  misfit = size > 0 ? total(standardised) / <f32>size : -1.0;
  return (
    dot(COLUMNS, COLUMN * dimension, COLUMNS, COLUMN * dimension, 4 * kinds) +
    dot(SHIFT, 0, SHIFT, 0, ROW)
  );
}

/** Factorises the linear problem in w, finds its step, and returns by how much that promises to lower the cost. */
function planStep(): f32 {
  const end = 4 * kinds;
  for (let j = dimension - 1; j >= 0; j--) {
    for (let k = 0; k < end; k += 4) {
      let sum = all(0);
      for (let i = 0; i <= j; i++)
        sum = mad(ownFour(COLUMNS, COLUMN * i + k), all(own(SLACK, ROW * i + j)), sum);
      setOwnFour(COLUMNS, COLUMN * j + k, sum);
    }
  }
  appendIdentity(end);
  copyScaled(SHIFT, 0, ROW, 1, COLUMNS, COLUMN * dimension + end);
  orthogonalise(dimension + 1, end + ROW);
  clear(BEST, 0, ROW);
  for (let i = 0; i < dimension; i++) setOwn(BEST, i, own(TRIANGLE, ROW * i + dimension));
  const promise = dot(BEST, 0, BEST, 0, ROW);
  combine(BEST, 0, COLUMNS, end, COLUMN, ROW, STEP, 0);
  copyScaled(SHIFT, 0, ROW, 1, BEST, 0);
  return promise;
}

/** Half the slope of the cost along the step, where the counts were last linearised. At the start it is minus the promise. */
function slopeAlongStep(): f32 {
  let slope = dot(SHIFT, 0, STEP, 0, ROW);
  for (let i = 0; i < dimension; i++)
    slope +=
      dot(SLACK, ROW * i, STEP, 0, ROW) *
      dot(COLUMNS, COLUMN * i, COLUMNS, COLUMN * dimension, 4 * kinds);
  return -slope;
}

/**
 * Leaves the estimate in `POINT`, and the Q of the problem there in the columns. No step moves a z by over 1.
 * Near the end the slope tells an overshoot better than the cost can, so both machines take the same path.
 */
export function minimise(counts: Address): void {
  let cost: f32 = 0;
  let promise: f32 = 0;
  let share: f32 = 0;
  let steps = 0;
  let cuts = 0;
  for (;;) {
    const trial = linearise(counts);
    if (steps > 0 && cuts < MOST_CUTS) {
      const rebound = slopeAlongStep() / promise;
      if (rebound > 0.5 || !(trial < cost + ROUNDING + cost * ROUNDING_SHARE)) {
        cuts++;
        // After the last cut it goes back, to factorise there again.
        share *= <f32>(cuts < MOST_CUTS) / (clamped(rebound, 0.5, 9) + 1.0);
        moveFromBest(share);
        continue;
      }
    }
    cost = trial;
    promise = planStep();
    if (steps === MOST_STEPS || cuts === MOST_CUTS || !(promise > ENOUGH)) return;
    let longest: f32 = 1;
    for (let i = 0; i < dimension; i++)
      longest = max(longest, abs(dot(SLACK, ROW * i, STEP, 0, ROW)));
    share = 1.0 / longest;
    moveFromBest(share);
    steps++;
    cuts = 0;
  }
}
