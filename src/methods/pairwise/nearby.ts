/** The pairs that are used unless a distance is given. */

/** In cells. */

export const DEFAULT_MAX_DISTANCE = 3;
/** About as many as a cell has within that distance. */
export const PAIRS_PER_STATION = 10;
