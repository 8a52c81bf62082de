/**
 * The inputs of φ: ratios and logs of a window's sums, with τ and the amount of data behind them.
 * The four lanes are the four directions.
 *
 * Each mean is shrunk a little towards the one at the lag before. A lag that is too long for the
 * window, or has no joint exceedance, therefore repeats its predecessor instead of jumping.
 */
import {
  DIRECTION_SIZE,
  LEARNED_OUTPUTS,
  LEARNED_START,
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
import { add, all, div, least, log, mad, most, mul, scatter, sub } from './simd';

const OF_SITES = 6;
const OF_DIRECTION = PAIR_LAGS * 10 + TRIPLE_LAGS * 6;

/** The weight of the previous lag, in observations. */
const SHRINKAGE: f32 = 0.5;

/** What the first lag is shrunk towards, by term: roughly independent sites. The first is the joint share. */
const INDEPENDENT = memory.data<f32>([0.5, -0.4, 1.2, 0.9, 1.5, -0.2, 0.9, 1, 0, 0.9]);
const MEANS = memory.data(16 * PAIR_SIZE, 16);

let pooled = false;
let next: usize = 0;

function restart(): void {
  for (let term = 0; term < PAIR_SIZE; term++)
    v128.store(MEANS + 16 * term, v128.load32_splat(INDEPENDENT + 4 * term));
}

/** Pooling averages each direction with the one at right angles to it. */
function sumOf(group: usize, term: i32): v128 {
  const at = group + 8 * term;
  const straight = v128.load64_lane(at + 8 * DIRECTION_SIZE, v128.load64_zero(at), 1);
  const slanted = v128.load64_lane(
    at + 24 * DIRECTION_SIZE,
    v128.load64_zero(at + 16 * DIRECTION_SIZE),
    1,
  );
  const directions = v128.shuffle<f32>(
    f32x4.demote_f64x2_zero(straight),
    f32x4.demote_f64x2_zero(slanted),
    0,
    1,
    4,
    5,
  );
  return pooled
    ? mul(all(0.5), add(directions, v128.shuffle<f32>(directions, directions, 1, 0, 3, 2)))
    : directions;
}

function meanOf(group: usize, term: i32, count: v128): v128 {
  const before = v128.load(MEANS + 16 * term);
  const mean = div(
    mad(before, all(SHRINKAGE), inline.always(sumOf(group, term))),
    add(count, all(SHRINKAGE)),
  );
  v128.store(MEANS + 16 * term, mean);
  return mean;
}

function write(x: v128): void {
  inline.always(scatter(next, 4 * OF_DIRECTION, x));
  next += 4;
}

/** Stays finite where summed differences cancel to a rounding error. */
function writeLog(x: v128): void {
  inline.always(write(inline.always(log(add(most(x, all(0)), all(1e-6))))));
}

function writeShared(group: usize, successes: v128, failures: v128): void {
  const joint = sumOf(group, Term.Joint);
  const before = least(most(v128.load(MEANS), all(0.05)), all(0.95));
  v128.store(MEANS, div(add(successes, before), add(add(successes, failures), all(1))));
  write(log(div(add(successes, before), add(failures, sub(all(1), before)))));
  const l = meanOf(group, Term.L, joint);
  write(l);
  write(sub(meanOf(group, Term.L2, joint), mul(l, l)));
  writeLog(meanOf(group, Term.D, joint));
  writeLog(meanOf(group, Term.D2, joint));
  write(sub(meanOf(group, Term.WL, joint), l));
}

/** `sums` are in double precision. `isotropic` pools the directions. */
export function writeFeatures(sums: usize, tau: f64, isotropic: bool, out: usize): void {
  const observations = load<f64>(sums, 8 * Site.Observations) + 1;
  const exceedances = load<f64>(sums, 8 * Site.Exceedances) + 1;
  const cells = max(1, load<f64>(sums, 8 * Site.Usable));
  store<f32>(out, <f32>Math.log(1 - tau), 0);
  store<f32>(out, <f32>Math.log(cells), 4);
  store<f32>(out, <f32>Math.log(observations / cells), 8);
  store<f32>(out, <f32>Math.sqrt(cells / exceedances), 12);
  store<f32>(out, <f32>Math.log(exceedances / observations / (1 - tau)), 16);
  store<f32>(out, <f32>(load<f64>(sums, 8 * Site.W) / exceedances), 20);

  pooled = isotropic;
  next = out + 4 * OF_SITES;
  restart();
  for (let lag = 0; lag < PAIR_LAGS; lag++) {
    const group = sums + 8 * (SITE_SIZE + lag * PAIR_SIZE);
    const joint = sumOf(group, Term.Joint);
    const alone = sumOf(group, Term.Alone);
    writeShared(group, add(joint, joint), alone);
    write(meanOf(group, Term.W, joint));
    writeLog(meanOf(group, Term.WD, joint));
    writeLog(meanOf(group, Term.AloneW, alone));
    write(f32x4.sqrt(div(mad(joint, all(2), alone), all(<f32>exceedances))));
  }
  restart();
  for (let lag = 0; lag < TRIPLE_LAGS; lag++) {
    const group = sums + 8 * (TRIPLES_START + lag * TRIPLE_SIZE);
    const joint = sumOf(group, Term.Joint);
    writeShared(group, joint, sub(sumOf(group, TRIPLE_OBSERVED), joint));
  }

  const learned = out + 4 * (OF_SITES + 4 * OF_DIRECTION);
  const neighbourhoods = load<f64>(sums, 8 * LEARNED_START);
  const share = 1 / (neighbourhoods + SHRINKAGE);
  store<f32>(learned, <f32>Math.sqrt(neighbourhoods / exceedances));
  for (let k = 1; k <= LEARNED_OUTPUTS; k++)
    store<f32>(learned + 4 * k, <f32>(share * load<f64>(sums + 8 * (LEARNED_START + k))));
}
