/** Sums of cells over windows, by a summed-area table in double precision. */
import { CHANNELS } from './layout';

/** The bytes of one set of double-precision sums, padded to an even count. */
const SUMS: usize = 8 * (CHANNELS + (CHANNELS & 1));

function widened(at: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(at));
}

function addCell(cell: usize, before: usize, out: usize): void {
  for (let k: usize = 0; k < SUMS; k += 16)
    v128.store(out + k, f64x2.add(v128.load(before + k), widened(cell + (k >> 1))));
}

/** The total of `count` cells. */
export function addCells(cells: usize, count: i32, out: usize): void {
  memory.fill(out, 0, SUMS);
  for (let i = 0; i < count; i++) addCell(cells + 4 * CHANNELS * i, out, out);
}

function tabulateCell(cell: usize, along: usize, below: usize, out: usize): void {
  for (let k: usize = 0; k < SUMS; k += 16) {
    const sum = f64x2.add(v128.load(along + k), widened(cell + (k >> 1)));
    v128.store(along + k, sum);
    v128.store(out + k, f64x2.add(sum, v128.load(below + k)));
  }
}

const ALONG = memory.data(<i32>SUMS, 16);

/** The table has a row and a column of zeros first. */
export function tabulateCells(cells: usize, width: i32, height: i32, table: usize): void {
  const across = SUMS * (width + 1);
  memory.fill(table, 0, across);
  for (let y = 0; y < height; y++) {
    const row = table + across * (y + 1);
    memory.fill(ALONG, 0, SUMS);
    memory.fill(row, 0, SUMS);
    for (let x = 0; x < width; x++) {
      const out = row + SUMS * (x + 1);
      tabulateCell(cells + 4 * CHANNELS * (y * width + x), ALONG, out - across, out);
    }
  }
}

/**
 * Each of `groups` is its first channel, its size, and its reach to the west, east, south and north.
 * They ascend, so what an odd size writes past its end is written again.
 */
export function readWindow(
  table: usize,
  tableWidth: i32,
  groups: usize,
  groupCount: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  out: usize,
): void {
  for (let group = groups; group < groups + 24 * groupCount; group += 24) {
    const start: usize = 8 * load<i32>(group);
    const size: usize = 8 * load<i32>(group, 4);
    const left = x + load<i32>(group, 8),
      columns = x + width - load<i32>(group, 12) - left;
    const bottom = y + load<i32>(group, 16),
      rows = y + height - load<i32>(group, 20) - bottom;
    if (columns <= 0 || rows <= 0) {
      memory.fill(out + start, 0, size);
      continue;
    }
    const low = table + SUMS * (bottom * (tableWidth + 1) + left) + start;
    const high = low + SUMS * rows * (tableWidth + 1);
    const span = SUMS * columns;
    for (let k: usize = 0; k < size; k += 16) {
      const above = f64x2.sub(v128.load(high + span + k), v128.load(high + k));
      v128.store(
        out + start + k,
        f64x2.sub(above, f64x2.sub(v128.load(low + span + k), v128.load(low + k))),
      );
    }
  }
}
