/**
 * The fixed part of ψ: sums over pairs and triples of cells on a line, around each exceedance.
 * docs/method.md defines the terms. The four lanes are east, north, north-east and north-west, and
 * masks take the place of branches, which the data would make random.
 */
import {
  CHANNELS,
  DIRECTION_SIZE,
  MAX_DIFFERENCE,
  MAX_EXCESS,
  PAIR_LAGS,
  PAIR_SIZE,
  Site,
  SITE_SIZE,
  Term,
  TRIPLE_LAGS,
  TRIPLE_OBSERVED,
  TRIPLE_SIZE,
  TRIPLES_START,
} from './layout';
import { add, all, gather, least, log, mad, mul, scatter, sub } from './simd';
import {
  endOf,
  firstField,
  firstOf,
  hasGaps,
  isUsable,
  observationsAt,
  offsetOf,
  repeatsAt,
  seriesOf,
  siteAt,
  totalsOf,
} from './stretch';

const LAGS = memory.data<u8>([1, 2, 3, 4, 6, 8, 11]);
const STEP: usize = 4 * DIRECTION_SIZE;

function book(group: usize, term: i32, sums: v128): void {
  const at = group + 4 * term;
  scatter(at, STEP, add(sums, gather(at, at + STEP, at + 2 * STEP, at + 3 * STEP)));
}

/** The count and summed w of the exceedances of `other` at which `site` is observed, in the first two lanes. */
function seenBy(site: i32, other: i32): v128 {
  if (!hasGaps(site)) return v128.load64_zero(totalsOf(other));
  let count: f32 = 0;
  let weight: f32 = 0;
  for (let i = firstOf(other); i < endOf(other); i++) {
    const t = offsetOf(i);
    const n = load<f32>(repeatsAt(t)) * <f32>(load<f32>(seriesOf(site) + t) >= 0);
    count += n;
    weight += n * min(load<f32>(seriesOf(other) + t), MAX_EXCESS);
  }
  return f32x4(count, weight, 0, 0);
}

function addPairs(x: i32, y: i32, lag: i32, epsilon: f32, group: usize): void {
  const site = siteAt(x, y);
  const east = siteAt(x + lag, y);
  const north = siteAt(x, y + lag);
  const northEast = siteAt(x + lag, y + lag);
  const northWest = siteAt(x - lag, y + lag);
  const own = seriesOf(site);
  const a = seriesOf(east);
  const b = seriesOf(north);
  const c = seriesOf(northEast);
  const e = seriesOf(northWest);
  let joint = all(0),
    logs = joint,
    squaredLogs = joint,
    weightedLogs = joint,
    total = joint,
    squares = joint;
  let weights = joint,
    weighted = joint,
    seen = joint,
    seenWeights = joint;
  for (let i = firstOf(site), end = endOf(site); i < end; i++) {
    const t = offsetOf(i);
    const v = v128.load32_splat(own + t);
    const u = inline.always(gather(a + t, b + t, c + t, e + t));
    const repeats = v128.load32_splat(repeatsAt(t));
    const capped = least(v, all(MAX_EXCESS));
    const observed = v128.and(repeats, f32x4.ge(u, all(0)));
    seen = add(seen, observed);
    seenWeights = mad(observed, capped, seenWeights);
    const n = v128.and(repeats, f32x4.gt(u, all(0)));
    const w = mul(mul(n, all(0.5)), add(capped, least(u, all(MAX_EXCESS))));
    const d = least(f32x4.abs(sub(u, v)), all(MAX_DIFFERENCE));
    const l = inline.always(log(add(d, all(epsilon))));
    joint = add(joint, n);
    logs = mad(n, l, logs);
    squaredLogs = mad(mul(n, l), l, squaredLogs);
    weightedLogs = mad(w, l, weightedLogs);
    total = mad(n, d, total);
    squares = mad(mul(n, d), d, squares);
    weights = add(weights, w);
    weighted = mad(w, d, weighted);
  }
  book(group, Term.Joint, joint);
  book(group, Term.L, logs);
  book(group, Term.L2, squaredLogs);
  book(group, Term.WL, weightedLogs);
  book(group, Term.D, total);
  book(group, Term.D2, squares);
  book(group, Term.W, weights);
  book(group, Term.WD, weighted);

  // The lone exceedances are those of either cell, less the joint ones.
  const straight = v128.shuffle<f32>(seenBy(site, east), seenBy(site, north), 0, 4, 1, 5);
  const slanted = v128.shuffle<f32>(seenBy(site, northEast), seenBy(site, northWest), 0, 4, 1, 5);
  const alone = mad(joint, all(-2), add(seen, v128.shuffle<f32>(straight, slanted, 0, 1, 4, 5)));
  const aloneW = mad(
    weights,
    all(-2),
    add(seenWeights, v128.shuffle<f32>(straight, slanted, 2, 3, 6, 7)),
  );
  book(group, Term.Alone, alone);
  book(group, Term.AloneW, v128.and(aloneW, f32x4.gt(alone, all(0))));
}

