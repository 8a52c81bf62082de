/** A file's bytes, read piece by piece, so that a large file is never held whole. */
export interface ByteSource {
  name: string;
  size: number;
  /** Shorter than `length` at the end of the file. Synchronous, as the HDF5 library needs. */
  read: (offset: number, length: number) => Uint8Array;
}

export function sourceFromBytes(name: string, bytes: Uint8Array): ByteSource {
  return {
    name,
    size: bytes.length,
    read: (offset, length) => bytes.subarray(offset, offset + length),
  };
}
