/**
 * Inputs of the learned part of ψ: each exceedance's fully observed 3 × 3 neighbourhood. It is first
 * turned and flipped to a standard pose, so the learned sums are the same for a mirrored or rotated
 * grid, and direction is left to the stencils.
 *
 * A row is the excess, 8 censoring indicators, 8 differences and 4 second differences. Its padding,
 * which the network ignores, says how often the field counts and which anchor it belongs to.
 */
import { CHANNELS, LEARNED_OUTPUTS, LEARNED_START, MAX_DIFFERENCE, MAX_EXCESS } from './layout';
import { add, all, gather, least, log, mad, mul, sub } from './simd';
import { endOf, firstOf, offsetOf, repeatsAt, seriesOf, siteAt } from './chunk';

const ROW: usize = 4 * 24;
const REPEATS: usize = 4 * 21;
const ANCHOR: usize = 4 * 22;

/** The eight neighbours, anticlockwise from east, so that even places share an edge with the centre. */
const RING = memory.data(32);

/**
 * Pose p reads the ring from place p & 6, clockwise if p is odd. These are its places, last first,
 * so that as the bytes of an integer they compare in dictionary order.
 */
const POSES = memory.data(64, 16);
for (let pose = 0; pose < 8; pose++) {
  for (let k = 0; k < 8; k++)
    store<u8>(POSES + 8 * pose + 7 - k, ((pose & 6) + (pose & 1 ? -k : k)) & 7);
}

/** The address in `POSES` of the pose in which the ring is largest in dictionary order. */
function standardPose(low: v128, high: v128): usize {
  let lowRanks = i32x4.splat(0);
  let highRanks = lowRanks;
  for (let k = 0; k < 8; k++) {
    const other = v128.load32_splat(RING + 4 * k);
    lowRanks = i32x4.sub(lowRanks, f32x4.lt(other, low));
    highRanks = i32x4.sub(highRanks, f32x4.lt(other, high));
  }
  const shorts = i16x8.narrow_i32x4_s(lowRanks, highRanks);
  const ranks = i8x16.narrow_i16x8_s(shorts, shorts);
  // Each key has room below it for its pose's number.
  let best: i64 = 0;
  for (let pose = 0; pose < 8; pose += 2) {
    const keys = i64x2.shl(i8x16.swizzle(ranks, v128.load(POSES + 8 * pose)), 3);
    best = max(
      best,
      max(i64x2.extract_lane(keys, 0) | pose, i64x2.extract_lane(keys, 1) | (pose + 1)),
    );
  }
  return POSES + 8 * <usize>(best & 7);
}

/** Four neighbours, at the places from `last` backward. */
function posed(last: usize): v128 {
  return inline.always(
    gather(
      RING + 4 * <usize>load<u8>(last),
      RING + 4 * <usize>load<u8>(last - 1),
      RING + 4 * <usize>load<u8>(last - 2),
      RING + 4 * <usize>load<u8>(last - 3),
    ),
  );
}

function describeFour(neighbours: v128, excess: v128, epsilon: f32, row: usize): void {
  const scaled = mul(f32x4.abs(sub(neighbours, excess)), all(1 / (3 * epsilon)));
  const asinh = inline.always(log(add(scaled, f32x4.sqrt(mad(scaled, scaled, all(1))))));
  v128.store(row, v128.and(all(1), f32x4.le(neighbours, all(0))), 4);
  v128.store(row, mul(asinh, sub(all(0.4), v128.and(all(0.8), f32x4.lt(neighbours, excess)))), 36);
}

function describeCell(x: i32, y: i32, anchor: i32, epsilon: f32, rows: usize): usize {
  const site = siteAt(x, y);
  const here = seriesOf(site);
  const east = seriesOf(siteAt(x + 1, y)),
    west = seriesOf(siteAt(x - 1, y));
  const north = seriesOf(siteAt(x, y + 1)),
    south = seriesOf(siteAt(x, y - 1));
  const northEast = seriesOf(siteAt(x + 1, y + 1)),
    southWest = seriesOf(siteAt(x - 1, y - 1));
  const northWest = seriesOf(siteAt(x - 1, y + 1)),
    southEast = seriesOf(siteAt(x + 1, y - 1));
  let row = rows;
  for (let i = firstOf(site), end = endOf(site); i < end; i++) {
    const t = offsetOf(i);
    const low = inline.always(gather(east + t, northEast + t, north + t, northWest + t));
    const high = inline.always(gather(west + t, southWest + t, south + t, southEast + t));
    if (v128.any_true(f32x4.lt(least(low, high), all(0)))) continue;
    v128.store(RING, low);
    v128.store(RING, high, 16);
    const pose = inline.always(standardPose(low, high));
    const first = inline.always(posed(pose + 7));
    const opposite = inline.always(posed(pose + 3));
    const excess = v128.load32_splat(here + t);
    v128.store32_lane(row, sub(least(excess, all(2 * MAX_EXCESS)), all(1)), 0);
    inline.always(describeFour(first, excess, epsilon, row));
    inline.always(describeFour(opposite, excess, epsilon, row + 16));
    const curvature = least(
      f32x4.abs(add(sub(first, excess), sub(opposite, excess))),
      all(MAX_DIFFERENCE),
    );
    const logs = mul(all(0.5), inline.always(log(add(curvature, all(epsilon)))));
    v128.store(row, v128.and(logs, f32x4.gt(least(first, opposite), all(0))), 68);
    store<f32>(row, load<f32>(repeatsAt(t)), REPEATS);
    v128.store64_lane(row + ANCHOR, f32x4(<f32>anchor, 0, 0, 0), 0);
    row += ROW;
  }
  return row;
}

/** Writes a row for each neighbourhood of `count` anchors from (x, y) eastward, and says how many. */
export function describeRow(
  x: i32,
  y: i32,
  count: i32,
  firstAnchor: i32,
  epsilon: f32,
  rows: usize,
): i32 {
  let end = rows;
  for (let i = 0; i < count; i++) end = describeCell(x + i, y, firstAnchor + i, epsilon, end);
  return <i32>((end - rows) / ROW);
}

/** Adds the network's outputs for some rows to the sums of their anchors. */
export function addLearned(rows: usize, outputs: usize, count: i32, sums: usize): void {
  for (let i = 0; i < count; i++) {
    const row = rows + ROW * i;
    const at = sums + 4 * (CHANNELS * <i32>load<f32>(row, ANCHOR) + LEARNED_START);
    const n = v128.load32_splat(row, REPEATS);
    store<f32>(at, load<f32>(at) + f32x4.extract_lane(n, 0));
    const learned = outputs + 4 * LEARNED_OUTPUTS * i;
    for (let k = 0; k < 4 * LEARNED_OUTPUTS; k += 16)
      v128.store(at + k, mad(n, v128.load(learned + k), v128.load(at + k, 4)), 4);
  }
}
