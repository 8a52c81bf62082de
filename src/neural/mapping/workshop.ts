/** Where the stages of a map after ranking are done: in a pool of threads, or on one machine. */
import type { Box } from '../../data/fields';
import { joinRuns, type Packed } from '../../data/packed';
import type { Patch } from '../../data/scene';
import { type Psi, sumCells } from '../../estimator/summary';
import type { Pause } from '../../jobs/checkpoint';
import type { Task } from '../../jobs/executor';
import { stopwatch, type Timings } from '../../jobs/stopwatch';
import type { Machine, Piece, Stored } from '../../kernels/machine';
import { borrow } from '../../math/buffer-pool';
import type { MapResult } from '../../results/map';
import type { GridNetworks } from '../loading';
import { ESTIMATE, SUMMARISE } from '../tasks';
import { estimateTile, type TileInput } from './tile';

/** Inputs are asked for only when the work can begin. */
export interface Workshop {
  summarise: (patch: () => Patch, anchors: Box, psi: Psi) => Promise<Stored>;
  estimate: (input: () => TileInput) => Promise<MapResult>;
  release: (stored: Stored) => void;
}

export type Runner = <Input, Output>(
  task: Task<Input, Output, GridNetworks>,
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
  summarise: (patch, anchors, psi) =>
    run(SUMMARISE, () => ({ data: joinedPatch(patch()), anchors, psi })),
  estimate: (input) =>
    run(ESTIMATE, () => {
      const { patch, sums, ...sites } = input();
      return { ...sites, data: joinedPatch(patch), sums: joinedSums(sums) };
    }),
  release: () => undefined,
});

/** Straight from the blocks. On a GPU their exceedances go up once, and their sums never come down. */
export const onMachine = (
  machine: Machine,
  networks: GridNetworks,
  timings: Timings,
  pause: Pause,
): Workshop => ({
  async summarise(patch, anchors, psi): Promise<Stored> {
    await pause();
    const lap = stopwatch(timings);
    return sumCells(machine, patch(), psi, anchors, pause).finally(() => lap('psi'));
  },
  estimate: (input) => estimateTile(machine, input(), networks, stopwatch(timings), pause),
  release: (stored) => machine.release(stored),
});
