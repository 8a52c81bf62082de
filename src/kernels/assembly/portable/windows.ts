/**
 * Sums of cells over windows, along rows and then down columns. A placement counts only if it lies
 * wholly inside. Sums are taken afresh each time, since differences of running ones would cancel in
 * single precision. The groups ascend, so what one writes past its end is written again.
 */
import { CHANNELS, Group, Known, SUMS_ROW } from '../../layout';
import { knownOf, wholeAt } from './functions';
import { add, Address, all, fourAt, intAt, setFour } from './primitives';

/** Sums a group over the places from `first` up to `end`, which are `step` bytes apart. */
function sumGroup(group: Address, first: Address, end: Address, step: i32, out: Address): void {
  const beyond = intAt(group, Group.Start) + intAt(group, Group.Length);
  let k = intAt(group, Group.Start);
  for (; k + 4 < beyond; k += 8) {
    let low = all(0);
    let high = low;
    for (let at = first + 4 * k; at < end + 4 * k; at += step) {
      low = add(low, fourAt(at, 0));
      high = add(high, fourAt(at, 4));
    }
    setFour(out, k, low);
    setFour(out, k + 4, high);
  }
  if (k >= beyond) return;
  let rest = all(0);
  for (let at = first + 4 * k; at < end + 4 * k; at += step) rest = add(rest, fourAt(at, 0));
  setFour(out, k, rest);
}

/** An item is one of `height` rows for one span, which is a first column and a width. */
export function sumAlongRows(
  first: i32,
  end: i32,
  cells: Address,
  width: i32,
  height: i32,
  spans: Address,
  spanCount: i32,
  groups: Address,
  groupCount: i32,
  out: Address,
): void {
  const step = 4 * CHANNELS;
  for (let item = first; item < end; item++) {
    const span = item % spanCount;
    const y = item / spanCount;
    const west = cells + step * (y * width + intAt(spans, 2 * span));
    const east = west + step * intAt(spans, 2 * span + 1);
    for (let group = groups; group < groups + 4 * Group.Size * groupCount; group += 4 * Group.Size)
      inline.always(
        sumGroup(
          group,
          west + step * intAt(group, Group.West),
          east - step * intAt(group, Group.East),
          step,
          out + 4 * SUMS_ROW * (span * height + y),
        ),
      );
  }
}

/** An item is a window. It is quickest if they come column by column. */
export function sumDownColumns(
  first: i32,
  end: i32,
  windows: Address,
  rows: Address,
  height: i32,
  groups: Address,
  groupCount: i32,
  out: Address,
): void {
  const step = 4 * SUMS_ROW;
  for (let item = first; item < end; item++) {
    const known = knownOf(windows, item);
    const south = rows + step * (wholeAt(known, Known.Span) * height + wholeAt(known, Known.Y));
    const north = south + step * wholeAt(known, Known.Height);
    for (let group = groups; group < groups + 4 * Group.Size * groupCount; group += 4 * Group.Size)
      inline.always(
        sumGroup(
          group,
          south + step * intAt(group, Group.South),
          north - step * intAt(group, Group.North),
          step,
          out + step * item,
        ),
      );
  }
}
