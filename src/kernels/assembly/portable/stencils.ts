/**
 * The fixed part of ψ: sums over pairs and triples of cells on a line, around each exceedance.
 * docs/method.md defines the terms. The four lanes are east, north, north-east and north-west, and
 * masks take the place of branches, which the data would make random.
 */
import {
  Censoring,
  CHANNELS,
  CHUNK_FIELDS,
  DIRECTION_SIZE,
  PAIR_LAG_COUNT,
  Site,
  Term,
  TRIPLE_LAG_COUNT,
  TRIPLE_OBSERVED,
  TRIPLE_SIZE,
  TRIPLES_START,
} from '../../layout';
import {
  above,
  add,
  Address,
  all,
  allAt,
  atLeast,
  distance,
  floatAt,
  four,
  Four,
  gather,
  intAt,
  lane0,
  lane1,
  least,
  log,
  mad,
  mul,
  ON_GPU,
  Own,
  ownFour,
  scatter,
  setFloat,
  setOwnFour,
  sub,
  where,
} from './primitives';
import {
  censoringOf,
  excesses,
  Head,
  headOf,
  MAX_DIFFERENCE,
  MAX_EXCESS,
  openChunk,
  repeats,
  seriesOf,
  siteAt,
  times,
} from './scene';

/**
 * A processor takes the exceedances in several short passes, since one long one would need more
 * registers than it has. A GPU has the registers, and little memory for each thread.
 */
const BATCH = ON_GPU ? 1 : CHUNK_FIELDS;
const AHEAD = memory.data(16 * BATCH, 16);
const BEHIND = memory.data(16 * BATCH, 16);
const D = memory.data(16 * BATCH, 16);
const COUNT = memory.data(16 * BATCH, 16);
const WEIGHT = memory.data(16 * BATCH, 16);

/** A four for each term. */
const PAIRS = memory.data(16 * Term.Size, 16);
const TRIPLES = memory.data(16 * TRIPLE_SIZE, 16);

function addTo(totals: Own, term: i32, x: Four): void {
  setOwnFour(totals, 4 * term, add(ownFour(totals, 4 * term), x));
}

function book(totals: Own, terms: i32, group: Address): void {
  const step = 4 * DIRECTION_SIZE;
  for (let term = 0; term < terms; term++) {
    const at = group + 4 * term;
    const before = gather(at, at + step, at + 2 * step, at + 3 * step);
    scatter(at, step, add(before, ownFour(totals, 4 * term)));
  }
}

/** A negative `lag` looks behind. */
function gatherNeighbours(x: i32, y: i32, lag: i32, from: i32, length: i32, out: Own): void {
  const a = seriesOf(siteAt(x + lag, y));
  const b = seriesOf(siteAt(x, y + lag));
  const c = seriesOf(siteAt(x + lag, y + lag));
  const d = seriesOf(siteAt(x - lag, y + lag));
  const when = times + 4 * from;
  for (let i = 0; i < length; i++) {
    const t = 4 * intAt(when, i);
    setOwnFour(out, 4 * i, inline.always(gather(a + t, b + t, c + t, d + t)));
  }
}

/** The terms that pairs and triples share, from each exceedance's d, count and weight. */
function addShared(length: i32, epsilon: f32, totals: Own): void {
  let logs = all(0);
  let squaredLogs = logs;
  let weightedLogs = logs;
  let sum = logs;
  let squares = logs;
  for (let k = 0; k < 4 * length; k += 4) {
    const d = ownFour(D, k);
    const n = ownFour(COUNT, k);
    const l = inline.always(log(add(d, all(epsilon))));
    logs = mad(n, l, logs);
    squaredLogs = mad(mul(n, l), l, squaredLogs);
    weightedLogs = mad(ownFour(WEIGHT, k), l, weightedLogs);
    sum = mad(n, d, sum);
    squares = mad(mul(n, d), d, squares);
  }
  addTo(totals, Term.L, logs);
  addTo(totals, Term.L2, squaredLogs);
  addTo(totals, Term.WL, weightedLogs);
  addTo(totals, Term.D, sum);
  addTo(totals, Term.D2, squares);
}

/** For now the lone exceedances are all of the anchor's whose partner is observed. */
function addPairs(from: i32, length: i32): void {
  let joint = all(0);
  let weights = joint;
  let weighted = joint;
  let seen = joint;
  let seenWeights = joint;
  const when = times + 4 * from;
  const sizes = excesses + 4 * from;
  const counts = repeats;
  for (let i = 0; i < length; i++) {
    const v = allAt(sizes, i);
    const u = ownFour(AHEAD, 4 * i);
    const often = allAt(counts, intAt(when, i));
    const capped = least(v, all(MAX_EXCESS));
    const observed = where(atLeast(u, all(0)), often);
    const n = where(above(u, all(0)), often);
    const w = mul(mul(n, all(0.5)), add(capped, least(u, all(MAX_EXCESS))));
    const d = least(distance(u, v), all(MAX_DIFFERENCE));
    seen = add(seen, observed);
    seenWeights = mad(observed, capped, seenWeights);
    joint = add(joint, n);
    weights = add(weights, w);
    weighted = mad(w, d, weighted);
    setOwnFour(D, 4 * i, d);
    setOwnFour(COUNT, 4 * i, n);
    setOwnFour(WEIGHT, 4 * i, w);
  }
  addTo(PAIRS, Term.Joint, joint);
  addTo(PAIRS, Term.W, weights);
  addTo(PAIRS, Term.WD, weighted);
  addTo(PAIRS, Term.Alone, seen);
  addTo(PAIRS, Term.AloneW, seenWeights);
}