function addTriples(x: i32, y: i32, lag: i32, epsilon: f32, group: usize): void {
  const site = siteAt(x, y);
  const own = seriesOf(site);
  const east = seriesOf(siteAt(x + lag, y)),
    west = seriesOf(siteAt(x - lag, y));
  const north = seriesOf(siteAt(x, y + lag)),
    south = seriesOf(siteAt(x, y - lag));
  const northEast = seriesOf(siteAt(x + lag, y + lag)),
    southWest = seriesOf(siteAt(x - lag, y - lag));
  const northWest = seriesOf(siteAt(x - lag, y + lag)),
    southEast = seriesOf(siteAt(x + lag, y - lag));
  let joint = all(0),
    logs = joint,
    squaredLogs = joint,
    weightedLogs = joint,
    total = joint,
    squares = joint,
    observed = joint;
  for (let i = firstOf(site), end = endOf(site); i < end; i++) {
    const t = offsetOf(i);
    const v = v128.load32_splat(own + t);
    const ahead = inline.always(gather(east + t, north + t, northEast + t, northWest + t));
    const behind = inline.always(gather(west + t, south + t, southWest + t, southEast + t));
    const repeats = v128.load32_splat(repeatsAt(t));
    const lower = least(ahead, behind);
    observed = add(observed, v128.and(repeats, f32x4.ge(lower, all(0))));
    const n = v128.and(repeats, f32x4.gt(lower, all(0)));
    const d = least(f32x4.abs(add(sub(ahead, v), sub(behind, v))), all(MAX_DIFFERENCE));
    const l = inline.always(log(add(d, all(epsilon))));
    joint = add(joint, n);
    logs = mad(n, l, logs);
    squaredLogs = mad(mul(n, l), l, squaredLogs);
    weightedLogs = mad(mul(n, l), least(v, all(MAX_EXCESS)), weightedLogs);
    total = mad(n, d, total);
    squares = mad(mul(n, d), d, squares);
  }
  book(group, Term.Joint, joint);
  book(group, Term.L, logs);
  book(group, Term.L2, squaredLogs);
  book(group, Term.WL, weightedLogs);
  book(group, Term.D, total);
  book(group, Term.D2, squares);
  book(group, TRIPLE_OBSERVED, observed);
}

function addAnchor(x: i32, y: i32, epsilon: f32, sums: usize): void {
  const site = siteAt(x, y);
  if (!isUsable(site)) return;
  if (firstField === 0) {
    store<f32>(sums + 4 * Site.Usable, 1);
    store<f32>(sums + 4 * Site.Observations, <f32>observationsAt(site));
  }
  const totals = sums + 4 * Site.Exceedances;
  v128.store64_lane(totals, add(v128.load64_zero(totals), v128.load64_zero(totalsOf(site))), 0);
  for (let k = 0; k < PAIR_LAGS; k++) {
    const lag = <i32>load<u8>(LAGS + k);
    addPairs(x, y, lag, epsilon, sums + 4 * (SITE_SIZE + k * PAIR_SIZE));
    if (k < TRIPLE_LAGS)
      addTriples(x, y, lag, epsilon, sums + 4 * (TRIPLES_START + k * TRIPLE_SIZE));
  }
}

/** Adds this stretch to the sums of `count` anchors, from (x, y) eastward. */
export function addStencilRow(x: i32, y: i32, count: i32, epsilon: f32, sums: usize): void {
  for (let i = 0; i < count; i++) addAnchor(x + i, y, epsilon, sums + 4 * CHANNELS * i);
}
