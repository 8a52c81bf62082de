/** The compiled kernels as base64, from build/kernels.ts. */
declare module 'virtual:kernels' {
  const binary: string;
  export default binary;
}

/** The portable ones as WGSL, from build/shaders.ts. */
declare module 'virtual:shaders' {
  const shaders: Record<import('./machine').Program, import('./machine').Shader>;
  export default shaders;
}
