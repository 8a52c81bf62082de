/** How many partitions are drawn for each maximum in an iteration, unless more are cheap. */
export const USUAL_DRAWS = 50;
