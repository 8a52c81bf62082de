/** What the library needs from Node or from a browser, and the inputs that are the same in both. */
import { downloaded } from '../data/download';
import { Refusal } from '../data/refusal';
import { storeOrFile } from '../data/remote';
import { type ByteSource, sourceOfBytes } from '../data/source';
import type { Scratch, WorkFolder } from '../data/store';
import type { Job } from '../jobs/executor';
import type { Weights } from '../neural/loading';
import type { Journal } from '../neural/mapping/journal';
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
  /** In MB. The usual bound is for work that is given none. */
  memory?: { usual: number; keepWithin: (megabytes: number) => void };
}

export interface Disk {
  openScratch: (folder: WorkFolder | undefined, name: string, bytes: number) => Scratch;
  openJournal: (folder: WorkFolder, about: string) => Journal;
  clearWork: (path: string) => void;
  requireWritable: (path: string, inputs: string[]) => Promise<void>;
  makeFolder: (path: string) => Promise<void>;
  writeWhole: (path: string, content: Uint8Array | Iterable<string | Uint8Array>) => Promise<void>;
}

/** The same job, which at each checkpoint sees to the bound that the user gave, if any. */
export function bounded<Given extends Job>(
  { memory }: Host,
  job: Given,
  megabytes?: number,
): Given {
  if (megabytes === undefined) return job;
  const checkpoint: Job['checkpoint'] = (progress) => {
    memory?.keepWithin(megabytes);
    return job.checkpoint(progress);
  };
  return { ...job, checkpoint };
}

export function diskOf({ disk }: Host, option: string): Disk {
  if (!disk)
    throw new Refusal(`The option ${option} needs Node, since a browser has no files to write to.`);
  return disk;
}

/** As `fetch` would take it, which in a browser is from the page's own address. */
function absolute(address: string | URL): URL | undefined {
  try {
    return new URL(new Request(address).url);
  } catch {
    return undefined;
  }
}

/** A file is fetched whole, and of a Zarr store only the metadata. */
export async function sourceByAddress(
  address: string | URL,
  signal?: AbortSignal,
): Promise<ByteSource> {
  const name = String(address);
  const download = (): Promise<Blob> => downloaded(address, { signal });
  const url = absolute(address);
  const found = await (url && isAddress(url) ? storeOrFile(url, download, signal) : download());
  return found instanceof Blob
    ? sourceOfBytes(name, new Uint8Array(await found.arrayBuffer()))
    : { ...sourceOfBytes(name, found.metadata), remote: { address: found.address, signal } };
}

export const isAddress = (input: string | URL): boolean => /^https?:\/\//i.test(String(input));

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