function addTriples(from: i32, length: i32): void {
  let joint = all(0);
  let observed = joint;
  const when = times + 4 * from;
  const sizes = excesses + 4 * from;
  const counts = repeats;
  for (let i = 0; i < length; i++) {
    const v = allAt(sizes, i);
    const ahead = ownFour(AHEAD, 4 * i);
    const behind = ownFour(BEHIND, 4 * i);
    const often = allAt(counts, intAt(when, i));
    const lower = least(ahead, behind);
    const n = where(above(lower, all(0)), often);
    observed = add(observed, where(atLeast(lower, all(0)), often));
    joint = add(joint, n);
    setOwnFour(D, 4 * i, least(distance(sub(ahead, v), sub(v, behind)), all(MAX_DIFFERENCE)));
    setOwnFour(COUNT, 4 * i, n);
    setOwnFour(WEIGHT, 4 * i, mul(n, least(v, all(MAX_EXCESS))));
  }
  addTo(TRIPLES, Term.Joint, joint);
  addTo(TRIPLES, TRIPLE_OBSERVED, observed);
}

/** The count and summed w of the exceedances of `other` at which `site` is observed, in the first two lanes. */
function seenBy(site: i32, other: i32): Four {
  const head = headOf(other);
  if (censoringOf(site, Censoring.Flags) === 0)
    return four(floatAt(head, Head.Count), floatAt(head, Head.Weight), 0, 0);
  let count: f32 = 0;
  let weight: f32 = 0;
  const series = seriesOf(site);
  const end = intAt(head, Head.End);
  for (let i = intAt(head, Head.First); i < end; i++) {
    const t = intAt(times, i);
    const n = floatAt(repeats, t) * <f32>(floatAt(series, t) >= 0);
    count += n;
    weight += n * min(floatAt(excesses, i), MAX_EXCESS);
  }
  return four(count, weight, 0, 0);
}

/** The lone exceedances are those of either cell, less the joint ones. */
function settleLone(x: i32, y: i32, lag: i32): void {
  const site = siteAt(x, y);
  const a = seenBy(site, siteAt(x + lag, y));
  const b = seenBy(site, siteAt(x, y + lag));
  const c = seenBy(site, siteAt(x + lag, y + lag));
  const d = seenBy(site, siteAt(x - lag, y + lag));
  addTo(PAIRS, Term.Alone, four(lane0(a), lane0(b), lane0(c), lane0(d)));
  addTo(PAIRS, Term.AloneW, four(lane1(a), lane1(b), lane1(c), lane1(d)));
  addTo(PAIRS, Term.Alone, mul(ownFour(PAIRS, 4 * Term.Joint), all(-2)));
  const weights = mad(ownFour(PAIRS, 4 * Term.W), all(-2), ownFour(PAIRS, 4 * Term.AloneW));
  setOwnFour(PAIRS, 4 * Term.AloneW, where(above(ownFour(PAIRS, 4 * Term.Alone), all(0)), weights));
}

function addSite(site: i32, sums: Address): void {
  const head = headOf(site);
  setFloat(sums, Site.Usable, 1);
  setFloat(sums, Site.Observations, <f32>censoringOf(site, Censoring.Observations));
  setFloat(sums, Site.Exceedances, floatAt(sums, Site.Exceedances) + floatAt(head, Head.Count));
  setFloat(sums, Site.W, floatAt(sums, Site.W) + floatAt(head, Head.Weight));
}

function addLag(x: i32, y: i32, index: i32, lag: i32, epsilon: f32, sums: Address): void {
  const head = headOf(siteAt(x, y));
  const end = intAt(head, Head.End);
  for (let term = 0; term < Term.Size; term++) setOwnFour(PAIRS, 4 * term, all(0));
  for (let term = 0; term < TRIPLE_SIZE; term++) setOwnFour(TRIPLES, 4 * term, all(0));
  for (let from = intAt(head, Head.First); from < end; from += BATCH) {
    const length = min(end - from, BATCH);
    gatherNeighbours(x, y, lag, from, length, AHEAD);
    addPairs(from, length);
    addShared(length, epsilon, PAIRS);
    if (index >= TRIPLE_LAG_COUNT) continue;
    gatherNeighbours(x, y, -lag, from, length, BEHIND);
    addTriples(from, length);
    addShared(length, epsilon, TRIPLES);
  }
  settleLone(x, y, lag);
  book(PAIRS, Term.Size, sums + 4 * (Site.Size + index * Term.Size));
  if (index < TRIPLE_LAG_COUNT)
    book(TRIPLES, TRIPLE_SIZE, sums + 4 * (TRIPLES_START + index * TRIPLE_SIZE));
}

/** Adds a chunk to the sums of anchors in rows of `across`, from (west, south). An item is one lag of one anchor. */
export function addStencils(
  first: i32,
  end: i32,
  scene: Address,
  chunk: Address,
  firstField: i32,
  west: i32,
  south: i32,
  across: i32,
  epsilon: f32,
  sums: Address,
  lags: Address,
): void {
  openChunk(scene, chunk, firstField);
  for (let item = first; item < end; item++) {
    const anchor = item / PAIR_LAG_COUNT;
    const index = item % PAIR_LAG_COUNT;
    const x = west + (anchor % across);
    const y = south + anchor / across;
    if (censoringOf(siteAt(x, y), Censoring.Observations) === 0) continue;
    if (index === 0) addSite(siteAt(x, y), sums + 4 * CHANNELS * anchor);
    addLag(x, y, index, intAt(lags, index), epsilon, sums + 4 * CHANNELS * anchor);
  }
}
