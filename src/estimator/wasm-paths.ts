/** Where a browser finds the three WASM binaries of TensorFlow.js, by name. Node finds them by itself. */
export const wasmPaths: Record<string, string> = {};
