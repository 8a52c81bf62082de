/**
 * The hot loops, in AssemblyScript with 128-bit SIMD. The build compiles this folder to WebAssembly,
 * and ../kernel.ts is its only caller. Arguments of type usize are addresses in the shared memory.
 */
export { decodeValues, maskValues, widenEnds } from './decode';
export { inflate, unshuffle } from './inflate';
export { openPass, passBackward, passForward } from './noisy';
export { describeNeighbourhoods } from './portable/neighbourhoods';
export * from './portable/programs';
export { gatherSites, openRanks, rankSite } from './ranks';
export { subtractTerms, sumMoments } from './regression';
export { combineRows, factorRows, invertRows, multiplyRows } from './rows';
export { equalPairs, pairsWithin } from './sites';

export function heapBase(): usize {
  return __heap_base;
}
