/** How much a map holds at once, and the strips in which it works so as to stay within some room. */
import { SITE_COUNTS } from '../../counts/traits';
import { blockSideFor, type Box, cellCount, type FieldsShape } from '../../data/fields';
import { CHANNELS } from '../../kernels/layout';

/** In bytes, for ranks and sums, where nobody says otherwise. */
export const USUAL_ROOM = 600e6;

/** An exceedance has a time and an excess, and a site with gaps has a byte for each field. */
const rankBytes = (count: number, tau: number): number =>
  count * (8 * (1 - tau) + 1) + 8 * SITE_COUNTS;
const SUM_BYTES = 4 * CHANNELS;

/** Whether a cache can keep all the ranks, and the sums of what share of the blocks. */
export function keptIn(
  room: number,
  shape: FieldsShape,
  tau: number,
): { ranks: boolean; sums: number } {
  const ranks = cellCount(shape) * rankBytes(shape.count, tau) <= room / 2;
  return { ranks, sums: ranks ? room / 4 / SUM_BYTES / cellCount(shape) : 0 };
}

/** The rows of blocks whose ranks and whose sums are held as a strip goes north, and the columns that its margins add. */
const [RANKED_ROWS, SUMMED_ROWS, MARGIN_COLUMNS] = [4, 2, 3];

const columnBytes = (side: number, count: number, tau: number): number =>
  side * side * (RANKED_ROWS * rankBytes(count, tau) + SUMMED_ROWS * SUM_BYTES);

/** The room that strips of so many columns of tiles need. */
export function roomFor(
  columns: number,
  { width, height, count }: FieldsShape,
  tau: number,
): number {
  const side = blockSideFor(count);
  const rows = Math.min(1, height / side / RANKED_ROWS);
  return (
    rows * columnBytes(side, count, tau) * Math.min(columns + MARGIN_COLUMNS, width / side + 1)
  );
}

/** Tiles, which come row by row, in strips from west to east. The margins of each are worked out afresh. */
export function stripsOf(
  tiles: readonly Box[],
  side: number,
  shape: FieldsShape,
  tau: number,
  room: number,
): Box[][] {
  const edges = [...new Set(tiles.map(({ x }) => x))];
  const columns = Math.floor(room / columnBytes(side, shape.count, tau)) - MARGIN_COLUMNS;
  const fitting = room >= roomFor(Infinity, shape, tau) ? edges.length : Math.max(1, columns);
  const strips = Array.from({ length: Math.ceil(edges.length / fitting) }, (): Box[] => []);
  for (const tile of tiles)
    strips[Math.floor((edges.indexOf(tile.x) * strips.length) / edges.length)].push(tile);
  return strips;
}
