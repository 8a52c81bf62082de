/** The compiled kernels as base64, from build/kernels.ts. */
declare module 'virtual:kernels' {
  const binary: string;
  export default binary;
}
