/** The summary of a window, from the sums of its cells. It equals the summary of that window cropped out. */
import type { Exceedances } from '../data/exceedances';
import { type Box, cellCount, wholeGrid } from '../data/fields';
import { packExceedances } from '../data/packed';
import { CHANNELS, GROUPS } from './channels';
import { inKernel, type Kernel } from './kernel';
import { type Psi, withCellSums } from './summary';

/** The kernels pad each set of sums to an even count. */
const SUMS_BYTES = 8 * (CHANNELS + (CHANNELS % 2));

/** A whole region as one window. */
export const totalSums = (region: Exceedances, psi: Psi): Promise<Float64Array> =>
  withCellSums(packExceedances(region), psi, wholeGrid(region), (kernel, cells) => {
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
  ]),
);

/** Writes each window's sums to one place in turn. `prepare` is given that place, and returns what to do each time. */
export function eachWindow(
  kernel: Kernel,
  { cells, width, boxes }: Windows,
  prepare: (sums: number) => (index: number) => void,
): void {
  const height = cells.length / CHANNELS / width;
  const table = kernel.reserve(SUMS_BYTES * (width + 1) * (height + 1));
  kernel.scope(() => kernel.run.tabulateCells(kernel.put(cells), width, height, table));
  const [groups, sums] = [kernel.put(GROUP_TABLE), kernel.reserve(SUMS_BYTES)];
  const visit = prepare(sums);
  boxes.forEach((box, index) => {
    kernel.run.readWindow(
      table,
      width,
      groups,
      GROUPS.length,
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
