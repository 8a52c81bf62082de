/** Passes over a site's whole record, for counts/traits.ts and counts/persistence.ts. */
import { all, exp, mad, sub } from './portable/primitives';

/**
 * How many pairs of excesses have the same rank. Ranks are multiples of ½, and twice the largest is `top`,
 * so no sort is needed. `seen` has a zero for each, and is left so. The excesses are overwritten.
 */
export function equalPairs(excesses: usize, length: i32, top: f32, seen: usize): f64 {
  const end = excesses + 4 * length;
  for (let at = excesses; at < end; at += 16)
    v128.store(
      at,
      i32x4.trunc_sat_f32x4_s(
        mad(all(top), inline.always(exp(sub(all(0), v128.load(at)))), all(0.5)),
      ),
    );
  let equal: i64 = 0;
  for (let at = excesses; at < end; at += 4) {
    const place = seen + 4 * load<i32>(at);
    equal += load<i32>(place);
    store<i32>(place, load<i32>(place) + 1);
  }
  for (let at = excesses; at < end; at += 4) store<i32>(seen + 4 * load<i32>(at), 0);
  return <f64>equal;
}

/** Writes, as doubles, how many pairs of the ascending times are at most 1, 2, 4 and so on apart. `through` has room for `span` times, which the longest lag must not pass. */
export function pairsWithin(
  times: usize,
  length: i32,
  bins: i32,
  through: usize,
  span: i32,
  out: usize,
): void {
  memory.fill(through, 0, 4 * span);
  const end = times + 4 * length;
  for (let at = times; at < end; at += 4) store<i32>(through + 4 * load<i32>(at), 1);
  const none = i32x4.splat(0);
  for (let at = through, before = none; at < through + 4 * span; at += 16) {
    let sums = v128.load(at);
    sums = i32x4.add(sums, v128.shuffle<i32>(none, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, v128.shuffle<i32>(none, sums, 2, 3, 4, 5));
    v128.store(at, i32x4.add(sums, before));
    before = i32x4.add(before, v128.shuffle<i32>(sums, sums, 3, 3, 3, 3));
  }
  for (let bin = 0; bin < bins; bin++) {
    let pairs: i64 = 0;
    for (let at = times, ahead = through + (4 << bin); at < end; at += 4)
      pairs += load<u32>(ahead + 4 * load<i32>(at));
    store<f64>(out + 8 * bin, <f64>(pairs - (<i64>length * (length + 1)) / 2));
  }
}
