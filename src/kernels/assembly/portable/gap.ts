/** The check in the user's terms: how far fitted χ is from the counts, over distances and levels, beyond their noise. */
import {
  COUNT_CHI,
  COUNT_NOISE,
  COUNT_VARIANCE,
  ESTIMATE,
  Known,
  RESULT_GAP,
  RESULT_SIZE,
} from '../../layout';
import {
  blocks,
  countsOf,
  depth,
  firstOffsetOf,
  isCounted,
  kindIn,
  kinds,
  levels,
  OFFSET,
  openCounting,
} from './counting';
import { ENDLESS, knownOf, UNKNOWN, writeResult } from './functions';
import { fitKind } from './least-squares';
import { decode, fitted, openModel } from './model';
import { loadPosterior, POSTERIOR } from './posterior';
import { Address, all, floatAt, fourAt, mad, mul, own, root, setOwnFour, sub } from './primitives';

/** In standard errors. There are some twenty counts, and the worst is taken. */
const ALLOWANCE: f32 = 2;

/** By level: fitted less counted χ, and then the allowances. */
const GAPS = memory.data(32, 16);

function compare(count: Address): void {
  let variances = fourAt(count, COUNT_VARIANCE);
  for (let k = COUNT_NOISE; k < COUNT_NOISE + 4 * blocks; k += 4)
    variances = mad(fourAt(count, k), fourAt(count, k), variances);
  setOwnFour(GAPS, 0, sub(fitted, fourAt(count, COUNT_CHI)));
  setOwnFour(GAPS, 4, mul(root(mul(variances, all(0.5))), all(ALLOWANCE)));
}

function distanceOf(kind: i32, known: Address): f32 {
  let sum: f32 = 0;
  for (let offset = firstOffsetOf(kind); offset < firstOffsetOf(kind + 1); offset += OFFSET) {
    const east = floatAt(offset, 0) * floatAt(known, Known.CellEast);
    const north = floatAt(offset, 1) * floatAt(known, Known.CellNorth);
    sum += floatAt(offset, 2) * sqrt(east * east + north * north);
  }
  return sum;
}

/**
 * Describes the count that the fit misses most clearly. The gap is fitted less counted χ, less the
 * allowance, and 0 if nothing is left. With too few exceedances to count, all five numbers are unknown.
 */
function measureGap(known: Address, counts: Address, out: Address): void {
  for (let k = 0; k < 5; k++) writeResult(out, k, UNKNOWN);
  let worst = -ENDLESS;
  for (let kind = 0; kind < kinds; kind++) {
    if (!isCounted(kindIn(counts, kind))) continue;
    fitKind(kind);
    compare(kindIn(counts, kind));
    for (let level = 0; level < depth; level++) {
      const beyond = abs(own(GAPS, level)) - own(GAPS, 4 + level);
      if (beyond <= worst) continue;
      worst = beyond;
      writeResult(out, 0, beyond > 0 && own(GAPS, level) < 0 ? -beyond : max(beyond, 0.0));
      writeResult(out, 1, own(GAPS, 4 + level));
      writeResult(out, 2, floatAt(levels, level));
      writeResult(out, 3, distanceOf(kind, known));
      writeResult(out, 4, floatAt(levels, depth - 1));
    }
  }
}

/** An item is a window. */
export function measureGaps(
  first: i32,
  end: i32,
  windows: Address,
  model: Address,
  posteriors: Address,
  counting: Address,
  counts: Address,
  results: Address,
): void {
  openModel(model);
  openCounting(counting);
  for (let item = first; item < end; item++) {
    loadPosterior(posteriors, item);
    decode(POSTERIOR, ESTIMATE);
    measureGap(
      knownOf(windows, item),
      countsOf(counts, item),
      results + 4 * (RESULT_SIZE * item + RESULT_GAP),
    );
  }
}
