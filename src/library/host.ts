/** What the library needs from Node or from a browser, and the inputs that are the same in both. */
import { Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';
import type { Job } from '../jobs/executor';
import type { Weights } from '../neural/loading';
import type { DataInput } from './types';

export interface Host {
  weights: Weights;
  sourceAt: (address: string | URL, signal?: AbortSignal) => ByteSource | Promise<ByteSource>;
  /** Gives `work` at most `threads` threads, which end with it. */
  withThreads: <Result>(
    threads: number | undefined,
    signal: AbortSignal | undefined,
    work: (executorFor: Job['executorFor']) => Promise<Result>,
  ) => Promise<Result>;
  /** Absent where there are no files to write. */
  disk?: Disk;
}

export interface Disk {
  requireWritable: (path: string, inputs: string[]) => Promise<void>;
  makeFolder: (path: string) => Promise<void>;
  writeWhole: (path: string, content: Uint8Array | Iterable<string | Uint8Array>) => Promise<void>;
}

export const sourceOfBytes = (name: string, bytes: Uint8Array): ByteSource => ({
  name,
  size: bytes.length,
  // A copy, since a reader may swap bytes in place. A Buffer's own slice would not make one.
  read: (offset, length) => new Uint8Array(bytes.subarray(offset, offset + length)),
});

/** `name` is for an input that has none. */
export async function sourceFrom(
  host: Host,
  input: DataInput,
  name: string,
  signal?: AbortSignal,
): Promise<ByteSource> {
  if (typeof input === 'string' || input instanceof URL) return host.sourceAt(input, signal);
  if (input instanceof Blob)
    return sourceOfBytes(
      input instanceof File ? input.name : name,
      new Uint8Array(await input.arrayBuffer()),
    );
  if (input instanceof ArrayBuffer) return sourceOfBytes(name, new Uint8Array(input));
  if (ArrayBuffer.isView(input))
    return sourceOfBytes(name, new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  throw new Refusal('An input must be a path or address, a File, or bytes.');
}
