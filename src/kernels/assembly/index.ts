/**
 * The hot loops, in AssemblyScript with 128-bit SIMD. The build compiles this folder to WebAssembly,
 * and ../kernel.ts is its only caller. Arguments of type usize are addresses in the shared memory.
 */
export { decodeValues } from './decode';
export { centreInputs, dense } from './dense';
export { drawIntervals, drawsSpace } from './draws';
export { writeFeatures } from './features';
export { addLearned, describeRow } from './neighbourhoods';
export { openRanks, rankSite } from './ranks';
export { addStencilRow } from './stencils';
export { fillChunk, openScene } from './chunk';
export { addCells, readWindow } from './windows';

export function heapBase(): usize {
  return __heap_base;
}
