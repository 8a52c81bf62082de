/** The likelihood of prediction/noisy/pass.ts, and its slopes. Arrays are of doubles, by gauge and then by day. */
import { Datum } from '../layout';
import { combineRows, dotOf } from './rows';
import { addTo, bend, cell, pull, slope, splineAt, within } from './splines';

/** A normal variable is as good as sure to be under this. */
const CERTAIN: f64 = 7;
/** Halley's method cubes its error, so after a step this short it is done. */
const LAST_STEP = 2e-3;
const MOST_STEPS = 60;

let size = 0;
let count = 0;
let kinds: usize = 0;
let limits: usize = 0;
let lower: usize = 0;
/** By day. */
let scales: usize = 0;
let widths: usize = 0;
let signal: usize = 0;
let noise: usize = 0;
let trades: usize = 0;
/** The rise at which each datum is met. They come in as guesses. */
let roots: usize = 0;

/** What the way forward leaves for the way back. */
let cosines: usize = 0;
let sines: usize = 0;
let innovations: usize = 0;
let means: usize = 0;
/** Where a datum is censored: the slopes of the rise by the share and by the root, and of the log likelihood by the root. */
let riseByShare: usize = 0;
let riseByRoot: usize = 0;
let logByRoot: usize = 0;
let byMean: usize = 0;
let sums: usize = 0;
let column: usize = 0;

/** `room` is for eight arrays, a row of days and a column of gauges, each with eight values to spare. */
export function openPass(
  gauges: i32,
  days: i32,
  kindsAt: usize,
  limitsAt: usize,
  lowerAt: usize,
  scalesAt: usize,
  widthsAt: usize,
  signalAt: usize,
  noiseAt: usize,
  tradesAt: usize,
  rootsAt: usize,
  room: usize,
): void {
  size = gauges;
  count = days;
  kinds = kindsAt;
  limits = limitsAt;
  lower = lowerAt;
  scales = scalesAt;
  widths = widthsAt;
  signal = signalAt;
  noise = noiseAt;
  trades = tradesAt;
  roots = rootsAt;
  const bytes: usize = 8 * (size * count + 8);
  cosines = room;
  sines = cosines + bytes;
  innovations = sines + bytes;
  means = innovations + bytes;
  riseByShare = means + bytes;
  riseByRoot = riseByShare + bytes;
  logByRoot = riseByRoot + bytes;
  byMean = logByRoot + bytes;
  sums = byMean + bytes;
  column = sums + 8 * (count + 8);
}

/** Stores the root of scale·signal(z + rise·up) + width·noise(e + rise·across) = limit, and gives the slope there, or NaN if there is none. */
function solve(at: usize, day: usize, exact: bool, z: f64, up: f64, e: f64, across: f64): f64 {
  const limit = load<f64>(limits + at);
  const scale = load<f64>(scales + day);
  const width = load<f64>(widths + day);
  let rise = load<f64>(roots + at);
  let low = -Infinity;
  let high = Infinity;
  let reach: f64 = 1;
  for (let step = 0; step < MOST_STEPS; step++) {
    let miss = scale * inline.always(splineAt(signal, z + rise * up)) - limit;
    let steepness = scale * slope * up;
    let curvature = scale * bend * up * up;
    miss += width * inline.always(splineAt(noise, e + rise * across));
    steepness += width * slope * across;
    curvature += width * bend * across * across;
    const square = steepness * steepness;
    let divisor = square - 0.5 * miss * curvature;
    if (divisor > 2 * square) divisor = 2 * square;
    if (divisor < 0.3 * square) divisor = 0.3 * square;
    const move = (-miss * steepness) / divisor;
    if (abs(move) < LAST_STEP) {
      store<f64>(roots + at, rise + move);
      return steepness + curvature * move;
    }
    if (miss > 0) high = rise;
    else low = rise;
    if (low > CERTAIN && !exact) {
      store<f64>(roots + at, low);
      return 1;
    }
    if (abs(move) < reach) rise += move;
    else {
      rise -= copysign(reach, miss);
      reach *= 2;
    }
    if (!(rise > low && rise < high)) rise = (low + high) / 2;
  }
  store<f64>(roots + at, 0);
  return NaN;
}

