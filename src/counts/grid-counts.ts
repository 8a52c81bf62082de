/** The `ChiCounts` of windows of a grid: pairs along each axis at lags that double, and along each diagonal. */
import { type Box, cellCount, wholeGrid } from '../data/fields';
import type { Packed } from '../data/packed';
import type { Steps } from '../jobs/steps';
import { BoxSums } from '../math/box-sums';
import { type ChiCounts, chiCountsFrom, type Offset, type RecordSize } from './chi-counts';
import { PairCounter } from './tallies';

const LAGS = [1, 2, 4, 8, 16];

const OFFSETS: Offset[] = [
  ...LAGS.flatMap((lag) => [
    [lag, 0],
    [0, lag],
  ]),
  // Only these tell an ellipse that leans north-east from one that leans north-west.
  [2, 2],
  [-2, 2],
].map(([dx, dy]) => ({ dx, dy, share: 1 }));

export const offsetsWithin = (side: number): Offset[] =>
  OFFSETS.filter(({ dx, dy }) => Math.max(dx, dy) < side);

/**
 * Adds the pairs that a cell makes inside `box`: those of offset k to `tallies[k]`. That has `stride`
 * numbers for each cell, and a pair goes to the south-west corner of the rectangle that it spans.
 */
function addPairsFrom(
  counter: PairCounter,
  [x, y]: [number, number],
  box: Box,
  offsets: Offset[],
  tallies: Int32Array[],
  stride: number,
): void {
  const { width } = counter.data;
  const cell = y * width + x;
  for (let k = 0; k < offsets.length; k++) {
    const { dx, dy } = offsets[k];
    if (x + dx < box.x || x + dx >= box.x + box.width || y + dy >= box.y + box.height) continue;
    counter.addPair(cell, cell + dy * width + dx, tallies[k], (cell + Math.min(0, dx)) * stride);
  }
}

let room = new Int32Array(0);

/** Zeros. Fresh memory for each tile would cost as much as the counting. */
function tablesOf(count: number, length: number): Int32Array[] {
  if (room.length < count * length) room = new Int32Array(count * length);
  else room.fill(0, 0, count * length);
  return Array.from({ length: count }, (_, k) => room.subarray(k * length, (k + 1) * length));
}

/** For many windows of a resample, of up to `side` cells, by box sums. The result serves until the next call. */
export function windowCounter(
  data: Packed,
  side: number,
): (window: Box, record: RecordSize) => ChiCounts {
  const [counter, offsets, cells] = [new PairCounter(data), offsetsWithin(side), cellCount(data)];
  const [{ width }, { tallyLength, blocks }, whole] = [data, counter, wholeGrid(data)];
  const tables = tablesOf(offsets.length, cells * tallyLength);
  const valueTable = new Int32Array(cells * blocks);
  for (let cell = 0; cell < cells; cell++) {
    counter.addValues(cell, valueTable, cell * blocks);
    addPairsFrom(
      counter,
      [cell % width, Math.floor(cell / width)],
      whole,
      offsets,
      tables,
      tallyLength,
    );
  }
  const pairSums = tables.map((table) => new BoxSums(table, width, tallyLength));
  const [valueSums, values] = [new BoxSums(valueTable, width, blocks), new Int32Array(blocks)];
  const tallies = offsets.map((offset) => ({
    offsets: [offset],
    counts: new Int32Array(tallyLength),
  }));
  return ({ x, y, ...size }, record) => {
    valueSums.read(x, x + size.width, y, y + size.height, values);
    offsets.forEach(({ dx, dy }, k) =>
      pairSums[k].read(
        x,
        x + size.width - Math.abs(dx),
        y,
        y + size.height - dy,
        tallies[k].counts,
      ),
    );
    return chiCountsFrom(counter.tallying, tallies, values, record);
  };
}

/** Pooled over `windows`, in a region that may be large. */
export function* countPooled(
  data: Packed,
  windows: readonly Box[],
  record: RecordSize,
): Steps<ChiCounts> {
  const counter = new PairCounter(data);
  const offsets = offsetsWithin(Math.max(windows[0].width, windows[0].height));
  const [counts, values] = [
    offsets.map(() => new Int32Array(counter.tallyLength)),
    new Int32Array(counter.blocks),
  ];
  for (const box of windows) {
    for (let y = box.y; y < box.y + box.height; y++) {
      yield;
      for (let x = box.x; x < box.x + box.width; x++) {
        counter.addValues(y * data.width + x, values, 0);
        addPairsFrom(counter, [x, y], box, offsets, counts, 0);
      }
    }
  }
  return chiCountsFrom(
    counter.tallying,
    offsets.map((offset, k) => ({ offsets: [offset], counts: counts[k] })),
    values,
    record,
  );
}
