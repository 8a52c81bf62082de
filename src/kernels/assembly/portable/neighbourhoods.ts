/**
 * The learned part of ψ, on each exceedance's fully observed 3 × 3 neighbourhood. That is first
 * turned and flipped to a standard pose, so the learned sums are the same for a mirrored or rotated
 * grid, and direction is left to the stencils.
 *
 * A row is the excess, 8 censoring indicators, 8 differences and 4 second differences. Its padding,
 * which the network ignores, says how often the field counts.
 */
import {
  CHANNELS,
  Dense,
  LEARNED_OUTPUTS,
  LEARNED_START,
  NEIGHBOURHOOD_INPUTS,
  NEIGHBOURHOOD_ROW,
} from '../../layout';
import { applyToRows } from './dense';
import { magnitude, total } from './functions';
import {
  above,
  add,
  Address,
  all,
  allAt,
  anyOf,
  atLeast,
  flipped,
  floatAt,
  four,
  Four,
  fourAt,
  gather,
  intAt,
  least,
  log,
  mad,
  mul,
  ON_GPU,
  own,
  reversed,
  root,
  setFloat,
  setFour,
  setOwnFour,
  sub,
  where,
} from './primitives';
import {
  excesses,
  Head,
  headOf,
  MAX_DIFFERENCE,
  MAX_EXCESS,
  openChunk,
  repeats,
  seriesOf,
  siteAt,
  times,
} from './scene';

/** The eight neighbours, anticlockwise from east, so that even places share an edge with the centre. */
const RING = memory.data(32, 16);

/** Eight digits of three bits, turned left by `places`. */
function turned(key: i32, places: i32): i32 {
  return ((key << (3 * places)) | (key >> (24 - 3 * places))) & 0xffffff;
}

/**
 * Pose p reads the ring from place p & 6, clockwise if p is odd. The standard one is that in which the
 * ring is largest in dictionary order, and so are its ranks as the digits of a number.
 */
function standardPose(low: Four, high: Four): i32 {
  let lowRanks = all(0);
  let highRanks = lowRanks;
  for (let k = 0; k < 8; k++) {
    const other = all(own(RING, k));
    lowRanks = add(lowRanks, where(above(low, other), all(1)));
    highRanks = add(highRanks, where(above(high, other), all(1)));
  }
  const digits = four(512, 64, 8, 1);
  const forward = <i32>total(mul(mad(lowRanks, all(4096), highRanks), digits));
  const backward = <i32>total(mul(mad(highRanks, all(4096), lowRanks), reversed(digits)));
  let best = 0;
  for (let start = 0; start < 8; start += 2) {
    best = max(best, (turned(forward, start) << 3) | start);
    best = max(best, (turned(backward, 7 - start) << 3) | (start + 1));
  }
  return best & 7;
}

/** Four neighbours, from place `first` of the pose. */
function posed(pose: i32, first: i32): Four {
  const way = 1 - 2 * (pose & 1);
  const at = (pose & 6) + first;
  return four(
    own(RING, at & 7),
    own(RING, (at + way) & 7),
    own(RING, (at + 2 * way) & 7),
    own(RING, (at + 3 * way) & 7),
  );
}

function describeFour(neighbours: Four, excess: Four, epsilon: f32, row: Address): void {
  const difference = sub(neighbours, excess);
  const scaled = mul(magnitude(difference), all(1.0 / (3.0 * epsilon)));
  const asinh = inline.always(log(add(scaled, root(mad(scaled, scaled, all(1))))));
  setFour(row, 1, where(atLeast(all(0), neighbours), all(1)));
  setFour(row, 9, flipped(mul(asinh, all(0.4)), difference));
}

function describe(low: Four, high: Four, exceedance: i32, epsilon: f32, row: Address): void {
  setOwnFour(RING, 0, low);
  setOwnFour(RING, 4, high);
  const pose = inline.always(standardPose(low, high));
  const near = inline.always(posed(pose, 0));
  const opposite = inline.always(posed(pose, 4));
  const excess = allAt(excesses, exceedance);
  setFloat(row, 0, min(floatAt(excesses, exceedance), 2.0 * MAX_EXCESS) - 1.0);
  inline.always(describeFour(near, excess, epsilon, row));
  inline.always(describeFour(opposite, excess, epsilon, row + 16));
  const curvature = least(
    magnitude(add(sub(near, excess), sub(opposite, excess))),
    all(MAX_DIFFERENCE),
  );
  const logs = mul(all(0.5), inline.always(log(add(curvature, all(epsilon)))));
  setFour(row, 20, all(0));
  setFour(row, 17, where(above(least(near, opposite), all(0)), logs));
  setFloat(row, NEIGHBOURHOOD_INPUTS, floatAt(repeats, intAt(times, exceedance)));
}

