/**
 * The spread of an estimate that correction.ts has moved. To first order its error is a mix of the
 * network's and the counts'. It starts from what least-squares.ts leaves.
 */
import {
  CENTRE,
  CHI_CENTRES,
  CHI_LAG_COUNT,
  CHI_SPREADS,
  COUNT_NOISE,
  COUNT_WEIGHT,
  MAX_BLOCKS,
  ROOT,
  ROW,
  Slot,
} from '../../layout';
import { blocks, kindIn, kinds } from './counting';
import { total } from './functions';
import { POINT, SLACK } from './least-squares';
import {
  clear,
  COLUMN,
  COLUMNS,
  combine,
  copyScaled,
  divide,
  dot,
  invert,
  multiply,
  placeOfRow,
  SQUARE,
  upperRoot,
} from './matrices';
import { decode, dimension, fitted, storeSlopes } from './model';
import { logitAt, logLagOf, POSTERIOR } from './posterior';
import {
  Address,
  all,
  fourAt,
  lane0,
  mad,
  mul,
  own,
  Own,
  ownFour,
  root,
  setOwn,
  setOwnFour,
} from './primitives';

/** The noise and the weights both come from only two dozen blocks, which adds this factor to the variance. */
const FEW_BLOCKS: f32 = 1.3;

/** A row for each z, of what independent errors of unit size leave in it: the network's, misfit's, and each block's. */
const OF_NETWORK = 0;
const OF_MISFIT = ROW;
const OF_COUNTS = 2 * ROW;
const SOURCES = OF_COUNTS + MAX_BLOCKS;
const ERRORS = memory.data(4 * SOURCES * Slot.Size, 16);

/** A root of the inverse of the curvature in z. */
const GAIN = memory.data(SQUARE, 16);
const KEPT = memory.data(SQUARE, 16);
const FIRST = memory.data(SQUARE, 16);
const SECOND = memory.data(SQUARE, 16);
const MOVES = memory.data(4 * MAX_BLOCKS * Slot.Size, 16);

/** How much of an error in the network's centre stays. */
function findKept(doubt: f32): void {
  divide(SLACK, 0, 4 * kinds, GAIN);
  multiply(GAIN, 0, COLUMNS, 4 * kinds, COLUMN, FIRST);
  invert(SLACK, SECOND);
  multiply(FIRST, 0, SECOND, 0, ROW, KEPT);
  for (let i = 0; i < dimension; i++) {
    combine(KEPT, ROW * i, POSTERIOR, ROOT, ROW, ROW, ERRORS, SOURCES * i + OF_NETWORK);
    copyScaled(KEPT, ROW * i, ROW, sqrt(doubt), ERRORS, SOURCES * i + OF_MISFIT);
  }
}

/** How far each block of time moves the estimate. */
function findMoves(counts: Address): void {
  clear(MOVES, 0, MAX_BLOCKS * dimension);
  for (let j = 0; j < dimension; j++) {
    for (let kind = 0; kind < kinds; kind++) {
      const at = COLUMN * j + 4 * kind;
      const weights = mul(fourAt(kindIn(counts, kind), COUNT_WEIGHT), all(FEW_BLOCKS));
      setOwnFour(COLUMNS, at, mul(ownFour(COLUMNS, at), root(weights)));
    }
    for (let block = 0; block < blocks; block++) {
      let sum = all(0);
      for (let kind = 0; kind < kinds; kind++)
        sum = mad(
          ownFour(COLUMNS, COLUMN * j + 4 * kind),
          fourAt(kindIn(counts, kind), COUNT_NOISE + 4 * block),
          sum,
        );
      setOwn(MOVES, MAX_BLOCKS * j + block, total(sum));
    }
  }
  for (let i = 0; i < dimension; i++)
    combine(GAIN, ROW * i, MOVES, 0, MAX_BLOCKS, MAX_BLOCKS, ERRORS, SOURCES * i + OF_COUNTS);
}

function varianceIn(errors: Own, at: i32, length: i32): f32 {
  return dot(errors, at, errors, at, length);
}

function together(first: f32, second: f32, correlation: f32): f32 {
  return first + second + correlation * sqrt(first * second) * 2.0;
}

/** Leaves the slope of logit χ_τ by each z in `FIRST`. */
function findGradient(): void {
  const chi = lane0(fitted);
  const inside = <f32>(chi > 1e-4 && chi < 0.9999);
  storeSlopes(all(inside / max(chi * (1.0 - chi), 1e-5)), SECOND, 0, 4);
  for (let i = 0; i < dimension; i++) setOwn(FIRST, i, own(SECOND, 4 * i));
}

function mixChi(trust: f32, correlation: f32): void {
  decode(POSTERIOR, CENTRE);
  for (let k = 0; k < CHI_LAG_COUNT; k++)
    setOwn(POSTERIOR, CHI_CENTRES + k, own(POSTERIOR, CHI_CENTRES + k) - logitAt(logLagOf(k)));
  decode(POINT, 0);
  for (let k = 0; k < CHI_LAG_COUNT; k++) {
    const after = logitAt(logLagOf(k));
    findGradient();
    combine(FIRST, 0, ERRORS, 0, SOURCES, SOURCES, MOVES, 0);
    combine(FIRST, 0, POSTERIOR, ROOT, ROW, ROW, SECOND, 0);
    // χ_τ keeps as much of the network's own posterior for it as the parameters keep of theirs.
    const share = min(
      (varianceIn(MOVES, OF_NETWORK, ROW) + 1e-12) / (varianceIn(SECOND, 0, ROW) + 1e-12),
      1.0,
    );
    const spread = own(POSTERIOR, CHI_SPREADS + k);
    const variance =
      together(share * spread * spread, varianceIn(MOVES, OF_COUNTS, MAX_BLOCKS), correlation) +
      varianceIn(MOVES, OF_MISFIT, ROW);
    setOwn(POSTERIOR, CHI_CENTRES + k, after + sqrt(share) * own(POSTERIOR, CHI_CENTRES + k));
    // Counts that are not trusted may move an interval, but not narrow it.
    setOwn(POSTERIOR, CHI_SPREADS + k, max(spread * (1.0 - trust), sqrt(variance)));
  }
}

/** `correlation` is between the errors of the network and the counts. */
export function mixPosterior(counts: Address, trust: f32, doubt: f32, correlation: f32): void {
  findKept(doubt);
  findMoves(counts);
  mixChi(trust, correlation);
  for (let i = 0; i < dimension; i++) {
    const ofNetwork = varianceIn(ERRORS, SOURCES * i + OF_NETWORK, ROW);
    const ofCounts = varianceIn(ERRORS, SOURCES * i + OF_COUNTS, MAX_BLOCKS);
    const widening = sqrt(together(ofNetwork, ofCounts, correlation) / (ofNetwork + ofCounts));
    copyScaled(ERRORS, SOURCES * i, SOURCES, widening, COLUMNS, placeOfRow(i));
    copyScaled(ERRORS, SOURCES * i + OF_MISFIT, ROW, 1, COLUMNS, placeOfRow(i) + OF_MISFIT);
  }
  upperRoot(SOURCES, POSTERIOR, ROOT);
  copyScaled(POINT, 0, ROW, 1, POSTERIOR, CENTRE);
}
