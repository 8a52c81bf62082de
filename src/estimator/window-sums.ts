/** The summary of a window, from the sums of its cells. It equals the summary of that window cropped out. */
import { type Box, cellCount, type GridSize, wholeGrid } from '../data/fields';
import type { Packed } from '../data/packed';
import type { Pause } from '../jobs/checkpoint';
import { inKernel } from '../kernels/kernel';
import { type Facts, knownOf } from '../kernels/known';
import { CHANNELS, Known, SUMS_ROW } from '../kernels/layout';
import { type Address, type Machine, putLasting } from '../kernels/machine';
import { GROUPS } from './channels';
import { cellSums, type Psi } from './summary';

/** A whole region as one window. */
export async function totalSums(region: Packed, psi: Psi, pause?: Pause): Promise<Float64Array> {
  const [cells, total] = [
    await cellSums(region, psi, wholeGrid(region), pause),
    new Float64Array(CHANNELS),
  ];
  for (let at = 0; at < CHANNELS * cellCount(region); at += CHANNELS)
    for (let k = 0; k < CHANNELS; k++) total[k] += cells[at + k];
  return total;
}

/** As the kernels' `Group`. */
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

/** Gives the address of the sums of some windows, `SUMS_ROW` apart, from that of their `Known`. */
export type WindowSummer = (windows: Address, length: number) => Address;

/** For the windows in `known`, to which it adds their spans. `putCells` gives the sums of the region's cells. */
export function windowSummer(
  machine: Machine,
  { width, height }: GridSize,
  putCells: () => Address,
  known: Float32Array,
): WindowSummer {
  const [places, spans] = [new Map<number, number>(), [] as number[]];
  for (let at = 0; at < known.length; at += Known.Size) {
    const [x, length] = [known[at + Known.X], known[at + Known.Width]];
    const key = x + width * length;
    if (!places.has(key)) places.set(key, spans.push(x, length) / 2 - 1);
    known[at + Known.Span] = places.get(key) ?? 0;
  }
  const groups = [putLasting(machine, GROUP_TABLE), GROUPS.length];
  const rows = machine.reserve(4 * SUMS_ROW * places.size * height);
  machine.scope(() =>
    machine.dispatch(
      'sumAlongRows',
      places.size * height,
      putCells(),
      width,
      height,
      machine.put(Int32Array.from(spans)),
      places.size,
      ...groups,
      rows,
    ),
  );
  return (windows, length) => {
    const sums = machine.reserve(4 * SUMS_ROW * length);
    machine.dispatch('sumDownColumns', length, windows, rows, height, ...groups, sums);
    return sums;
  };
}

/** The `cellSums` of a region, and some windows placed relative to it. */
export interface Windows {
  cells: Float32Array;
  width: number;
  boxes: readonly Box[];
}

const boxFacts = ({ x, y, width, height }: Box): Facts => ({
  [Known.X]: x,
  [Known.Y]: y,
  [Known.Width]: width,
  [Known.Height]: height,
});

export const windowSums = ({ cells, width, boxes }: Windows): Float64Array[] =>
  inKernel((kernel) => {
    const [known, height] = [knownOf(boxes.map(boxFacts)), cells.length / CHANNELS / width];
    const sumsOf = windowSummer(kernel, { width, height }, () => kernel.put(cells), known);
    const sums = sumsOf(kernel.put(known), boxes.length);
    return boxes.map((_, i) => Float64Array.from(kernel.floats(sums + 4 * SUMS_ROW * i, CHANNELS)));
  });
