/**
 * ψ of the DeepSets form θ̂ = φ(mean ψ(censored field), τ) (Richards et al. 2024), summed over fields
 * for each cell. A placement is booked at its anchor; window-sums.ts adds those up.
 */
import type { Margins } from '../data/censor';
import { type Box, cellCount, wholeGrid } from '../data/fields';
import type { Packed } from '../data/packed';
import { type Pause, unwatched } from '../jobs/checkpoint';
import { inKernel, type Kernel } from '../kernels/kernel';
import { CHANNELS, PAIR_LAGS } from './channels';
import { CHUNK_ROWS, device, type Layer, loadStack, paddedInputs } from './network';

export interface Psi {
  margins: Margins;
  /** The learned neighbourhood network. Without layers, its sums stay zero. */
  layers: Layer[];
}

/** Differences smaller than this carry no information: ranks are too coarse to resolve them. */
const RESOLUTION: Record<Margins, number> = { ranks: 0.03, exponential: 0.002 };

/** How far beyond its anchor a placement can reach, in cells. */
export const REACH = Math.max(...PAIR_LAGS);

/** The excess, 8 censoring indicators, 8 differences and 4 second differences. */
export const NEIGHBOURHOOD_INPUTS = 21;
export const NEIGHBOURHOOD_ROW = paddedInputs(NEIGHBOURHOOD_INPUTS);

/** The fields that are written out in full at a time. It is the kernels' `MAX_CHUNK`. */
const CHUNK_FIELDS = 400;

/** Calls `work` with each chunk in place, from the `first` field up to `end`. */
function eachChunk(
  kernel: Kernel,
  data: Packed,
  work: () => void,
  first: number = 0,
  end: number = data.count,
): void {
  const { width, height, count, problems, observations, starts, times, excesses, gaps, observed } =
    data;
  const repeats = data.repeats ?? new Float32Array(count).fill(1);
  const given = [problems, observations, starts, times, excesses, gaps, observed, repeats].map(
    (array) => kernel.put(array),
  );
  const room = [4 * Math.min(count, CHUNK_FIELDS), 16].map((bytes) =>
    kernel.reserve(bytes * (width * height + 1)),
  );
  kernel.run.openScene(width, height, kernel.put(Uint32Array.of(...given, ...room)));
  for (let from = first; from < end; from += CHUNK_FIELDS) {
    kernel.run.fillChunk(from, Math.min(CHUNK_FIELDS, count - from));
    work();
  }
}

/** Room for the neighbourhoods of `cells` cells in one chunk. */
const roomFor = (kernel: Kernel, cells: number, fields: number): number =>
  kernel.reserve(4 * NEIGHBOURHOOD_ROW * (cells * Math.min(fields, CHUNK_FIELDS) + 4));

/** The inputs of the learned network around each exceedance in `anchors`, a chunk at a time. See kernels/assembly/neighbourhoods.ts. */
export function* neighbourhoodsIn(
  data: Packed,
  margins: Margins,
  anchors: Box = wholeGrid(data),
): Generator<Float32Array> {
  for (let first = 0; first < data.count; first += CHUNK_FIELDS) {
    yield inKernel((kernel) => {
      const rows = roomFor(kernel, cellCount(anchors), data.count);
      let count = 0;
      const describe = (): void => {
        for (let y = 0; y < anchors.height; y++) {
          const next = rows + 4 * NEIGHBOURHOOD_ROW * count;
          count += kernel.run.describeRow(
            anchors.x,
            anchors.y + y,
            anchors.width,
            y * anchors.width,
            RESOLUTION[margins],
            next,
          );
        }
      };
      eachChunk(kernel, data, describe, first, first + 1);
      return kernel.floats(rows, count * NEIGHBOURHOOD_ROW).slice();
    });
  }
}

/** Values, anchors by fields, between two pauses. */
const ROUND_VALUES = 2e6;

