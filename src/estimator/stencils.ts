/**
 * The fixed part of ψ: sums over pairs and triples of cells on a line, around each exceedance.
 * docs/method.md defines the terms.
 */
import type { Margins } from '../data/censor';
import { type Exceedances, STRETCH, type Stretch, stretchesOf } from '../data/exceedances';
import type { GridSize } from '../data/fields';
import { quickLog } from '../math/interpolate';
import {
  DIRECTIONS,
  type Ledger,
  PAIR,
  PAIR_LAGS,
  pairStart,
  placeIn,
  SITE,
  TRIPLE,
  TRIPLE_LAGS,
  tripleStart,
} from './channels';

/** Differences smaller than this carry no information: ranks are too coarse to resolve them. */
export const RESOLUTION: Record<Margins, number> = { ranks: 0.03, exponential: 0.002 };

export const MAX_EXCESS = 3;
export const MAX_DIFFERENCE = 4;

// Math.min is slower: it must order signed zeros and pass on NaN.
const capped = (value: number, cap: number): number => (value < cap ? value : cap);

export function addStencilSums(data: Exceedances, epsilon: number, ledger: Ledger): void {
  const { anchors, sums } = ledger;
  const own = new Float64Array(2 * data.sites.length);
  const eachAnchor = (add: (x: number, y: number, at: number) => void): void => {
    for (let y = anchors.y; y < anchors.y + anchors.height; y++) {
      for (let x = anchors.x; x < anchors.x + anchors.width; x++) {
        if (!data.sites[y * data.width + x].problem) add(x, y, placeIn(ledger, x, y));
      }
    }
  };
  eachAnchor((x, y, at) => {
    sums[at + SITE.usable] += 1;
    sums[at + SITE.observations] += data.sites[y * data.width + x].observations;
  });
  const kinds = Uint8Array.from(data.sites, ({ problem, observed }) =>
    problem ? UNUSABLE : observed ? GAPPY : WHOLE,
  );
  for (const stretch of stretchesOf(data)) {
    for (let cell = 0; cell < kinds.length; cell++) {
      countSeen(stretch, cell, cell, cell);
      own[2 * cell] = seen[0];
      own[2 * cell + 1] = seen[1];
    }
    const scene = { ...stretch, width: data.width, height: data.height, kinds, own };
    eachAnchor((x, y, at) => addAnchor(scene, x, y, epsilon, sums, at));
  }
}

const [WHOLE, GAPPY, UNUSABLE] = [0, 1, 2];

interface Scene extends Stretch, GridSize {
  kinds: Uint8Array;
  /** For each cell, its exceedances in this stretch and the sum of their w. */
  own: Float64Array;
}

const seen = new Float64Array(2);

/** Sets `seen` to the count and summed w of a cell's exceedances at which two others are observed. */
function countSeen(
  { values, starts, times, repeats }: Stretch,
  cell: number,
  first: number,
  second: number,
): void {
  let count = 0;
  let weight = 0;
  for (let i = starts[cell]; i < starts[cell + 1]; i++) {
    const t = times[i];
    const counted =
      repeats[t] * (+(values[first * STRETCH + t] >= 0) & +(values[second * STRETCH + t] >= 0));
    count += counted;
    weight += counted * capped(values[cell * STRETCH + t], MAX_EXCESS);
  }
  seen[0] = count;
  seen[1] = weight;
}

/** Adds the exceedances of `cell` at which `other` is observed to the pair's lone ones. */
function addSeen(
  scene: Scene,
  cell: number,
  other: number,
  sums: Float64Array,
  pair: number,
): void {
  const whole = scene.kinds[other] === WHOLE;
  if (!whole) countSeen(scene, cell, other, other);
  sums[pair + PAIR.alone] += whole ? scene.own[2 * cell] : seen[0];
  sums[pair + PAIR.aloneW] += whole ? scene.own[2 * cell + 1] : seen[1];
}

/** The times at which a pair exceeds together, and then a triple. */
const shared = new Uint16Array(STRETCH + 1);

const STEPS_X = Int32Array.from(DIRECTIONS, ([dx]) => dx);
const STEPS_Y = Int32Array.from(DIRECTIONS, ([, dy]) => dy);
const LAGS = Int32Array.from(PAIR_LAGS);

