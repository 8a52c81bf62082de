/** A file's bytes, read piece by piece, so that a large file is never held whole. */
export interface ByteSource {
  name: string;
  size: number;
  /** Set where the user gave it as the table of sites. */
  listsSites?: true;
  /** Shorter than `length` at the end of the file. Synchronous, as the HDF5 library needs. */
  read: (offset: number, length: number) => Uint8Array;
}
