/**
 * The fixed part of ψ: sums over pairs and triples of cells on a line, around each exceedance.
 * docs/method.md defines the terms. Output is cell by cell, `CHANNELS` sums each.
 */
import type { Margins } from '../data/censor';
import { type Exceedances, STRETCH, type Stretch, stretchesOf } from '../data/exceedances';
import { quickLog } from '../math/interpolate';
import {
  CHANNELS,
  DIRECTIONS,
  PAIR,
  PAIR_LAGS,
  pairStart,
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

export function addStencilSums(data: Exceedances, epsilon: number, sums: Float64Array): void {
  data.sites.forEach(({ problem, observations, excesses }, cell) => {
    if (problem) return;
    const at = cell * CHANNELS;
    sums[at + SITE.usable] += 1;
    sums[at + SITE.observations] += observations;
    sums[at + SITE.exceedances] += excesses.length;
    for (let i = 0; i < excesses.length; i++) sums[at + SITE.w] += capped(excesses[i], MAX_EXCESS);
  });
  for (const stretch of stretchesOf(data)) {
    for (let cell = 0; cell < data.sites.length; cell++) {
      if (stretch.starts[cell + 1] > stretch.starts[cell])
        addCell(data, stretch, cell, epsilon, sums);
    }
  }
}

/** The centre's excesses, and those capped. */
const own = new Float64Array(STRETCH);
const weights = new Float64Array(STRETCH);
/** Which of the centre's exceedances are shared with the cell ahead, and with both neighbours. */
const paired = new Int32Array(STRETCH);
const tripled = new Int32Array(STRETCH);
/** d and w for those. */
const differences = new Float64Array(STRETCH);
const differenceWeights = new Float64Array(STRETCH);

/** The hot loop of every map. Its first pass avoids branches, which the data would make random. */
function addCell(
  { width, height }: Exceedances,
  { values, starts, times }: Stretch,
  cell: number,
  epsilon: number,
  sums: Float64Array,
): void {
  const first = starts[cell];
  const count = starts[cell + 1] - first;
  for (let i = 0; i < count; i++) {
    own[i] = values[cell * STRETCH + times[first + i]];
    weights[i] = capped(own[i], MAX_EXCESS);
  }
  const x = cell % width;
  const y = (cell - x) / width;
  const outside = width * height;

  for (let direction = 0; direction < DIRECTIONS.length; direction++) {
    for (let lag = 0; lag < PAIR_LAGS.length; lag++) {
      const dx = DIRECTIONS[direction][0] * PAIR_LAGS[lag];
      const dy = DIRECTIONS[direction][1] * PAIR_LAGS[lag];
      const hasAhead = x + dx >= 0 && x + dx < width && y + dy < height;
      const hasBehind = x - dx >= 0 && x - dx < width && y - dy >= 0;
      if (!hasAhead && !hasBehind) continue;
      const step = dy * width + dx;
      const ahead = (hasAhead ? cell + step : outside) * STRETCH;
      const behind = (hasBehind ? cell - step : outside) * STRETCH;

      let pairs = 0;
      let triples = 0;
      let observed = 0;
      let aloneAhead = 0;
      let aloneBehind = 0;
      let weightAhead = 0;
      let weightBehind = 0;
      for (let i = 0; i < count; i++) {
        const u = values[ahead + times[first + i]];
        const b = values[behind + times[first + i]];
        const exceedsAhead = +(u > 0);
        const exceedsBehind = +(b > 0);
        const censoredAhead = +(u > -1) - exceedsAhead;
        const censoredBehind = +(b > -1) - exceedsBehind;
        paired[pairs] = tripled[triples] = i;
        pairs += exceedsAhead;
        triples += exceedsAhead & exceedsBehind;
        observed += (exceedsAhead | censoredAhead) & (exceedsBehind | censoredBehind);
        aloneAhead += censoredAhead;
        aloneBehind += censoredBehind;
        weightAhead += censoredAhead * weights[i];
        weightBehind += censoredBehind * weights[i];
      }

      const pair = cell * CHANNELS + pairStart(direction, lag);
      sums[pair + PAIR.alone] += aloneAhead;
      sums[pair + PAIR.aloneW] += weightAhead;
      if (hasBehind) {
        // A pair is anchored at its first cell, whichever of the two exceeds.
        sums[pair - step * CHANNELS + PAIR.alone] += aloneBehind;
        sums[pair - step * CHANNELS + PAIR.aloneW] += weightBehind;
      }
      let weightSum = 0;
      let weightedDifferences = 0;
      for (let k = 0; k < pairs; k++) {
        const i = paired[k];
        const u = values[ahead + times[first + i]];
        differences[k] = capped(Math.abs(u - own[i]), MAX_DIFFERENCE);
        differenceWeights[k] = (weights[i] + capped(u, MAX_EXCESS)) * 0.5;
        weightSum += differenceWeights[k];
        weightedDifferences += differenceWeights[k] * differences[k];
      }
      sums[pair + PAIR.w] += weightSum;
      sums[pair + PAIR.wd] += weightedDifferences;
      addDifferences(pairs, epsilon, sums, pair);

      if (lag >= TRIPLE_LAGS.length || observed === 0) continue;
      for (let k = 0; k < triples; k++) {
        const i = tripled[k];
        const ends = values[ahead + times[first + i]] + values[behind + times[first + i]];
        differences[k] = capped(Math.abs(ends - 2 * own[i]), MAX_DIFFERENCE);
        differenceWeights[k] = weights[i];
      }
      const triple = cell * CHANNELS + tripleStart(direction, lag);
      sums[triple + TRIPLE.observed] += observed;
      addDifferences(triples, epsilon, sums, triple);
    }
  }
}

/** The terms that pairs and triples share, at the same offsets. */
function addDifferences(count: number, epsilon: number, sums: Float64Array, at: number): void {
  let logs = 0;
  let squaredLogs = 0;
  let weightedLogs = 0;
  let total = 0;
  let squares = 0;
  for (let k = 0; k < count; k++) {
    const d = differences[k];
    const log = quickLog(d + epsilon);
    logs += log;
    squaredLogs += log * log;
    weightedLogs += differenceWeights[k] * log;
    total += d;
    squares += d * d;
  }
  sums[at + PAIR.joint] += count;
  sums[at + PAIR.L] += logs;
  sums[at + PAIR.L2] += squaredLogs;
  sums[at + PAIR.wL] += weightedLogs;
  sums[at + PAIR.d] += total;
  sums[at + PAIR.d2] += squares;
}
