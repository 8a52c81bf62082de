/** A file's bytes, read piece by piece, so that a large file is never held whole. */
export interface ByteSource {
  name: string;
  size: number;
  /** Set where the user gave it as the table of sites. */
  listsSites?: true;
  /** Shorter than `length` at the end of the file. Synchronous, as the HDF5 library needs. */
  read: (offset: number, length: number) => Uint8Array;
  /** Set where reading it means unpacking it into memory. */
  packed?: true;
  /** Set for what is on a disk. It is another text whenever that has been changed. */
  stamp?: () => string;
  /** Another file on the same disk, by a name like this one's. */
  beside?: (name: string) => ByteSource | undefined;
  /** Set for a folder, which has no bytes of its own. */
  folder?: Folder;
  /** Set for a Zarr store on a server. The source's own bytes are its consolidated metadata. */
  remote?: { address: string; signal?: AbortSignal };
}

/** A folder or an archive. Paths start inside it, and those of folders end in a slash. */
export interface Folder {
  /** The names directly inside `path`, which is empty for the top. */
  list: (path: string) => string[];
  file: (path: string) => ByteSource | undefined;
}

export const sourceOfBytes = (name: string, bytes: Uint8Array): ByteSource => ({
  name,
  size: bytes.length,
  // A copy, since a reader may swap bytes in place. A Buffer's own slice would not make one.
  read: (offset, length) => new Uint8Array(bytes.subarray(offset, offset + length)),
});

/** A stretch of `whole`, read in place. */
export const partOf = (
  whole: ByteSource,
  name: string,
  begin: number,
  size: number,
): ByteSource => ({
  name,
  size,
  read: (offset, length) =>
    whole.read(begin + offset, Math.max(0, Math.min(length, size - offset))),
});

/** Its first bytes, a character for each. */
export const leadOf = (source: ByteSource, length: number = 4096): string =>
  String.fromCharCode(...source.read(0, length));

export const textOf = (source: ByteSource): string =>
  new TextDecoder().decode(source.read(0, source.size));

export function joined(pieces: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) bytes.set(piece, (at += piece.length) - piece.length);
  return bytes;
}

/** Undefined, with the stream cancelled, as soon as it has given more than `most` bytes. */
export async function bytesWithin(
  stream: ReadableStream<Uint8Array> | null,
  most: number,
): Promise<Uint8Array | undefined> {
  const pieces: Uint8Array[] = [];
  const reader = stream?.getReader();
  for (let size = 0; reader;) {
    const { value } = await reader.read();
    if (!value) break;
    size += value.length;
    if (size > most) return reader.cancel().then(() => undefined);
    pieces.push(value);
  }
  return joined(pieces);
}