/** Writes the layer, and adds each day's log likelihood to `logs`. `rarity` is −log Φ, and `score` its inverse by the log of that. */
export function passForward(
  shares: usize,
  leans: usize,
  noisiness: usize,
  rarity: usize,
  score: usize,
  latent: usize,
  logs: usize,
): void {
  const stride: usize = 8 * count;
  for (let site = 0; site < size; site++) {
    const first = site * stride;
    const spread = load<f64>(lower + 8 * site * (size + 1));
    combineRows(lower + 8 * site * size, site, innovations, count, means + first);
    for (let day: usize = 0, at = first; day < stride; day += 16, at += 16) {
      const lean = f64x2.mul(v128.load(leans + at), v128.load(noisiness + day));
      const tangent = f64x2.mul(lean, f64x2.splat(1 / spread));
      const square = f64x2.add(f64x2.splat(1), f64x2.mul(tangent, tangent));
      const cosine = f64x2.div(f64x2.splat(1), f64x2.sqrt(square));
      v128.store(cosines + at, cosine);
      v128.store(sines + at, f64x2.mul(tangent, cosine));
    }
    // The work on one datum is a long chain, so it is cut into loops short enough for the processor to overlap days.
    for (let day: usize = 0, at = first; day < stride; day += 8, at += 8) {
      const kind: i32 = load<u8>(kinds + (at >> 3));
      if (kind === Datum.Missing) continue;
      const cosine = load<f64>(cosines + at);
      const sine = load<f64>(sines + at);
      const trade = load<f64>(trades + at);
      const z = load<f64>(means + at) - spread * sine * trade;
      const exact = kind === Datum.Exact;
      const steepness = solve(at, day, exact, z, spread * cosine, cosine * trade, sine);
      const root = load<f64>(roots + at);
      if (exact) addTo(logs + day, -0.5 * root * root - Math.log(steepness));
      else if (isNaN(steepness)) store<f64>(logs + day, NaN);
    }
    for (let day: usize = 0, at = first; day < stride; day += 8, at += 8) {
      const kind: i32 = load<u8>(kinds + (at >> 3));
      if (kind === Datum.Missing || kind === Datum.Exact) continue;
      const root = load<f64>(roots + at);
      const ofRoot = inline.always(splineAt(rarity, root < CERTAIN ? root : CERTAIN));
      store<f64>(logByRoot + at, root < CERTAIN ? -slope : 0);
      const share = load<f64>(shares + at);
      const ofShare = inline.always(splineAt(rarity, share < CERTAIN ? share : CERTAIN));
      store<f64>(riseByShare + at, slope);
      store<f64>(sums + day, ofRoot + ofShare);
      addTo(logs + day, -ofRoot);
    }
    for (let day: usize = 0, at = first; day < stride; day += 8, at += 8) {
      const kind: i32 = load<u8>(kinds + (at >> 3));
      let innovation = load<f64>(shares + at);
      if (kind !== Datum.Missing) {
        let rise = load<f64>(roots + at);
        if (kind !== Datum.Exact) {
          const total = load<f64>(sums + day);
          rise = inline.always(splineAt(score, Math.log(total)));
          const byTotal = slope / total;
          store<f64>(riseByShare + at, byTotal * load<f64>(riseByShare + at));
          store<f64>(riseByRoot + at, -byTotal * load<f64>(logByRoot + at));
        }
        innovation =
          load<f64>(cosines + at) * rise - load<f64>(sines + at) * load<f64>(trades + at);
      }
      store<f64>(innovations + at, innovation);
      store<f64>(latent + at, load<f64>(means + at) + spread * innovation);
    }
  }
}

/**
 * After `passForward`: the slopes of the log likelihood by all that it read, into zeros. The pulls are those by the
 * two tables. `tangents` are of the angles along which the data grow fastest.
 */