/** The fields from `first` up to `end`, and the sums of those before. */
interface Round {
  first: number;
  end: number;
  before?: Float32Array;
}

/** The address of the sums. */
function sumInKernel(
  kernel: Kernel,
  data: Packed,
  { margins, layers }: Psi,
  anchors: Box,
  round: Round,
): number {
  const { x, y, width, height } = anchors;
  const epsilon = RESOLUTION[margins];
  const sums = kernel.reserve(4 * CHANNELS * width * height);
  kernel
    .floats(sums, CHANNELS * width * height)
    .fill(0)
    .set(round.before ?? []);
  const stack = layers.length > 0 ? loadStack(kernel, layers) : undefined;
  const rows = roomFor(kernel, width, data.count);
  eachChunk(
    kernel,
    data,
    () => {
      for (let row = 0; row < height; row++) {
        kernel.run.addStencilRow(x, y + row, width, epsilon, sums + 4 * CHANNELS * row * width);
        const count = stack
          ? kernel.run.describeRow(x, y + row, width, row * width, epsilon, rows)
          : 0;
        for (let first = 0; stack && first < count; first += CHUNK_ROWS) {
          const [chunk, length] = [
            rows + 4 * NEIGHBOURHOOD_ROW * first,
            Math.min(CHUNK_ROWS, count - first),
          ];
          kernel.run.addLearned(chunk, stack.apply(chunk, length), length, sums);
        }
      }
    },
    round.first,
    round.end,
  );
  return sums;
}

/** In rounds of whole chunks, so that the sums do not depend on where it pauses. */
async function sumInRounds<Result>(
  data: Packed,
  psi: Psi,
  anchors: Box,
  pause: Pause,
  use: (kernel: Kernel, sums: number) => Result,
): Promise<Result> {
  const length = CHUNK_FIELDS * Math.ceil(ROUND_VALUES / (CHUNK_FIELDS * cellCount(anchors)));
  let round: Round = { first: 0, end: length };
  const sum = (kernel: Kernel): number =>
    sumInKernel(kernel, data, psi, anchors, { ...round, end: Math.min(round.end, data.count) });
  while (round.end < data.count) {
    round = {
      first: round.end,
      end: round.end + length,
      before: inKernel((kernel) => copyOf(anchors)(kernel, sum(kernel))),
    };
    await pause();
  }
  return inKernel((kernel) => use(kernel, sum(kernel)));
}

const copyOf =
  (anchors: Box) =>
  (kernel: Kernel, sums: number): Float32Array =>
    kernel.floats(sums, CHANNELS * cellCount(anchors)).slice();

/** Gives `use` the address of `CHANNELS` sums for each cell of `anchors`, of the placements that lie inside the data. */
export async function withCellSums<Result>(
  data: Packed,
  psi: Psi,
  anchors: Box,
  pause: Pause,
  use: (kernel: Kernel, sums: number) => Result,
): Promise<Result> {
  const { accelerator } = device;
  if (!accelerator || psi.layers.length === 0) return sumInRounds(data, psi, anchors, pause, use);
  let sums = await sumInRounds(data, { ...psi, layers: [] }, anchors, pause, copyOf(anchors));
  for (const rows of neighbourhoodsIn(data, psi.margins, anchors)) {
    await pause();
    const [before, outputs] = [sums, await accelerator(psi.layers, rows)];
    sums = inKernel((kernel) => {
      const at = kernel.put(before);
      kernel.run.addLearned(
        kernel.put(rows),
        kernel.put(outputs),
        rows.length / NEIGHBOURHOOD_ROW,
        at,
      );
      return copyOf(anchors)(kernel, at);
    });
  }
  return inKernel((kernel) => use(kernel, kernel.put(sums)));
}

export const cellSums = (
  data: Packed,
  psi: Psi,
  anchors: Box = wholeGrid(data),
  pause: Pause = unwatched,
): Promise<Float32Array> => withCellSums(data, psi, anchors, pause, copyOf(anchors));
