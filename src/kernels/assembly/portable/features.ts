/**
 * The inputs of φ: ratios and logs of a window's sums, with τ and the amount of data behind them.
 * The four lanes are the four directions.
 *
 * Each mean is shrunk a little towards the one at the lag before. A lag that is too long for the
 * window, or has no joint exceedance, therefore repeats its predecessor instead of jumping.
 */
import {
  DIRECTION_FEATURES,
  DIRECTION_SIZE,
  FEATURE_ROW,
  Known,
  LEARNED_OUTPUTS,
  LEARNED_START,
  PAIR_LAG_COUNT,
  Site,
  SITE_FEATURES,
  SUM_FEATURES,
  SUMS_ROW,
  Term,
  TRAIT_FEATURES,
  TRIPLE_LAG_COUNT,
  TRIPLE_OBSERVED,
  TRIPLE_SIZE,
  TRIPLES_START,
} from '../../layout';
import { knownOf, logOf } from './functions';
import {
  add,
  Address,
  all,
  div,
  floatAt,
  Four,
  fourAt,
  gather,
  least,
  log,
  mad,
  most,
  mul,
  ownFour,
  root,
  scatter,
  setFloat,
  setFour,
  setOwnFour,
  sub,
  swapped,
} from './primitives';

/** The weight of the previous lag, in observations. */
const SHRINKAGE: f32 = 0.5;

/** A four for each term. The first is the joint share. */
const MEANS = memory.data(16 * Term.Size, 16);

let pooled = false;
let next: Address = 0;

/** What the first lag is shrunk towards: roughly independent sites. */
function restart(): void {
  setOwnFour(MEANS, 4 * Term.Joint, all(0.5));
  setOwnFour(MEANS, 4 * Term.L, all(-0.4));
  setOwnFour(MEANS, 4 * Term.L2, all(1.2));
  setOwnFour(MEANS, 4 * Term.D, all(0.9));
  setOwnFour(MEANS, 4 * Term.D2, all(1.5));
  setOwnFour(MEANS, 4 * Term.WL, all(-0.2));
  setOwnFour(MEANS, 4 * Term.W, all(0.9));
  setOwnFour(MEANS, 4 * Term.WD, all(1));
  setOwnFour(MEANS, 4 * Term.AloneW, all(0.9));
}

/** Pooling averages each direction with the one at right angles to it. */
function sumOf(group: Address, term: i32): Four {
  const at = group + 4 * term;
  const step = 4 * DIRECTION_SIZE;
  const directions = inline.always(gather(at, at + step, at + 2 * step, at + 3 * step));
  return pooled ? mul(all(0.5), add(directions, swapped(directions))) : directions;
}

function meanOf(group: Address, term: i32, count: Four): Four {
  const sum = inline.always(sumOf(group, term));
  const mean = div(mad(ownFour(MEANS, 4 * term), all(SHRINKAGE), sum), add(count, all(SHRINKAGE)));
  setOwnFour(MEANS, 4 * term, mean);
  return mean;
}

function write(x: Four): void {
  inline.always(scatter(next, 4 * DIRECTION_FEATURES, x));
  next += 4;
}

/** Stays finite where summed differences cancel to a rounding error. */
function writeLog(x: Four): void {
  inline.always(write(inline.always(log(add(most(x, all(0)), all(1e-6))))));
}

function writeShared(group: Address, successes: Four, failures: Four): void {
  const joint = sumOf(group, Term.Joint);
  const before = least(most(ownFour(MEANS, 0), all(0.05)), all(0.95));
  setOwnFour(MEANS, 0, div(add(successes, before), add(add(successes, failures), all(1))));
  write(log(div(add(successes, before), add(failures, sub(all(1), before)))));
  const l = meanOf(group, Term.L, joint);
  write(l);
  write(sub(meanOf(group, Term.L2, joint), mul(l, l)));
  writeLog(meanOf(group, Term.D, joint));
  writeLog(meanOf(group, Term.D2, joint));
  write(sub(meanOf(group, Term.WL, joint), l));
}

function writeDirections(sums: Address, exceedances: f32): void {
  restart();
  for (let lag = 0; lag < PAIR_LAG_COUNT; lag++) {
    const group = sums + 4 * (Site.Size + lag * Term.Size);
    const joint = sumOf(group, Term.Joint);
    const alone = sumOf(group, Term.Alone);
    writeShared(group, add(joint, joint), alone);
    write(meanOf(group, Term.W, joint));
    writeLog(meanOf(group, Term.WD, joint));
    writeLog(meanOf(group, Term.AloneW, alone));
    write(root(div(mad(joint, all(2), alone), all(exceedances))));
  }
  restart();
  for (let lag = 0; lag < TRIPLE_LAG_COUNT; lag++) {
    const group = sums + 4 * (TRIPLES_START + lag * TRIPLE_SIZE);
    const joint = sumOf(group, Term.Joint);
    writeShared(group, joint, sub(sumOf(group, TRIPLE_OBSERVED), joint));
  }
}

function writeWindow(sums: Address, known: Address, out: Address): void {
  const observations = floatAt(sums, Site.Observations) + 1.0;
  const exceedances = floatAt(sums, Site.Exceedances) + 1.0;
  const cells = max(floatAt(sums, Site.Usable), 1.0);
  const tail: f32 = 1.0 - floatAt(known, Known.Tau);
  setFloat(out, 0, logOf(tail));
  setFloat(out, 1, logOf(cells));
  setFloat(out, 2, logOf(observations / cells));
  setFloat(out, 3, sqrt(cells / exceedances));
  setFloat(out, 4, logOf(exceedances / observations / tail));
  setFloat(out, 5, floatAt(sums, Site.W) / exceedances);

  next = out + 4 * SITE_FEATURES;
  writeDirections(sums, exceedances);

  const learned = SITE_FEATURES + 4 * DIRECTION_FEATURES;
  const neighbourhoods = floatAt(sums, LEARNED_START);
  setFloat(out, learned, sqrt(neighbourhoods / exceedances));
  for (let k = 1; k <= LEARNED_OUTPUTS; k += 4)
    setFour(
      out,
      learned + k,
      div(fourAt(sums, LEARNED_START + k), all(neighbourhoods + SHRINKAGE)),
    );

  setFloat(out, SUM_FEATURES, logOf(floatAt(known, Known.Inflation)));
  setFloat(out, SUM_FEATURES + 1, sqrt(floatAt(known, Known.TieChance)));
  for (let k = SUM_FEATURES + TRAIT_FEATURES; k < FEATURE_ROW; k++) setFloat(out, k, 0);

  setFloat(known, Known.Cells, floatAt(sums, Site.Usable));
  setFloat(known, Known.Exceedances, floatAt(sums, Site.Exceedances));
  setFloat(known, Known.Neighbourhoods, neighbourhoods);
}

/** An item is a window. `isotropic` is 1 to pool the directions. */
export function writeFeatures(
  first: i32,
  end: i32,
  windows: Address,
  sums: Address,
  isotropic: i32,
  out: Address,
): void {
  pooled = isotropic > 0;
  for (let item = first; item < end; item++)
    writeWindow(sums + 4 * SUMS_ROW * item, knownOf(windows, item), out + 4 * FEATURE_ROW * item);
}
