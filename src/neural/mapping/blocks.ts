/** A grid cut into square blocks, which are the units of ranking and of ψ. */
import { type Box, type FieldsShape, wrapIndex, blockSideFor, tilesOver } from '../../data/fields';

/** Cells that are neighbours in a row of both a region and one block. */
export interface Run {
  block: number;
  /** The first cell's index in the block, and in the region. */
  from: number;
  to: number;
  length: number;
}

export interface Blocks {
  side: number;
  /** From the south-west, row by row. */
  boxes: Box[];
  /** A region's cells, in its own order. It may reach around a global grid. */
  runsIn: (region: Box) => Run[];
  under: (region: Box) => number[];
}

export function blocksOver(
  { width, height, count }: FieldsShape,
  side: number = blockSideFor(count),
): Blocks {
  const across = Math.ceil(width / side);
  const boxes = tilesOver({ width, height }, side);
  function runsIn(region: Box): Run[] {
    const runs: Run[] = [];
    for (let row = 0; row < region.height; row++) {
      for (let column = 0; column < region.width;) {
        const [x, y] = [wrapIndex(region.x + column, width), region.y + row];
        const block = Math.floor(y / side) * across + Math.floor(x / side);
        const box = boxes[block];
        const length = Math.min(region.width - column, box.x + box.width - x);
        runs.push({
          block,
          from: (y - box.y) * box.width + x - box.x,
          to: row * region.width + column,
          length,
        });
        column += length;
      }
    }
    return runs;
  }
  return {
    side,
    boxes,
    runsIn,
    under: (region) => [...new Set(runsIn(region).map(({ block }) => block))],
  };
}
