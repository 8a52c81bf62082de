/**
 * Cuts the reading of a large grid into slabs, each of some fields over some blocks, so that no chunk of a
 * file is unpacked over and over. The exception, where memory is short, is one that is long in time and wide, but thinner than a block.
 */
import { product } from './cf/container';
import type { Plan } from './cf/plan';
import type { Box, TiledFields } from './fields';

export interface Slab {
  first: number;
  count: number;
  box: Box;
}

/** How many steps of a file are best read together. Where time is not the outermost axis, that is all of them. */
function stepsTogether({ source: { variable, axes } }: Plan): number {
  if (!axes.time) return 1;
  const place = axes.all.indexOf(axes.time);
  const inner = Object.values(axes.space).some((axis) => axes.all.indexOf(axis) < place);
  return inner && product(variable.chunks) === 1 ? axes.time.length : variable.chunks[place];
}

/** The fields at which a chunk of some file begins, and the end. `places` has the field of each step of each plan, or −1. */
function chunkStarts(
  plans: readonly Plan[],
  places: readonly Int32Array[],
  fields: number,
): number[] {
  const starts = new Set([0, fields]);
  plans.forEach((plan, p) => {
    for (let step = 0, length = stepsTogether(plan); step < places[p].length; step += length) {
      const first = places[p]
        .subarray(step, step + length)
        .reduce((least, t) => (t < 0 ? least : Math.min(least, t)), fields);
      starts.add(first);
    }
  });
  return [...starts].sort((a, b) => a - b);
}

/** Values that stay near the processor, and fields that make a write to each block worth its cost. */
const [USUAL_VALUES, USUAL_FIELDS] = [2 ** 20, 32];

/** A slab has at most `most` values, unless one block or a few of the files' chunks have more. */
export function slabsOf(
  { width, height, count, side }: TiledFields,
  plans: readonly Plan[],
  places: readonly Int32Array[],
  most: number,
): Slab[] {
  const room = plans.reduce(
    (largest, { source }) => Math.max(largest, 2 * product(source.variable.chunks)),
    most,
  );
  const wanted = Math.min(
    room / (width * height),
    Math.max(USUAL_FIELDS, USUAL_VALUES / (width * height)),
  );
  const [starts, slabs] = [chunkStarts(plans, places, count), [] as Slab[]];
  for (let from = 0, to = 1; to < starts.length; from = to++) {
    while (starts[to + 1] - starts[from] <= wanted) to++;
    const [first, length] = [starts[from], starts[to] - starts[from]];
    const inBlocks = (cells: number, all: number): number =>
      cells >= all ? all : side * Math.max(1, Math.floor(cells / side));
    const rows = inBlocks(room / length / width, height);
    const columns = inBlocks(room / length / rows, width);
    for (let y = 0; y < height; y += rows) {
      for (let x = 0; x < width; x += columns)
        slabs.push({
          first,
          count: length,
          box: { x, y, width: Math.min(columns, width - x), height: Math.min(rows, height - y) },
        });
    }
  }
  return slabs;
}
