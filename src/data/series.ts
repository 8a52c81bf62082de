/** Whole records of many sites, read in the order that suits their store. */
import { type AnyFields, type Box, cropFields, tilesOver } from './fields';

const SIDE = 16;
/** Fields that stay in the processor's cache while a tile is turned. */
const STRETCH = 64;

/** Each of `sites`, or every site, in any order. A series is good until the next tile. */
export function* eachSeries(
  fields: AnyFields,
  sites?: readonly number[],
): Generator<[site: number, series: Float32Array]> {
  const [{ width, count }, wanted] = [fields, sites && new Set(sites)];
  const tiles: Box[] = tilesOver(fields, 'side' in fields ? fields.side : SIDE);
  const most = tiles[0].width * tiles[0].height * count;
  const [values, turned] = [new Float32Array(most), new Float32Array(most)];
  for (const tile of tiles) {
    const cells = tile.width * tile.height;
    const siteOf = (cell: number): number =>
      (tile.y + Math.floor(cell / tile.width)) * width + tile.x + (cell % tile.width);
    const chosen = [...Array(cells).keys()].filter((cell) => wanted?.has(siteOf(cell)) ?? true);
    if (chosen.length === 0) continue;
    cropFields(fields, tile, values);
    for (let first = 0; first < count; first += STRETCH) {
      const end = Math.min(count, first + STRETCH);
      for (const cell of chosen)
        for (let t = first; t < end; t++) turned[cell * count + t] = values[t * cells + cell];
    }
    for (const cell of chosen)
      yield [siteOf(cell), turned.subarray(cell * count, (cell + 1) * count)];
  }
}
