/**
 * The two passes of a least-squares fit to each of some sites, for data/prepare/cycles.ts. Values are single
 * precision, by time and then site, and NaN where missing. All else is double, with an even number of sites.
 * Terms are by term and then time, and moments and coefficients by term and then site.
 */

/** Two sites' values less their origins. */
function pairAt(values: usize, origins: v128): v128 {
  return f64x2.sub(f64x2.promote_low_f32x4(v128.load64_zero(values)), origins);
}

function observed(x: v128): v128 {
  return v128.and(x, f64x2.eq(x, x));
}

function times(term: usize, x: v128): v128 {
  return f64x2.mul(v128.load64_splat(term), x);
}

/** Adds each term times each value to `moments`, and takes the number of observed values from `counts`. Fields come in fours. */
export function sumMoments(
  values: usize,
  sites: i32,
  fields: i32,
  origins: usize,
  terms: usize,
  termCount: i32,
  moments: usize,
  counts: usize,
): void {
  const across: usize = 4 * sites;
  const padded: usize = 8 * ((sites + 1) & ~1);
  for (let t = 0; t < fields; t += 4) {
    for (let k: usize = 0; k < padded; k += 16) {
      const origin = v128.load(origins + k);
      const at = values + across * t + (k >> 1);
      let a = pairAt(at, origin),
        b = pairAt(at + across, origin),
        c = pairAt(at + 2 * across, origin),
        d = pairAt(at + 3 * across, origin);
      const seen = i64x2.add(
        i64x2.add(f64x2.eq(a, a), f64x2.eq(b, b)),
        i64x2.add(f64x2.eq(c, c), f64x2.eq(d, d)),
      );
      v128.store(counts + k, i64x2.add(v128.load(counts + k), seen));
      a = observed(a);
      b = observed(b);
      c = observed(c);
      d = observed(d);
      for (
        let j = 0, term = terms + 8 * t, out = moments + k;
        j < termCount;
        j++, term += 8 * fields, out += padded
      ) {
        const sum = f64x2.add(
          f64x2.add(times(term, a), times(term + 8, b)),
          f64x2.add(times(term + 16, c), times(term + 24, d)),
        );
        v128.store(out, f64x2.add(v128.load(out), sum));
      }
    }
  }
}

function put(at: usize, x: v128, both: bool): void {
  if (both) v128.store64_lane(at, f32x4.demote_f64x2_zero(x), 0);
  else v128.store32_lane(at, f32x4.demote_f64x2_zero(x), 0);
}

/** In place. */
export function subtractTerms(
  values: usize,
  sites: i32,
  fields: i32,
  origins: usize,
  terms: usize,
  termCount: i32,
  coefficients: usize,
): void {
  const across: usize = 4 * sites;
  const padded: usize = 8 * ((sites + 1) & ~1);
  for (let t = 0; t < fields; t += 4) {
    for (let k: usize = 0; k < padded; k += 16) {
      const origin = v128.load(origins + k);
      const at = values + across * t + (k >> 1);
      let a = pairAt(at, origin),
        b = pairAt(at + across, origin),
        c = pairAt(at + 2 * across, origin),
        d = pairAt(at + 3 * across, origin);
      for (
        let j = 0, term = terms + 8 * t, from = coefficients + k;
        j < termCount;
        j++, term += 8 * fields, from += padded
      ) {
        const coefficient = v128.load(from);
        a = f64x2.sub(a, times(term, coefficient));
        b = f64x2.sub(b, times(term + 8, coefficient));
        c = f64x2.sub(c, times(term + 16, coefficient));
        d = f64x2.sub(d, times(term + 24, coefficient));
      }
      const both = (k >> 1) + 4 < across;
      inline.always(put(at, a, both));
      inline.always(put(at + across, b, both));
      inline.always(put(at + 2 * across, c, both));
      inline.always(put(at + 3 * across, d, both));
    }
  }
}
