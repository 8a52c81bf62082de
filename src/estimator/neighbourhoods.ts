/**
 * Inputs of the learned part of ψ: each exceedance's fully observed 3 × 3 neighbourhood.
 * It is first turned and flipped to a standard pose, so the learned sums are the same for a
 * mirrored or rotated grid, and direction is left to the stencils.
 */
import { type Exceedances, STRETCH, stretchesOf } from '../data/exceedances';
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
  /** The cell at the centre of each row's neighbourhood. */
  cells: Int32Array;
}

export function* neighbourhoodBatches(
  data: Exceedances,
  epsilon: number,
  maxRows: number,
): Generator<NeighbourhoodBatch> {
  const { width, height, sites } = data;
  const exceedances = sites.reduce((sum, site) => sum + site.times.length, 0);
  const capacity = Math.min(maxRows, exceedances);
  const inputs = new Float32Array(capacity * NEIGHBOURHOOD_INPUTS);
  const cells = new Int32Array(capacity);
  const offsets = Int32Array.from(RING_X, (dx, k) => (RING_Y[k] * width + dx) * STRETCH);
  let rows = 0;
  for (const { values, starts, times } of stretchesOf(data)) {
    for (let y = 1; y < height - 1; y++) {
      for (let cell = y * width + 1; cell < (y + 1) * width - 1; cell++) {
        for (let i = starts[cell]; i < starts[cell + 1]; i++) {
          const centre = cell * STRETCH + times[i];
          if (!gatherRing(values, centre, offsets)) continue;
          describe(values[centre], epsilon, inputs, rows * NEIGHBOURHOOD_INPUTS);
          cells[rows++] = cell;
          if (rows < capacity) continue;
          yield { rows, inputs, cells };
          rows = 0;
        }
      }
    }
  }
  if (rows > 0) yield { rows, inputs, cells };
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
