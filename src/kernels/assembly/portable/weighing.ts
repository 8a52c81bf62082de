/**
 * Empirical χ (Coles, Heffernan and Tawn 1999) from tallies, with its sampling noise. That comes from
 * blocks of time, so persistence counts only as far as it affects χ.
 *
 * Ranks fix the number of exceedances. So a block moves χ̂ by its joint exceedances less χ/η times all
 * its exceedances, with η the coefficient of tail dependence. That is the influence function of the
 * empirical copula (Segers 2012) on the diagonal.
 */
import {
  COUNT_CHI,
  COUNT_NOISE,
  COUNT_VARIANCE,
  COUNT_WEIGHT,
  Counting,
  Known,
} from '../../layout';
import { blocks, countsOf, depth, kindIn, kinds, levels, openCounting } from './counting';
import { clamped, knownOf, logOf, total } from './functions';
import {
  above,
  addInts,
  Address,
  all,
  allInts,
  asFloats,
  div,
  exp,
  floatAt,
  four,
  Four,
  fourAt,
  intAt,
  intsAt,
  least,
  log,
  mad,
  most,
  mul,
  root,
  setFour,
  sub,
  where,
} from './primitives';

/** The counts of one window share their events, so each is worth about this many times less than its variance says. */
const DESIGN_EFFECT: f32 = 5;

/** No count is taken to be more exact than this. */
const FINEST: f32 = 0.002;

function sumOver(tally: Address): Four {
  let sum = allInts(0);
  for (let block = 0; block < blocks; block++) sum = addInts(sum, intsAt(tally, 4 * block));
  return asFloats(sum);
}

/** At the levels that are counted, and 0 at the rest. */
function counted(x: Four): Four {
  return where(above(all(<f32>depth), four(0, 1, 2, 3)), x);
}

/** 1/η, from how fast one kind's χ falls with the level. At the level 0 it is 1. */
function decayOf(count: Address): f32 {
  const last = depth - 1;
  const from: f32 = last > 0 ? floatAt(count, COUNT_CHI) : 1.0;
  const tail: f32 = last > 0 ? 1.0 - floatAt(levels, 0) : 1.0;
  const fall = logOf((floatAt(count, COUNT_CHI + last) + 0.01) / (from + 0.01));
  return clamped(1.0 + fall / logOf((1.0 - floatAt(levels, last)) / tail), 1, 2);
}

/** Writes χ̂, its noise and the variance of a binomial count, and returns the sum of noise² over that. */
function describeKind(tally: Address, values: Address, scale: f32, count: Address): f32 {
  const tried = tally + 16 * blocks;
  const trials = most(sumOver(tried), all(1));
  const chi = counted(div(sumOver(tally), trials));
  const variance = div(mad(chi, sub(all(1), chi), all(0.03)), trials);
  setFour(count, COUNT_CHI, chi);
  setFour(count, COUNT_VARIANCE, counted(variance));
  const slope = least(mul(all(decayOf(count)), chi), all(1));
  const usual = div(mul(sub(chi, slope), trials), sumOver(values));
  const unit = counted(div(all(scale), trials));
  let squares = all(0);
  for (let k = 0; k < 4 * blocks; k += 4) {
    const expected = mad(
      slope,
      asFloats(intsAt(tried, k)),
      mul(usual, asFloats(intsAt(values, k))),
    );
    const shift = mul(unit, sub(asFloats(intsAt(tally, k)), expected));
    setFour(count, COUNT_NOISE + k, shift);
    squares = mad(shift, shift, squares);
  }
  return total(div(squares, variance));
}

/**
 * How far gaps may have lowered χ̂. Sites that are ranked on different fields get thresholds that differ
 * by chance, which parts them even if they always agree. That adds in quadrature to 1 − χ.
 * `effective` is the number of independent values at one site.
 */
function gapBias(chi: Four, effective: f32, missing: f32): Four {
  const parted = div(
    all(missing),
    mul(all(3.14159265 * effective), sub(all(1), fourAt(levels, 0))),
  );
  const apart = sub(all(1), chi);
  return sub(apart, root(most(all(0), sub(mul(apart, apart), parted))));
}

/** Rarer levels weigh more than their precision alone would give them, since they are what a fit is for. */
function weightOf(variance: Four): Four {
  const rarity = div(sub(all(1), fourAt(levels, 0)), all(1.0 - floatAt(levels, 0)));
  const discount = exp(mul(log(rarity), all(2.0 / 3)));
  return div(all(1), mad(mul(variance, all(DESIGN_EFFECT)), discount, all(FINEST * FINEST)));
}

/** A kind that lacks an exceedance at some level is left out. */
function hasTrials(tally: Address): bool {
  let trials = 0;
  for (let block = 0; depth > 0 && block < blocks; block++)
    trials += intAt(tally, 4 * (blocks + block) + depth - 1);
  return trials > 0;
}

function weighWindow(known: Address, fields: f32, tallies: Address, counts: Address): void {
  const inflation = floatAt(known, Known.Inflation);
  const observations = floatAt(known, Known.ObservationsPerSite);
  // Blocks that are shorter than the record's memory are not independent.
  const overlap = max((inflation * <f32>(blocks * 2)) / fields, 1.0);
  const scale = sqrt((overlap * <f32>blocks) / <f32>(blocks - 1));
  let excess: f32 = 0;
  let size = 0;
  for (let kind = 0; kind < kinds; kind++) {
    const tally = tallies + 32 * blocks * kind;
    const count = kindIn(counts, kind);
    if (hasTrials(tally)) {
      excess += describeKind(tally, tallies + 32 * blocks * kinds, scale, count);
      size += depth;
    } else for (let k = 0; k < COUNT_NOISE + 4 * blocks; k += 4) setFour(count, k, all(0));
  }
  // The variance has the pattern of a binomial count and the overall size of the noise, which is far steadier.
  for (let kind = 0; kind < kinds; kind++) {
    const count = kindIn(counts, kind);
    if (floatAt(count, COUNT_VARIANCE) === 0) continue;
    const bias = gapBias(
      fourAt(count, COUNT_CHI),
      observations / inflation,
      max(fields - observations, 0.0) / fields,
    );
    const variance = mad(
      fourAt(count, COUNT_VARIANCE),
      all(max(excess / <f32>size, 1.0)),
      mul(bias, bias),
    );
    setFour(count, COUNT_VARIANCE, counted(variance));
    setFour(count, COUNT_WEIGHT, counted(weightOf(variance)));
  }
}

/** An item is a window. It has a tally for each kind, and one more of its values. */
export function weighCounts(
  first: i32,
  end: i32,
  windows: Address,
  counting: Address,
  tallies: Address,
  out: Address,
): void {
  openCounting(counting);
  const fields = <f32>intAt(counting, Counting.Fields);
  for (let item = first; item < end; item++)
    weighWindow(
      knownOf(windows, item),
      fields,
      tallies + 32 * blocks * (kinds + 1) * item,
      countsOf(out, item),
    );
}