export function passBackward(
  byShare: usize,
  byTrade: usize,
  byLimit: usize,
  byScale: usize,
  byWidth: usize,
  byLogNoisiness: usize,
  byLower: usize,
  signalPulls: usize,
  noisePulls: usize,
  tangents: usize,
): void {
  const stride: usize = 8 * count;
  const signalSteps = load<f64>(signal + 8);
  const noiseSteps = load<f64>(noise + 8);
  for (let site = size - 1; site >= 0; site--) {
    const first = site * stride;
    const spread = load<f64>(lower + 8 * site * (size + 1));
    for (let i = site + 1; i < size; i++)
      store<f64>(column + 8 * (i - site - 1), load<f64>(lower + 8 * (i * size + site)));
    combineRows(column, size - 1 - site, byMean + first + stride, count, sums);
    const narrowness = 1 / spread;
    let bySpread: f64 = 0;
    for (let day: usize = 0, at = first; day < stride; day += 8, at += 8) {
      const kind: i32 = load<u8>(kinds + (at >> 3));
      const byInnovation = load<f64>(sums + day);
      if (kind === Datum.Missing) {
        store<f64>(byShare + at, byInnovation);
        store<f64>(byMean + at, 0);
        continue;
      }
      const cosine = load<f64>(cosines + at);
      const sine = load<f64>(sines + at);
      const trade = load<f64>(trades + at);
      const root = load<f64>(roots + at);
      const scale = load<f64>(scales + day);
      const met = cosine * root - sine * trade;
      const value = inline.always(splineAt(signal, load<f64>(means + at) + spread * met));
      const plainSlope = slope;
      const signalSlope = scale * slope;
      const signalBend = scale * bend;
      const signalCell = cell;
      const signalWithin = within;
      const width = load<f64>(widths + day);
      const error = inline.always(splineAt(noise, sine * root + cosine * trade));
      const noiseSlope = width * slope;
      const flatness = 1 / (signalSlope * spread * cosine + noiseSlope * sine);
      // An exact datum's density has the log of the flatness, which depends on where both curves are met.
      const bySteepness = kind === Datum.Exact ? -flatness : 0;
      const bySignalSlope = bySteepness * spread * cosine;
      const byNoiseSlope = bySteepness * sine;
      const directZ = bySignalSlope * signalBend;
      const directE = byNoiseSlope * width * bend;
      const byRise = byInnovation * cosine;
      let byRoot = byRise - root + directZ * spread * cosine + directE * sine;
      if (kind !== Datum.Exact) {
        byRoot = byRise * load<f64>(riseByRoot + at) + load<f64>(logByRoot + at);
        store<f64>(byShare + at, byRise * load<f64>(riseByShare + at));
      }
      const byDatum = byRoot * flatness;
      const byZ = directZ - byDatum * signalSlope;
      const byE = directE - byDatum * noiseSlope;
      store<f64>(byMean + at, byZ);
      store<f64>(byLimit + at, byDatum);
      store<f64>(byTrade + at, byE * cosine - (byInnovation + byZ * spread) * sine);
      store<f64>(tangents + at, noiseSlope / (signalSlope * spread));
      const byAngle =
        byE * met -
        byZ * spread * (sine * root + cosine * trade) +
        bySteepness * (noiseSlope * cosine - signalSlope * spread * sine);
      const innovation = load<f64>(innovations + at);
      const byLogTangent = sine * (cosine * byAngle - byInnovation * (sine * innovation + trade));
      bySpread += byZ * met + bySteepness * signalSlope * cosine - byLogTangent * narrowness;
      addTo(byScale + day, bySignalSlope * plainSlope - byDatum * value);
      addTo(byWidth + day, byNoiseSlope * slope - byDatum * error);
      addTo(byLogNoisiness + day, byLogTangent);
      const bySignalStep = bySignalSlope * scale * signalSteps;
      const byNoiseStep = byNoiseSlope * width * noiseSteps;
      inline.always(pull(signalPulls + signalCell, signalWithin, -byDatum * scale, bySignalStep));
      inline.always(pull(noisePulls + cell, within, -byDatum * width, byNoiseStep));
    }
    const row = byLower + 8 * site * size;
    store<f64>(row + 8 * site, bySpread);
    for (let j = 0; j < site; j++)
      store<f64>(row + 8 * j, dotOf(byMean + first, innovations + j * stride, stride));
  }
}
