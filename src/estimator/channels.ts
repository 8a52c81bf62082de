/**
 * The lags of the sums that ψ keeps for each cell, which kernels/layout.ts lists, and how far each reaches.
 * A placement is booked at one anchor cell, and counts in a window only if it lies wholly inside.
 * Weights depend on this layout, so changing it needs a new version of their format.
 */
import {
  CHANNELS,
  DIRECTION_SIZE,
  LEARNED_OUTPUTS,
  LEARNED_START,
  Site,
  Term,
  TRIPLE_LAG_COUNT,
  TRIPLE_SIZE,
} from '../kernels/layout';

/** East, north, north-east and north-west. */
export const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
] as const;
export const PAIR_LAGS = [1, 2, 3, 4, 6, 8, 11] as const;
export const TRIPLE_LAGS = PAIR_LAGS.slice(0, TRIPLE_LAG_COUNT);

export const pairStart = (direction: number, lagIndex: number): number =>
  Site.Size + direction * DIRECTION_SIZE + lagIndex * Term.Size;

export const tripleStart = (direction: number, lagIndex: number): number =>
  pairStart(direction, PAIR_LAGS.length) + lagIndex * TRIPLE_SIZE;

/** Channels whose placements reach equally far from their anchor. */
export interface ChannelGroup {
  start: number;
  size: number;
  west: number;
  east: number;
  south: number;
  north: number;
}

function group(start: number, size: number, xs: number[], ys: number[]): ChannelGroup {
  const [west, south] = [-Math.min(0, ...xs), -Math.min(0, ...ys)];
  return { start, size, west, south, east: Math.max(0, ...xs), north: Math.max(0, ...ys) };
}

export const GROUPS: readonly ChannelGroup[] = [
  group(0, Site.Size, [], []),
  ...DIRECTIONS.flatMap(([dx, dy], direction) => [
    ...PAIR_LAGS.map((lag, i) => group(pairStart(direction, i), Term.Size, [lag * dx], [lag * dy])),
    ...TRIPLE_LAGS.map((lag, i) =>
      group(tripleStart(direction, i), TRIPLE_SIZE, [-lag * dx, lag * dx], [-lag * dy, lag * dy]),
    ),
  ]),
  group(LEARNED_START, 1 + LEARNED_OUTPUTS, [-1, 1], [-1, 1]),
];

/** How a flip or quarter turn of the grid reorders the directions and signs the anisotropy. */
export interface Symmetry {
  directions: readonly number[];
  cosSign: number;
  sinSign: number;
}

export const SYMMETRIES: readonly Symmetry[] = [
  { directions: [0, 1, 2, 3], cosSign: 1, sinSign: 1 },
  { directions: [1, 0, 2, 3], cosSign: -1, sinSign: 1 },
  { directions: [0, 1, 3, 2], cosSign: 1, sinSign: -1 },
  { directions: [1, 0, 3, 2], cosSign: -1, sinSign: -1 },
];

/** The sums that the transformed grid would give. The learned channels are invariant. */
export function transformSums(sums: Float64Array, symmetry: Symmetry): Float64Array {
  const result = sums.slice();
  symmetry.directions.forEach((from, to) => {
    result.set(sums.subarray(pairStart(from, 0), pairStart(from + 1, 0)), pairStart(to, 0));
  });
  return result;
}

export function averageSums(all: readonly Float64Array[]): Float64Array {
  const result = new Float64Array(CHANNELS);
  for (const sums of all) for (let i = 0; i < CHANNELS; i++) result[i] += sums[i] / all.length;
  return result;
}