/** Writes a row for each of a cell's exceedances from `from` up to `end` that has a whole neighbourhood, and says how many. */
function describeCell(x: i32, y: i32, from: i32, end: i32, epsilon: f32, rows: Address): i32 {
  const east = seriesOf(siteAt(x + 1, y));
  const northEast = seriesOf(siteAt(x + 1, y + 1));
  const north = seriesOf(siteAt(x, y + 1));
  const northWest = seriesOf(siteAt(x - 1, y + 1));
  const west = seriesOf(siteAt(x - 1, y));
  const southWest = seriesOf(siteAt(x - 1, y - 1));
  const south = seriesOf(siteAt(x, y - 1));
  const southEast = seriesOf(siteAt(x + 1, y - 1));
  let count = 0;
  for (let i = from; i < end; i++) {
    const t = 4 * intAt(times, i);
    const low = inline.always(gather(east + t, northEast + t, north + t, northWest + t));
    const high = inline.always(gather(west + t, southWest + t, south + t, southEast + t));
    if (anyOf(above(all(0), least(low, high)))) continue;
    describe(low, high, i, epsilon, rows + 4 * NEIGHBOURHOOD_ROW * count);
    count++;
  }
  return count;
}

/** For training: the rows of all the cells in a chunk, one after the other. It says how many there are. */
export function describeNeighbourhoods(
  scene: Address,
  chunk: Address,
  firstField: i32,
  width: i32,
  height: i32,
  epsilon: f32,
  rows: Address,
): i32 {
  openChunk(scene, chunk, firstField);
  let count = 0;
  for (let site = 0; site < width * height; site++) {
    const head = headOf(site);
    count += describeCell(
      site % width,
      site / width,
      intAt(head, Head.First),
      intAt(head, Head.End),
      epsilon,
      rows + 4 * NEIGHBOURHOOD_ROW * count,
    );
  }
  return count;
}

function addOutputs(rows: Address, outputs: Address, count: i32, sums: Address): void {
  for (let i = 0; i < count; i++)
    setFloat(
      sums,
      0,
      floatAt(sums, 0) + floatAt(rows, NEIGHBOURHOOD_ROW * i + NEIGHBOURHOOD_INPUTS),
    );
  for (let k = 0; k < LEARNED_OUTPUTS; k += 4) {
    let sum = all(0);
    for (let i = 0; i < count; i++)
      sum = mad(
        allAt(rows, NEIGHBOURHOOD_ROW * i + NEIGHBOURHOOD_INPUTS),
        fourAt(outputs, LEARNED_OUTPUTS * i + k),
        sum,
      );
    setFour(sums, 1 + k, add(fourAt(sums, 1 + k), sum));
  }
}

/**
 * The same for the learned sums. An item is an anchor, whose neighbourhoods go through the `depth`
 * layers `batch` at a time. It has `roomSize` bytes for them and for each layer's outputs.
 */
export function addLearned(
  first: i32,
  end: i32,
  scene: Address,
  chunk: Address,
  firstField: i32,
  west: i32,
  south: i32,
  across: i32,
  epsilon: f32,
  sums: Address,
  layers: Address,
  depth: i32,
  batch: i32,
  room: Address,
  roomSize: i32,
): void {
  openChunk(scene, chunk, firstField);
  for (let anchor = first; anchor < end; anchor++) {
    const x = west + (anchor % across);
    const y = south + anchor / across;
    const rows = ON_GPU ? room + roomSize * anchor : room;
    const last = intAt(headOf(siteAt(x, y)), Head.End);
    for (let from = intAt(headOf(siteAt(x, y)), Head.First); from < last; from += batch) {
      const count = describeCell(x, y, from, min(last, from + batch), epsilon, rows);
      let input = rows;
      for (let layer = layers; layer < layers + 4 * Dense.Size * depth; layer += 4 * Dense.Size) {
        const output = input + 4 * batch * intAt(layer, Dense.Inputs);
        applyToRows(layer, input, count, output);
        input = output;
      }
      addOutputs(rows, input, count, sums + 4 * (CHANNELS * anchor + LEARNED_START));
    }
  }
}