/** The hot loop of every map. It gathers times without branches, which the data would make random. */
function addAnchor(
  scene: Scene,
  x: number,
  y: number,
  epsilon: number,
  sums: Float64Array,
  at: number,
): void {
  const { width, height, values, starts, times, kinds, own } = scene;
  const cell = y * width + x;
  sums[at + SITE.exceedances] += own[2 * cell];
  sums[at + SITE.w] += own[2 * cell + 1];
  for (let direction = 0; direction < STEPS_X.length; direction++) {
    for (let lag = 0; lag < LAGS.length; lag++) {
      const dx = STEPS_X[direction] * LAGS[lag];
      const dy = STEPS_Y[direction] * LAGS[lag];
      if (x + dx < 0 || x + dx >= width || y + dy >= height) break;
      const ahead = cell + dy * width + dx;
      if (kinds[ahead] === UNUSABLE) continue;
      let pairs = 0;
      for (let i = starts[cell], end = starts[cell + 1]; i < end; i++) {
        const t = times[i];
        shared[pairs] = t;
        pairs += +(values[ahead * STRETCH + t] > 0);
      }
      const pair = at + pairStart(direction, lag);
      addSeen(scene, cell, ahead, sums, pair);
      addSeen(scene, ahead, cell, sums, pair);
      if (pairs > 0) addPairs(scene, cell * STRETCH, ahead * STRETCH, pairs, epsilon, sums, pair);

      const behind = 2 * cell - ahead;
      const inLine = lag < TRIPLE_LAGS.length && x - dx >= 0 && x - dx < width && y >= dy;
      if (!inLine || kinds[behind] === UNUSABLE) continue;
      const triple = at + tripleStart(direction, lag);
      const whole = (kinds[ahead] | kinds[behind]) === WHOLE;
      if (!whole) countSeen(scene, cell, ahead, behind);
      sums[triple + TRIPLE.observed] += whole ? own[2 * cell] : seen[0];
      let triples = 0;
      for (let k = 0; k < pairs; k++) {
        const t = shared[k];
        shared[triples] = t;
        triples += +(values[behind * STRETCH + t] > 0);
      }
      if (triples > 0)
        addTriples(scene, cell * STRETCH, ahead * STRETCH, triples, epsilon, sums, triple);
    }
  }
}

function addPairs(
  { values, repeats }: Stretch,
  centre: number,
  ahead: number,
  count: number,
  epsilon: number,
  sums: Float64Array,
  at: number,
): void {
  let joint = 0;
  let logs = 0;
  let squaredLogs = 0;
  let weightedLogs = 0;
  let total = 0;
  let squares = 0;
  let weights = 0;
  let weighted = 0;
  for (let k = 0; k < count; k++) {
    const t = shared[k];
    const v = values[centre + t];
    const u = values[ahead + t];
    const n = repeats[t];
    const d = capped(Math.abs(u - v), MAX_DIFFERENCE);
    const w = 0.5 * n * (capped(v, MAX_EXCESS) + capped(u, MAX_EXCESS));
    const log = quickLog(d + epsilon);
    joint += n;
    logs += n * log;
    squaredLogs += n * log * log;
    weightedLogs += w * log;
    total += n * d;
    squares += n * d * d;
    weights += w;
    weighted += w * d;
  }
  sums[at + PAIR.joint] += joint;
  sums[at + PAIR.L] += logs;
  sums[at + PAIR.L2] += squaredLogs;
  sums[at + PAIR.wL] += weightedLogs;
  sums[at + PAIR.d] += total;
  sums[at + PAIR.d2] += squares;
  sums[at + PAIR.w] += weights;
  sums[at + PAIR.wd] += weighted;
  // Both cells' exceedances were booked as lone ones.
  sums[at + PAIR.alone] -= 2 * joint;
  sums[at + PAIR.aloneW] -= 2 * weights;
}

function addTriples(
  { values, repeats }: Stretch,
  centre: number,
  ahead: number,
  count: number,
  epsilon: number,
  sums: Float64Array,
  at: number,
): void {
  const behind = 2 * centre - ahead;
  let joint = 0;
  let logs = 0;
  let squaredLogs = 0;
  let weightedLogs = 0;
  let total = 0;
  let squares = 0;
  for (let k = 0; k < count; k++) {
    const t = shared[k];
    const v = values[centre + t];
    const n = repeats[t];
    const d = capped(Math.abs(values[ahead + t] + values[behind + t] - 2 * v), MAX_DIFFERENCE);
    const log = quickLog(d + epsilon);
    joint += n;
    logs += n * log;
    squaredLogs += n * log * log;
    weightedLogs += n * log * capped(v, MAX_EXCESS);
    total += n * d;
    squares += n * d * d;
  }
  sums[at + TRIPLE.joint] += joint;
  sums[at + TRIPLE.L] += logs;
  sums[at + TRIPLE.L2] += squaredLogs;
  sums[at + TRIPLE.wL] += weightedLogs;
  sums[at + TRIPLE.d] += total;
  sums[at + TRIPLE.d2] += squares;
}
