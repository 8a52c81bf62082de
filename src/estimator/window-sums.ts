/** The summary of a window, from the sums of its cells. It equals the summary of that window cropped out. */
import { type Box, cellCount, wholeGrid } from '../data/fields';
import type { Packed } from '../data/packed';
import { type Pause, unwatched } from '../jobs/checkpoint';
import { inKernel, type Kernel } from '../kernels/kernel';
import { CHANNELS, GROUPS } from './channels';
import { type Psi, withCellSums } from './summary';

/** The kernels pad each set of sums to an even count. */
const SUMS_BYTES = 8 * (CHANNELS + (CHANNELS % 2));

/** A whole region as one window. */
export const totalSums = (
  region: Packed,
  psi: Psi,
  pause: Pause = unwatched,
): Promise<Float64Array> =>
  withCellSums(region, psi, wholeGrid(region), pause, (kernel, cells) => {
    const total = kernel.reserve(SUMS_BYTES);
    kernel.run.addCells(cells, cellCount(region), total);
    return kernel.doubles(total, CHANNELS).slice();
  });

/** The `cellSums` of a region, and some windows placed relative to it. */
export interface Windows {
  cells: Float32Array;
  width: number;
  boxes: readonly Box[];
}

const GROUP_TABLE = Int32Array.from(
  GROUPS.flatMap(({ start, size, west, east, south, north }) => [
    start,
    size,
    west,
    east,
    south,
    north,
    0,
    0,
  ]),
);

/** Writes each window's sums to one place in turn. `prepare` is given that place, and returns what to do each time. */
export function eachWindow(
  kernel: Kernel,
  { cells, width, boxes }: Windows,
  prepare: (sums: number) => (index: number) => void,
): void {
  const tables = kernel.reserve(8 * (CHANNELS + GROUPS.length) * (width + 1));
  const [cellsAt, groups, sums] = [
    kernel.put(cells),
    kernel.put(GROUP_TABLE),
    kernel.reserve(SUMS_BYTES),
  ];
  const visit = prepare(sums);
  boxes.forEach((box, index) => {
    kernel.run.readWindow(
      cellsAt,
      width,
      groups,
      GROUPS.length,
      tables,
      box.x,
      box.y,
      box.width,
      box.height,
      sums,
    );
    visit(index);
  });
}

export function windowSums(windows: Windows): Float64Array[] {
  const all: Float64Array[] = [];
  inKernel((kernel) =>
    eachWindow(
      kernel,
      windows,
      (sums) => (): number => all.push(kernel.doubles(sums, CHANNELS).slice()),
    ),
  );
  return all;
}
