/**
 * The layout of the summary: which sums ψ keeps for each cell, and how far each reaches.
 * A placement is booked at one anchor cell, and counts in a window only if it lies wholly inside.
 * Weights depend on this layout, so changing it needs a new version of their format.
 */

/** East, north, north-east and north-west. */
export const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
] as const;
export const PAIR_LAGS = [1, 2, 3, 4, 6, 8, 11] as const;
export const TRIPLE_LAGS = PAIR_LAGS.slice(0, 5);
export const LEARNED_OUTPUTS = 32;

/** Offsets in each group. w is a capped excess, d a capped absolute difference, L = log(d + ε). */
export const SITE = { usable: 0, observations: 1, exceedances: 2, w: 3, size: 4 } as const;
export const PAIR = {
  joint: 0,
  L: 1,
  L2: 2,
  d: 3,
  d2: 4,
  wL: 5,
  w: 6,
  wd: 7,
  alone: 8,
  aloneW: 9,
  size: 10,
} as const;
export const TRIPLE = { joint: 0, L: 1, L2: 2, d: 3, d2: 4, wL: 5, observed: 6, size: 7 } as const;

/** The channels of one direction are contiguous: its pairs by lag, then its triples. */
const DIRECTION_SIZE = PAIR_LAGS.length * PAIR.size + TRIPLE_LAGS.length * TRIPLE.size;

export const pairStart = (direction: number, lagIndex: number): number =>
  SITE.size + direction * DIRECTION_SIZE + lagIndex * PAIR.size;

export const tripleStart = (direction: number, lagIndex: number): number =>
  pairStart(direction, PAIR_LAGS.length) + lagIndex * TRIPLE.size;

/** The number of neighbourhoods, followed by the sums of the learned network's outputs. */
export const LEARNED_START = pairStart(DIRECTIONS.length, 0);
export const CHANNELS = LEARNED_START + 1 + LEARNED_OUTPUTS;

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
  group(0, SITE.size, [], []),
  ...DIRECTIONS.flatMap(([dx, dy], direction) => [
    ...PAIR_LAGS.map((lag, i) => group(pairStart(direction, i), PAIR.size, [lag * dx], [lag * dy])),
    ...TRIPLE_LAGS.map((lag, i) =>
      group(tripleStart(direction, i), TRIPLE.size, [-lag * dx, lag * dx], [-lag * dy, lag * dy]),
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
