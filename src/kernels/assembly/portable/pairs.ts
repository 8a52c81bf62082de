/**
 * Joint exceedances of pairs of cells in every window of a region, by level and by block of time.
 * A site's exceedances become bits, with a lane for each level, and every block begins a new word.
 * The counts of each kind of pair then go into a summed-area table of whole numbers, which is exact.
 *
 * A tally is a four of joint exceedances for each block, then one of trials for each.
 */
import { Censoring, Known, RESULT_CHI_EMPIRICAL, RESULT_SIZE } from '../../layout';
import { knownOf, UNKNOWN, wholeAt, writeResult } from './functions';
import {
  above,
  add,
  addInts,
  Address,
  all,
  allAt,
  allInts,
  asFloats,
  byteAt,
  floatAt,
  fourAt,
  intAt,
  Ints,
  intsAt,
  intsWhere,
  lane3,
  setInt,
  setInts,
  sharedBits,
  subInts,
} from './primitives';
import { censoringOf, excesses, fields, height, openScene, times, width } from './scene';

let blocks = 0;
let blockWords = 0;
let marks: Address = 0;

function openMarks(at: Address, blockCount: i32, words: i32): void {
  marks = at;
  blocks = blockCount;
  blockWords = words;
}

/** A site has a four of bits for each word, a four of exceedances for each block, and a word of the fields that it observed. */
function bitsOf(site: i32): Address {
  return marks + 4 * blocks * (5 * blockWords + 4) * site;
}

function singlesOf(site: i32): Address {
  return bitsOf(site) + 16 * blocks * blockWords;
}

function seenOf(site: i32): Address {
  return singlesOf(site) + 16 * blocks;
}

function markObserved(site: i32, places: Address, whole: Address): void {
  const seen = seenOf(site);
  const flags = censoringOf(site, Censoring.Flags);
  const complete = flags === 0 && censoringOf(site, Censoring.Observations) > 0;
  for (let word = 0; word < blocks * blockWords; word++)
    setInt(seen, word, complete ? intAt(whole, word) : 0);
  for (let t = 0; flags > 0 && t < fields; t++) {
    const place = intAt(places, t);
    setInt(seen, place >> 5, intAt(seen, place >> 5) | (byteAt(flags + t) << (place & 31)));
  }
}

/** An item is a site. `places` has each field's bit, `whole` the words with all of them set, and `least` the excess that each level needs. */
export function markExceedances(
  first: i32,
  end: i32,
  scene: Address,
  out: Address,
  blockCount: i32,
  words: i32,
  places: Address,
  whole: Address,
  least: Address,
): void {
  openScene(scene);
  openMarks(out, blockCount, words);
  for (let site = first; site < end; site++) {
    const bits = bitsOf(site);
    for (let word = 0; word < blocks * blockWords; word++) setInts(bits, 4 * word, allInts(0));
    const last = censoringOf(site, Censoring.End);
    for (let i = censoringOf(site, Censoring.First); i < last; i++) {
      const place = intAt(places, intAt(times, i));
      const bit = intsWhere(
        above(allAt(excesses, i), fourAt(least, 0)),
        allInts(1 << (place & 31)),
      );
      setInts(bits, 4 * (place >> 5), addInts(intsAt(bits, 4 * (place >> 5)), bit));
    }
    for (let block = 0; block < blocks; block++)
      setInts(singlesOf(site), 4 * block, sharedIn(bits, bits, block));
    markObserved(site, places, whole);
  }
}

function sharedIn(bits: Address, others: Address, block: i32): Ints {
  let count = allInts(0);
  for (let k = 4 * block * blockWords; k < 4 * (block + 1) * blockWords; k += 4)
    count = addInts(count, inline.always(sharedBits(intsAt(bits, k), intsAt(others, k))));
  return count;
}

/** The exceedances of `site` at which `other` is observed. */
function seenIn(site: i32, other: i32, block: i32): Ints {
  let count = allInts(0);
  const bits = bitsOf(site);
  const seen = seenOf(other);
  for (let word = block * blockWords; word < (block + 1) * blockWords; word++)
    count = addInts(
      count,
      inline.always(sharedBits(intsAt(bits, 4 * word), allInts(intAt(seen, word)))),
    );
  return count;
}

function isComplete(site: i32): bool {
  return censoringOf(site, Censoring.Observations) === fields;
}

/** Writes the tally at `before` with a pair added. */
function addPair(site: i32, other: i32, before: Address, out: Address): void {
  const complete = isComplete(site) && isComplete(other);
  const bits = bitsOf(site);
  const others = bitsOf(other);
  const singles = singlesOf(site);
  const otherSingles = singlesOf(other);
  for (let block = 0; block < blocks; block++) {
    const joint = inline.always(sharedIn(bits, others, block));
    let trials = addInts(intsAt(singles, 4 * block), intsAt(otherSingles, 4 * block));
    if (!complete) trials = addInts(seenIn(site, other, block), seenIn(other, site, block));
    setInts(out, 4 * block, addInts(intsAt(before, 4 * block), addInts(joint, joint)));
    setInts(out, 4 * (blocks + block), addInts(intsAt(before, 4 * (blocks + block)), trials));
  }
}

/** The same with a site's number of values, in place of both counts. */
function addValues(site: i32, before: Address, out: Address): void {
  for (let block = 0; block < blocks; block++) {
    let count = intsAt(before, 4 * block);
    for (let word = block * blockWords; word < (block + 1) * blockWords; word++)
      count = addInts(count, sharedBits(allInts(intAt(seenOf(site), word)), allInts(-1)));
    setInts(out, 4 * block, count);
    setInts(out, 4 * (blocks + block), count);
  }
}

