/** How much may come out of archives and compressed chunks. */
import { Refusal } from '../refusal';

/** In all the archives and folders that are opened together. */
export const MAX_MEMBERS = 100_000;
/** What is unpacked is held in memory. Members that are stored, and Zarr's chunks, do not count. */
export const MAX_UNPACKED_BYTES = 2e9;
/** Archives within archives. A .tar.gz counts as two. */
export const MAX_NESTING = 6;
export const MAX_FOLDER_DEPTH = 32;
const MAX_CHUNK_BYTES = 1e9;

export function requireFewMembers(count: number): void {
  if (count > MAX_MEMBERS)
    throw new Refusal(
      `it holds more than ${MAX_MEMBERS.toLocaleString('en')} files, which is the limit, so open a part of them`,
    );
}

export const TOO_LARGE = `it unpacks to more than ${MAX_UNPACKED_BYTES / 1e9} GB, which is the limit, so unpack it first`;

export function requireSmallChunk(bytes: number): void {
  if (bytes > MAX_CHUNK_BYTES)
    throw new Refusal(
      `its chunks hold more than ${MAX_CHUNK_BYTES / 1e9} GB each, which is the limit, so save it with smaller ones`,
    );
}

export const oversizedChunk = (): Refusal =>
  new Refusal('it is damaged, since a chunk is larger than its shape says');
