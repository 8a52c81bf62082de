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
  MAX_CHUNK,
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
import { add, all, distance, gather, least, log, mad, mul, scatter, sub } from './simd';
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
} from './chunk';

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

/**
 * A record for each of the anchor's exceedances. The work goes in several short passes over them,
 * since one long one would need more registers than there are.
 */
const RECORD: usize = 128;
const V = 0,
  REPEATS = 16,
  AHEAD = 32,
  BEHIND = 48,
  D = 64,
  COUNT = 80,
  WEIGHT = 96,
  OFFSET = 112;
const RECORDS = memory.data(128 * MAX_CHUNK, 64);
let recordsEnd: usize = 0;

function openRecords(site: i32): void {
  let at = RECORDS;
  for (let i = firstOf(site), end = endOf(site); i < end; i++, at += RECORD) {
    const t = offsetOf(i);
    v128.store(at, v128.load32_splat(seriesOf(site) + t), V);
    v128.store(at, v128.load32_splat(repeatsAt(t)), REPEATS);
    store<usize>(at, t, OFFSET);
  }
  recordsEnd = at;
}

/** A negative `lag` looks behind. */
function gatherNeighbours(x: i32, y: i32, lag: i32, field: usize): void {
  const a = seriesOf(siteAt(x + lag, y)),
    b = seriesOf(siteAt(x, y + lag));
  const c = seriesOf(siteAt(x + lag, y + lag)),
    d = seriesOf(siteAt(x - lag, y + lag));
  for (let at = RECORDS, end = recordsEnd; at < end; at += RECORD) {
    const t = load<usize>(at, OFFSET);
    v128.store(at + field, inline.always(gather(a + t, b + t, c + t, d + t)));
  }
}

/** The terms that pairs and triples share, from each record's d, count and weight. */
function bookShared(epsilon: f32, group: usize): void {
  let logs = all(0),
    squaredLogs = logs,
    weightedLogs = logs,
    total = logs,
    squares = logs;
  for (let at = RECORDS, end = recordsEnd; at < end; at += RECORD) {
    const d = v128.load(at, D);
    const n = v128.load(at, COUNT);
    const l = inline.always(log(add(d, all(epsilon))));
    logs = mad(n, l, logs);
    squaredLogs = mad(mul(n, l), l, squaredLogs);
    weightedLogs = mad(v128.load(at, WEIGHT), l, weightedLogs);
    total = mad(n, d, total);
    squares = mad(mul(n, d), d, squares);
  }
  book(group, Term.L, logs);
  book(group, Term.L2, squaredLogs);
  book(group, Term.WL, weightedLogs);
  book(group, Term.D, total);
  book(group, Term.D2, squares);
}

function addPairs(x: i32, y: i32, lag: i32, group: usize): void {
  let joint = all(0),
    weights = joint,
    weighted = joint,
    seen = joint,
    seenWeights = joint;
  for (let at = RECORDS, end = recordsEnd; at < end; at += RECORD) {
    const v = v128.load(at, V),
      u = v128.load(at, AHEAD),
      repeats = v128.load(at, REPEATS);
    const capped = least(v, all(MAX_EXCESS));
    const observed = v128.and(repeats, f32x4.ge(u, all(0)));
    const n = v128.and(repeats, f32x4.gt(u, all(0)));
    const w = mul(mul(n, all(0.5)), add(capped, least(u, all(MAX_EXCESS))));
    const d = least(distance(u, v), all(MAX_DIFFERENCE));
    seen = add(seen, observed);
    seenWeights = mad(observed, capped, seenWeights);
    joint = add(joint, n);
    weights = add(weights, w);
    weighted = mad(w, d, weighted);
    v128.store(at, d, D);
    v128.store(at, n, COUNT);
    v128.store(at, w, WEIGHT);
  }
  book(group, Term.Joint, joint);
  book(group, Term.W, weights);
  book(group, Term.WD, weighted);

  const site = siteAt(x, y);
  const east = siteAt(x + lag, y),
    north = siteAt(x, y + lag);
  const northEast = siteAt(x + lag, y + lag),
    northWest = siteAt(x - lag, y + lag);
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

function addTriples(group: usize): void {
  let joint = all(0),
    observed = joint;
  for (let at = RECORDS, end = recordsEnd; at < end; at += RECORD) {
    const v = v128.load(at, V),
      ahead = v128.load(at, AHEAD),
      behind = v128.load(at, BEHIND);
    const repeats = v128.load(at, REPEATS);
    const lower = least(ahead, behind);
    const n = v128.and(repeats, f32x4.gt(lower, all(0)));
    observed = add(observed, v128.and(repeats, f32x4.ge(lower, all(0))));
    joint = add(joint, n);
    v128.store(at, least(distance(sub(ahead, v), sub(v, behind)), all(MAX_DIFFERENCE)), D);
    v128.store(at, n, COUNT);
    v128.store(at, mul(n, least(v, all(MAX_EXCESS))), WEIGHT);
  }
  book(group, Term.Joint, joint);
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
  openRecords(site);
  for (let k = 0; k < PAIR_LAGS; k++) {
    const lag = <i32>load<u8>(LAGS + k);
    const pairs = sums + 4 * (SITE_SIZE + k * PAIR_SIZE);
    gatherNeighbours(x, y, lag, AHEAD);
    addPairs(x, y, lag, pairs);
    bookShared(epsilon, pairs);
    if (k >= TRIPLE_LAGS) continue;
    const triples = sums + 4 * (TRIPLES_START + k * TRIPLE_SIZE);
    gatherNeighbours(x, y, -lag, BEHIND);
    addTriples(triples);
    bookShared(epsilon, triples);
  }
}

/** Adds this chunk to the sums of `count` anchors, from (x, y) eastward. */
export function addStencilRow(x: i32, y: i32, count: i32, epsilon: f32, sums: usize): void {
  for (let i = 0; i < count; i++) addAnchor(x + i, y, epsilon, sums + 4 * CHANNELS * i);
}
