/**
 * What runs on both back ends. Each program does the items from `first` up to `end`, which do not
 * depend on one another: WebAssembly does them in turn, and WebGPU gives each a thread.
 * CONTRIBUTING.md says what this folder may use of the language.
 */
export { addField, layField, pickWindows, unfoldPatches } from './convolution';
export { applyLayer, centreInputs } from './dense';
export { diagnoseWindows } from './diagnosis';
export { writeFeatures } from './features';
export { measureGaps } from './gap';
export { addLearned } from './neighbourhoods';
export { markExceedances, readTallies, tallyAlongRows, tallyDownColumns } from './pairs';
export { reportWindows } from './report';
export { fillChunk } from './scene';
export { settleWindows } from './settle';
export { addStencils } from './stencils';
export { weighCounts } from './weighing';
export { sumAlongRows, sumDownColumns } from './windows';
