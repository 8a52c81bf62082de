/** Bilinear tables of the two functions behind the Huser–Wadsworth limit of χ. The host gives each node on first use. */
import { add, all, gather, least, mad, most, mul, sub } from './simd';

/** Table 0 is √(1 − ρ) by log scaled distance and log κ; table 1 is the limit by log(2δ − 1) and log slant. */
declare function surfaceAt(table: i32, x: f32, y: f32): f32;

/** Each table's lowest and highest x, then y. */
const SPANS = memory.data<f32>([-9, 4, -3, 2.08, -12, 0, -8, 0]);
const STEPS = 255;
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

export function lookUp(table: i32, x: v128, y: v128): v128 {
  const u = inline.always(positionOf(x, SPANS + 16 * table));
  const v = inline.always(positionOf(y, SPANS + 16 * table + 8));
  const i = f32x4.floor(u);
  const j = f32x4.floor(v);
  const cells = i32x4.trunc_sat_f32x4_s(mad(j, all(<f32>(STEPS + 1)), i));
  const first = TABLES + SIZE * table;
  const a = first + 4 * i32x4.extract_lane(cells, 0),
    b = first + 4 * i32x4.extract_lane(cells, 1);
  const c = first + 4 * i32x4.extract_lane(cells, 2),
    d = first + 4 * i32x4.extract_lane(cells, 3);
  const low = inline.always(gather(a, b, c, d));
  const lowNext = inline.always(gather(a + 4, b + 4, c + 4, d + 4));
  const high = inline.always(gather(a + ACROSS, b + ACROSS, c + ACROSS, d + ACROSS));
  const highNext = inline.always(
    gather(a + ACROSS + 4, b + ACROSS + 4, c + ACROSS + 4, d + ACROSS + 4),
  );
  if (!i32x4.all_true(least(least(low, lowNext), least(high, highNext)))) {
    fillCell(table, i32x4.extract_lane(cells, 0));
    fillCell(table, i32x4.extract_lane(cells, 1));
    fillCell(table, i32x4.extract_lane(cells, 2));
    fillCell(table, i32x4.extract_lane(cells, 3));
    return lookUp(table, x, y);
  }
  const below = mad(sub(lowNext, low), sub(u, i), low);
  const above = mad(sub(highNext, high), sub(u, i), high);
  return add(mad(sub(above, below), sub(v, j), below), all(-1));
}
