/** Sums of cells over windows, in double precision. */
import { CHANNELS } from './layout';

/** The bytes of one set of double-precision sums, padded to an even count. */
const SUMS: usize = 8 * (CHANNELS + (CHANNELS & 1));

function widened(at: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(at));
}

function addCell(cell: usize, out: usize): void {
  for (let k: usize = 0; k < SUMS; k += 16)
    v128.store(out + k, f64x2.add(v128.load(out + k), widened(cell + (k >> 1))));
}

/** The total of `count` cells. */
export function addCells(cells: usize, count: i32, out: usize): void {
  memory.fill(out, 0, SUMS);
  for (let i = 0; i < count; i++) addCell(cells + 4 * CHANNELS * i, out);
}

/**
 * A group of channels is eight integers: its first channel, its size, its reach to the west, east,
 * south and north, and the first and the end row of its band. The band's table holds, for each x,
 * the sums of those rows west of x. Bands slide from window to window, so unlike a summed-area
 * table they stay in the processor's cache.
 */
const GROUP = 32;

function paddedSize(group: usize): usize {
  return 8 * ((load<i32>(group, 4) + 1) & ~1);
}

function addRow(row: usize, width: i32, sign: f64, size: usize, table: usize): void {
  const factor = f64x2.splat(sign);
  for (let k: usize = 0; k < size; k += 16) {
    let along = f64x2.splat(0);
    for (
      let x = 0, cell = row + (k >> 1), at = table + size + k;
      x < width;
      x++, cell += 4 * CHANNELS, at += size
    ) {
      along = f64x2.add(along, f64x2.mul(factor, widened(cell)));
      v128.store(at, f64x2.add(v128.load(at), along));
    }
  }
}

function slideBand(
  cells: usize,
  width: i32,
  group: usize,
  table: usize,
  first: i32,
  end: i32,
): void {
  const size = paddedSize(group);
  const groupCells = cells + 4 * load<i32>(group);
  const across = 4 * CHANNELS * width;
  let low = load<i32>(group, 24);
  let high = load<i32>(group, 28);
  if (first < low || first >= high || end < high) {
    memory.fill(table, 0, size * (width + 1));
    low = high = first;
  }
  for (; low < first; low++) addRow(groupCells + across * low, width, -1, size, table);
  for (; high < end; high++) addRow(groupCells + across * high, width, 1, size, table);
  store<i32>(group, first, 24);
  store<i32>(group, end, 28);
}

/** Quickest for windows that come row by row. The groups ascend, so what an odd size writes past its end is written again. */
export function readWindow(
  cells: usize,
  cellsWidth: i32,
  groups: usize,
  groupCount: i32,
  tables: usize,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  out: usize,
): void {
  let next = tables;
  for (let group = groups; group < groups + GROUP * groupCount; group += GROUP) {
    const size = paddedSize(group);
    const table = next;
    next += size * (cellsWidth + 1);
    const groupSums = out + 8 * load<i32>(group);
    const left = x + load<i32>(group, 8);
    const right = x + width - load<i32>(group, 12);
    const first = y + load<i32>(group, 16);
    const end = y + height - load<i32>(group, 20);
    if (right <= left || end <= first) {
      for (let k: usize = 0; k < size; k += 16) v128.store(groupSums + k, f64x2.splat(0));
      continue;
    }
    if (first !== load<i32>(group, 24) || end !== load<i32>(group, 28))
      slideBand(cells, cellsWidth, group, table, first, end);
    for (let k: usize = 0; k < size; k += 16)
      v128.store(
        groupSums + k,
        f64x2.sub(v128.load(table + size * right + k), v128.load(table + size * left + k)),
      );
  }
}
