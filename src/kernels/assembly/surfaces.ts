/** Bilinear tables of the two functions behind the Huser–Wadsworth limit of χ. The host gives each node on first use. */
import { add, all, least, mad, most, mul, sub } from './simd';

/** Table 0 is √(1 − ρ) by log scaled distance and log κ; table 1 is the limit by log(2δ − 1) and log slant. */
declare function surfaceAt(table: i32, x: f32, y: f32): f32;

/** Each table's lowest and highest x, then y. */
const SPANS = memory.data<f32>([-9, 4, -3, 2.08, -12, 0, -8, 0]);
const STEPS = 191;
const ACROSS: usize = 4 * (STEPS + 1);
const SIZE: usize = ACROSS * (STEPS + 1);
/** Values are stored plus 1, so that fresh memory counts as unfilled. */
const TABLES = memory.data(2 * <i32>SIZE, 16);

function fillCell(table: i32, cell: i32): void {
  const span = SPANS + 16 * table;
  for (let corner = 0; corner < 4; corner++) {
    const node = cell + (corner & 1) + (corner >> 1) * (STEPS + 1);
    const at = TABLES + SIZE * table + 4 * node;
    if (load<f32>(at) !== 0) continue;
    const x =
      load<f32>(span) +
      ((load<f32>(span, 4) - load<f32>(span)) * <f32>(node % (STEPS + 1))) / <f32>STEPS;
    const y =
      load<f32>(span, 8) +
      ((load<f32>(span, 12) - load<f32>(span, 8)) * <f32>(node / (STEPS + 1))) / <f32>STEPS;
    store<f32>(at, 1 + surfaceAt(table, x, y));
  }
}

/** Constant beyond the ends. NaN goes to the lower one. */
function positionOf(value: v128, span: usize): v128 {
  const perUnit = <f32>STEPS / (load<f32>(span, 4) - load<f32>(span));
  return least(
    most(all(0), mul(sub(value, v128.load32_splat(span)), all(perUnit))),
    all(<f32>STEPS - 1e-3),
  );
}

/** Between the two of each of four pairs. */
function between(first: v128, second: v128, share: v128): v128 {
  const from = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
  return mad(sub(v128.shuffle<f32>(first, second, 1, 3, 5, 7), from), share, from);
}

/** Each cell's first node, and the position within the cell. */
const PLACES = memory.data(3 * 1024, 16);

/** For `bytes` of x and y, at most 1,024. `out` may be either of them. */
export function lookUp(table: i32, xs: usize, ys: usize, bytes: usize, out: usize): void {
  for (let k: usize = 0; k < bytes; k += 16) {
    const u = inline.always(positionOf(v128.load(xs + k), SPANS + 16 * table));
    const v = inline.always(positionOf(v128.load(ys + k), SPANS + 16 * table + 8));
    // Adding 2²³ leaves a whole number in the lowest bits.
    const cells = add(mad(f32x4.floor(v), all(<f32>(STEPS + 1)), f32x4.floor(u)), all(8388608));
    v128.store(PLACES + k, v128.and(cells, i32x4.splat(0xffff)));
    v128.store(PLACES + k, sub(u, f32x4.floor(u)), 1024);
    v128.store(PLACES + k, sub(v, f32x4.floor(v)), 2048);
  }
  const first = TABLES + SIZE * table;
  for (let k: usize = 0; k < bytes; k += 16) {
    const a = first + 4 * load<i32>(PLACES + k),
      b = first + 4 * load<i32>(PLACES + k, 4);
    const c = first + 4 * load<i32>(PLACES + k, 8),
      d = first + 4 * load<i32>(PLACES + k, 12);
    const lowAB = v128.load64_lane(b, v128.load64_zero(a), 1),
      lowCD = v128.load64_lane(d, v128.load64_zero(c), 1);
    const highAB = v128.load64_lane(b + ACROSS, v128.load64_zero(a + ACROSS), 1),
      highCD = v128.load64_lane(d + ACROSS, v128.load64_zero(c + ACROSS), 1);
    if (!i32x4.all_true(least(least(lowAB, lowCD), least(highAB, highCD)))) {
      for (let lane: usize = 0; lane < 16; lane += 4) fillCell(table, load<i32>(PLACES + k + lane));
      k -= 16;
      continue;
    }
    const u = v128.load(PLACES + k, 1024);
    const below = between(lowAB, lowCD, u);
    v128.store(
      out + k,
      add(mad(sub(between(highAB, highCD, u), below), v128.load(PLACES + k, 2048), below), all(-1)),
    );
  }
}
