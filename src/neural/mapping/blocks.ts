/** A grid cut into square blocks, which are the units of ranking and of ψ. */
import { type Box, type FieldsShape, type GridSize, wrapIndex } from '../../data/fields';
import { clamp } from '../../math/summary';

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

/** Large enough to share work between windows, small enough to show and cancel soon. */
export const blockSideFor = (fields: number): number => (fields > 4000 ? 16 : 32);

/** Squares that cover a grid, with every inner edge `shift` cells further west or south than a multiple of `side`. */
export function tilesOver({ width, height }: GridSize, side: number, shift: number): Box[] {
  const spans = (length: number): number[][] =>
    Array.from({ length: Math.ceil((length + (shift % side)) / side) }, (_, i) =>
      [i, i + 1].map((edge) => clamp(edge * side - (shift % side), 0, length)),
    );
  return spans(height).flatMap(([y, top]) =>
    spans(width).map(([x, right]) => ({ x, y, width: right - x, height: top - y })),
  );
}

export function blocksOver(
  { width, height, count }: FieldsShape,
  side: number = blockSideFor(count),
): Blocks {
  const across = Math.ceil(width / side);
  const boxes = tilesOver({ width, height }, side, 0);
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
