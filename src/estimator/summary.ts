/**
 * ψ of the DeepSets form θ̂ = φ(mean ψ(censored field), τ) (Richards et al. 2024), summed over fields
 * for each cell. A placement is booked at its anchor; window-sums.ts adds those up.
 */
import type { Margins } from '../data/censor';
import { type Box, cellCount, wholeGrid } from '../data/fields';
import type { Packed } from '../data/packed';
import { type Patch, patchOf, putScene } from '../data/scene';
import { type Pause, unwatched } from '../jobs/checkpoint';
import { inKernel, theKernel } from '../kernels/kernel';
import { CHANNELS, CHUNK_FIELDS, NEIGHBOURHOOD_ROW, PAIR_LAG_COUNT } from '../kernels/layout';
import { type Address, type Machine, putLasting, roundUp, type Stored } from '../kernels/machine';
import { PAIR_LAGS } from './channels';
import { CHUNK_ROWS, type Layer, putStack } from './network';

export interface Psi {
  margins: Margins;
  /** The learned neighbourhood network. Without layers, its sums stay zero. */
  layers: Layer[];
}

/** Differences smaller than this carry no information: ranks are too coarse to resolve them. */
const RESOLUTION: Record<Margins, number> = { ranks: 0.03, exponential: 0.002 };

/** How far beyond its anchor a placement can reach, in cells. */
export const REACH = Math.max(...PAIR_LAGS);

const LAGS = Int32Array.from(PAIR_LAGS);

/** Puts the patch on the machine, and yields the arguments for each chunk of its fields from `first` up to `end`. */
export function* chunksOf(
  machine: Machine,
  patch: Patch,
  first: number,
  end: number,
): Generator<number[]> {
  const [scene, sites] = [putScene(machine, patch), cellCount(patch) + 1];
  const chunk = machine.reserve(4 * sites * (4 + roundUp(Math.min(patch.count, CHUNK_FIELDS), 4)));
  for (let from = first; from < Math.min(end, patch.count); from += CHUNK_FIELDS) {
    machine.dispatch('fillChunk', sites, scene, chunk, from, Number(from > first));
    yield [scene, chunk, from];
  }
}

/** The inputs of the learned network around each exceedance, a chunk at a time. */
export function* neighbourhoodsIn(data: Packed, margins: Margins): Generator<Float32Array> {
  for (let first = 0; first < data.count; first += CHUNK_FIELDS) {
    yield inKernel((kernel) => {
      const [chunk] = chunksOf(kernel, patchOf(data), first, first + 1);
      const rows = kernel.reserve(4 * NEIGHBOURHOOD_ROW * data.times.length);
      const count = kernel.run.describeNeighbourhoods(
        ...chunk,
        data.width,
        data.height,
        RESOLUTION[margins],
        rows,
      );
      return kernel.keep(rows, 4 * NEIGHBOURHOOD_ROW * count);
    });
  }
}

/** On a GPU every anchor needs room of its own, so each takes fewer neighbourhoods at a time. */
const PARALLEL_ROWS = 8;

/** The last arguments of `addLearned`. */
function putLearned(machine: Machine, layers: Layer[], anchors: number): number[] {
  const [stack, batch] = [putStack(machine, layers), machine.parallel ? PARALLEL_ROWS : CHUNK_ROWS];
  const bytes = 4 * batch * stack.widths.reduce((sum, width) => sum + width);
  return [
    stack.layers,
    layers.length,
    batch,
    machine.reserve(bytes * (machine.parallel ? anchors : 1)),
    bytes,
  ];
}

/** Values, anchors by fields, between two pauses. */
const ROUND_VALUES = 4e6;

/**
 * `CHANNELS` sums for each cell of `anchors`, of the placements that lie inside the patch. It works in
 * rounds of whole chunks, so that they do not depend on where it pauses.
 */
export async function sumCells(
  machine: Machine,
  patch: Patch,
  { margins, layers }: Psi,
  anchors: Box,
  pause: Pause = unwatched,
): Promise<Stored> {
  const [cells, bytes] = [cellCount(anchors), 4 * CHANNELS * cellCount(anchors)];
  const length = CHUNK_FIELDS * Math.ceil(ROUND_VALUES / (CHUNK_FIELDS * cells));
  const round = (first: number, source?: Stored): Stored =>
    machine.scope(() => {
      const sums: Address = source
        ? machine.gather([{ source, from: 0, bytes }])
        : machine.zeros(bytes);
      if (source) machine.release(source);
      const [lags, learned] = [
        putLasting(machine, LAGS),
        layers.length > 0 && putLearned(machine, layers, cells),
      ];
      for (const chunk of chunksOf(machine, patch, first, first + length)) {
        const given = [...chunk, anchors.x, anchors.y, anchors.width, RESOLUTION[margins], sums];
        machine.dispatch('addStencils', cells * PAIR_LAG_COUNT, ...given, lags);
        if (learned) machine.dispatch('addLearned', cells, ...given, ...learned);
      }
      return machine.keep(sums, bytes);
    });
  let sums = round(0);
  for (let first = length; first < patch.count; first += length) {
    await pause();
    sums = round(first, sums);
  }
  return sums;
}

/** The same in this thread. */
export const cellSums = (
  data: Packed,
  psi: Psi,
  anchors: Box = wholeGrid(data),
  pause?: Pause,
): Promise<Float32Array> =>
  sumCells(theKernel(), patchOf(data), psi, anchors, pause) as Promise<Float32Array>;