/** The tally of all the pairs whose rectangles have their south-west corners west of x and south of y. */
function cornerOf(tables: Address, kind: i32, x: i32, y: i32): Address {
  return tables + 32 * blocks * ((kind * (height + 1) + y) * (width + 1) + x);
}

function clearTally(at: Address): void {
  for (let k = 0; k < 8 * blocks; k += 4) setInts(at, k, allInts(0));
}

/** An item is a row of one kind's table. `lags` has each kind's dx and dy, and the kind at no lag counts values. */
export function tallyAlongRows(
  first: i32,
  end: i32,
  scene: Address,
  marked: Address,
  blockCount: i32,
  words: i32,
  lags: Address,
  tables: Address,
): void {
  openScene(scene);
  openMarks(marked, blockCount, words);
  for (let item = first; item < end; item++) {
    const kind = item / height;
    const y = item % height;
    const dx = intAt(lags, 2 * kind);
    const dy = intAt(lags, 2 * kind + 1);
    if (y + dy >= height) continue;
    clearTally(cornerOf(tables, kind, 0, y + 1));
    for (let x = 0; x + abs(dx) < width; x++) {
      const site = y * width + x + max(0, -dx);
      const before = cornerOf(tables, kind, x, y + 1);
      if (dx === 0 && dy === 0) addValues(site, before, before + 32 * blocks);
      else addPair(site, site + dy * width + dx, before, before + 32 * blocks);
    }
  }
}

/** An item is a column of one kind's table. */
export function tallyDownColumns(
  first: i32,
  end: i32,
  scene: Address,
  blockCount: i32,
  lags: Address,
  tables: Address,
): void {
  openScene(scene);
  openMarks(0, blockCount, 0);
  for (let item = first; item < end; item++) {
    const kind = item / (width + 1);
    const x = item % (width + 1);
    if (x + abs(intAt(lags, 2 * kind)) > width) continue;
    clearTally(cornerOf(tables, kind, x, 0));
    for (let y = 1; y + intAt(lags, 2 * kind + 1) < height; y++) {
      const below = cornerOf(tables, kind, x, y);
      const here = cornerOf(tables, kind, x, y + 1);
      for (let k = 0; k < 8 * blocks; k += 4)
        setInts(here, k, addInts(intsAt(here, k), intsAt(below, k)));
    }
  }
}

function readTally(known: Address, lags: Address, tables: Address, kind: i32, out: Address): void {
  const x = wholeAt(known, Known.X);
  const y = wholeAt(known, Known.Y);
  const across = wholeAt(known, Known.Width) - abs(intAt(lags, 2 * kind));
  const up = wholeAt(known, Known.Height) - intAt(lags, 2 * kind + 1);
  if (across <= 0 || up <= 0) {
    clearTally(out);
    return;
  }
  const southWest = cornerOf(tables, kind, x, y);
  const northWest = cornerOf(tables, kind, x, y + up);
  const east = 8 * blocks * across;
  for (let k = 0; k < 8 * blocks; k += 4) {
    const north = subInts(intsAt(northWest, east + k), intsAt(northWest, k));
    setInts(out, k, subInts(north, subInts(intsAt(southWest, east + k), intsAt(southWest, k))));
  }
}

/** χ̂ at the reported level for one kind, with `room` for its tally. */
function countedChi(known: Address, lags: Address, tables: Address, kind: i32, room: Address): f32 {
  if (kind < 0) return UNKNOWN;
  readTally(known, lags, tables, kind, room);
  let joint = all(0);
  let trials = joint;
  for (let block = 0; block < blocks; block++) {
    joint = add(joint, asFloats(intsAt(room, 4 * block)));
    trials = add(trials, asFloats(intsAt(room, 4 * (blocks + block))));
  }
  return lane3(trials) > 0 ? lane3(joint) / lane3(trials) : UNKNOWN;
}

/** `nearer` is the first of an axis's three places in `Known`. */
function chiAlong(known: Address, lags: Address, tables: Address, nearer: i32, room: Address): f32 {
  const near = countedChi(known, lags, tables, wholeAt(known, nearer), room);
  const share = floatAt(known, nearer + 2);
  if (share === 0 || near < 0) return near;
  const far = countedChi(known, lags, tables, wholeAt(known, nearer + 1), room);
  return far < 0 ? far : min(near + share * (far - near), 1.0);
}

/** An item is a window. It gets the tallies of the first `kinds`, and its empirical χ among its results. */
export function readTallies(
  first: i32,
  end: i32,
  windows: Address,
  scene: Address,
  blockCount: i32,
  lags: Address,
  tables: Address,
  kinds: i32,
  out: Address,
  results: Address,
): void {
  openScene(scene);
  openMarks(0, blockCount, 0);
  for (let item = first; item < end; item++) {
    const known = knownOf(windows, item);
    const tallies = out + 32 * blocks * kinds * item;
    const east = chiAlong(known, lags, tables, Known.EastNearer, tallies);
    const north = chiAlong(known, lags, tables, Known.NorthNearer, tallies);
    writeResult(
      results,
      RESULT_SIZE * item + RESULT_CHI_EMPIRICAL,
      min(east, north) < 0 ? UNKNOWN : (east + north) * 0.5,
    );
    for (let kind = 0; kind < kinds; kind++)
      readTally(known, lags, tables, kind, tallies + 32 * blocks * kind);
  }
}
