/** The layout of estimator/channels.ts, in values. The tests of the summary hold the two together. */

export const SITE_SIZE = 4;
export const PAIR_SIZE = 10;
export const TRIPLE_SIZE = 7;
export const PAIR_LAGS = 7;
export const TRIPLE_LAGS = 5;
export const DIRECTION_SIZE = PAIR_LAGS * PAIR_SIZE + TRIPLE_LAGS * TRIPLE_SIZE;
export const TRIPLES_START = SITE_SIZE + PAIR_LAGS * PAIR_SIZE;
export const LEARNED_START = SITE_SIZE + 4 * DIRECTION_SIZE;
export const LEARNED_OUTPUTS = 32;
export const CHANNELS = LEARNED_START + 1 + LEARNED_OUTPUTS;

export enum Site {
  Usable,
  Observations,
  Exceedances,
  W,
}

/** Triples share the first six. */
export enum Term {
  Joint,
  L,
  L2,
  D,
  D2,
  WL,
  W,
  WD,
  Alone,
  AloneW,
}
export const TRIPLE_OBSERVED = 6;

/** The most fields in a chunk. */
export const MAX_CHUNK = 400;

export const MAX_EXCESS: f32 = 3;
export const MAX_DIFFERENCE: f32 = 4;
