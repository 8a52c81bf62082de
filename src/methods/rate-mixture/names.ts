/** What the descriptor and the code both need: the usual threshold. */
export const USUAL_LEVEL = 0.75;
