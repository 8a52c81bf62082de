/**
 * Inputs of the learned part of ψ: each exceedance's fully observed 3 × 3 neighbourhood.
 * It is first turned and flipped to a standard pose, so the learned sums are the same for a
 * mirrored or rotated grid, and direction is left to the stencils.
 */
import { type Exceedances, STRETCH, type Stretch, stretchesOf } from '../data/exceedances';
import { type Box, wholeGrid } from '../data/fields';
import { quickLog } from '../math/interpolate';
import { MAX_DIFFERENCE, MAX_EXCESS } from './stencils';

/** The excess, 8 censoring indicators, 8 differences and 4 second differences. */
export const NEIGHBOURHOOD_INPUTS = 21;

/** Anticlockwise from east, so that even places share an edge with the centre. */
const RING_X = [1, 1, 0, -1, -1, -1, 0, 1];
const RING_Y = [0, 1, 1, 1, 0, -1, -1, -1];

export interface NeighbourhoodBatch {
  rows: number;
  /** rows × `NEIGHBOURHOOD_INPUTS`. Overwritten by the next batch. */
  inputs: Float32Array;
  /** For each row, the cell at its centre and how often its field counts. */
  cells: Int32Array;
  repeats: Float32Array;
}

/** For the exceedances inside `centres`. */
export function* neighbourhoodBatches(
  data: Exceedances,
  epsilon: number,
  maxRows: number,
  centres: Box = wholeGrid(data),
): Generator<NeighbourhoodBatch> {
  const { width, height, sites } = data;
  const inner: number[] = [];
  for (let y = Math.max(1, centres.y); y < Math.min(height - 1, centres.y + centres.height); y++) {
    for (let x = Math.max(1, centres.x); x < Math.min(width - 1, centres.x + centres.width); x++)
      inner.push(y * width + x);
  }
  const capacity = Math.min(
    Math.max(maxRows, STRETCH),
    inner.reduce((sum, cell) => sum + sites[cell].times.length, 0),
  );
  const batch = {
    rows: 0,
    inputs: new Float32Array(capacity * NEIGHBOURHOOD_INPUTS),
    cells: new Int32Array(capacity),
    repeats: new Float32Array(capacity),
  };
  const offsets = Int32Array.from(RING_X, (dx, k) => (RING_Y[k] * width + dx) * STRETCH);
  for (const stretch of stretchesOf(data)) {
    for (const cell of inner) {
      if (batch.rows + stretch.starts[cell + 1] - stretch.starts[cell] > capacity) {
        yield batch;
        batch.rows = 0;
      }
      addCell(stretch, cell, offsets, epsilon, batch);
    }
  }
  if (batch.rows > 0) yield batch;
}

function addCell(
  { values, starts, times, repeats }: Stretch,
  cell: number,
  offsets: Int32Array,
  epsilon: number,
  batch: NeighbourhoodBatch,
): void {
  for (let i = starts[cell]; i < starts[cell + 1]; i++) {
    const centre = cell * STRETCH + times[i];
    if (!gatherRing(values, centre, offsets)) continue;
    describe(values[centre], epsilon, batch.inputs, batch.rows * NEIGHBOURHOOD_INPUTS);
    batch.repeats[batch.rows] = repeats[times[i]];
    batch.cells[batch.rows++] = cell;
  }
}

/** The excesses around the centre being described. */
const ring = new Float32Array(8);

/** False if a neighbour is missing. */
function gatherRing(values: Float32Array, centre: number, offsets: Int32Array): boolean {
  for (let k = 0; k < 8; k++) if ((ring[k] = values[centre + offsets[k]]) < 0) return false;
  return true;
}

/** Pose p reads the ring from place p & 6, clockwise if p is odd. */
const placeIn = (pose: number, k: number): number => ((pose & 6) + (pose & 1 ? -k : k)) & 7;

/** The pose in which the ring is largest in dictionary order. */
function standardPose(): number {
  let best = 0;
  for (let pose = 1; pose < 8; pose++) {
    let k = 0;
    while (k < 7 && ring[placeIn(pose, k)] === ring[placeIn(best, k)]) k++;
    if (ring[placeIn(pose, k)] > ring[placeIn(best, k)]) best = pose;
  }
  return best;
}

function describe(excess: number, epsilon: number, out: Float32Array, at: number): void {
  const pose = standardPose();
  const squash = 1 / (3 * epsilon);
  out[at] = Math.min(excess, 2 * MAX_EXCESS) - 1;
  for (let k = 0; k < 8; k++) {
    const neighbour = ring[placeIn(pose, k)];
    const scaled = Math.abs(neighbour - excess) * squash;
    const asinh = quickLog(scaled + Math.sqrt(scaled * scaled + 1));
    out[at + 1 + k] = +(neighbour <= 0);
    out[at + 9 + k] = (0.4 - 0.8 * +(neighbour < excess)) * asinh;
  }
  for (let k = 0; k < 4; k++) {
    const first = ring[placeIn(pose, k)];
    const opposite = ring[placeIn(pose, k + 4)];
    const curvature = Math.min(Math.abs(first + opposite - 2 * excess), MAX_DIFFERENCE);
    out[at + 17 + k] = +(first * opposite > 0) * 0.5 * quickLog(curvature + epsilon);
  }
}
