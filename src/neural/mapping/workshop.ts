/** Where the stages of a map after ranking are done: in a pool of threads, or on a GPU. */
import type { Box } from '../../data/fields';
import { joinRuns, type Packed } from '../../data/packed';
import type { Patch } from '../../data/scene';
import { sumCells } from '../../estimator/summary';
import type { Task } from '../../jobs/executor';
import { stopwatch } from '../../jobs/stopwatch';
import type { Machine, Piece, Stored } from '../../kernels/machine';
import { borrow } from '../../math/buffer-pool';
import type { MapResult } from '../../results/map';
import type { Networks } from '../loading';
import { ESTIMATE, SUMMARISE } from '../tasks';
import { estimateTile, type TileInput } from './tile';

/** Inputs are asked for only when the work can begin. */
export interface Workshop {
  summarise: (patch: () => Patch, anchors: Box) => Promise<Stored>;
  estimate: (input: () => TileInput) => Promise<MapResult>;
  release: (stored: Stored) => void;
}

export type Runner = <Input, Output>(
  task: Task<Input, Output, Networks>,
  input: () => NoInfer<Input>,
) => Promise<Output>;

const joinedPatch = (patch: Patch): Packed => joinRuns(patch, patch.runs);

function joinedSums(pieces: readonly Piece[]): Float32Array {
  const sums = borrow(pieces.reduce((sum, { bytes }) => sum + bytes / 4, 0));
  let at = 0;
  for (const { source, from, bytes } of pieces) {
    sums.set((source as Float32Array).subarray(from / 4, (from + bytes) / 4), at);
    at += bytes / 4;
  }
  return sums;
}

/** Each task gets a copy of what it needs. */
export const inThreads = (run: Runner): Workshop => ({
  summarise: (patch, anchors) => run(SUMMARISE, () => ({ data: joinedPatch(patch()), anchors })),
  estimate: (input) =>
    run(ESTIMATE, () => {
      const { patch, sums, ...sites } = input();
      return { ...sites, data: joinedPatch(patch), sums: joinedSums(sums) };
    }),
  release: () => undefined,
});

/** A block's exceedances go up once, and its sums never come down. */
export const onGpu = (gpu: Machine, networks: Networks): Workshop => ({
  summarise: (patch, anchors) => sumCells(gpu, patch(), networks.estimator.psi, anchors),
  estimate: (input) => estimateTile(gpu, input(), networks, stopwatch({})),
  release: (stored) => gpu.release(stored),
});
