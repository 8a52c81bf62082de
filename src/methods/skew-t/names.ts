/** What the descriptor and the code both need: the most regimes of each fit that is tried, until one converges. */
export const USUAL_REGIMES = [4, 2, 1];
