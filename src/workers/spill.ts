/** Data too large for memory go to the browser's private file system, for as long as their worker lives. */
import { MAX_VALUES } from '../data/dataset';
import { Refusal } from '../data/refusal';
import { noRoomFor, type Scratch, type Spill } from '../data/store';

/** Exists only in workers, so the DOM's types lack it. */
interface Access {
  read: (into: Uint8Array, place: { at: number }) => number;
  write: (bytes: Uint8Array, place: { at: number }) => number;
  truncate: (size: number) => void;
  getSize: () => number;
  close: () => void;
}

const PREFIX = 'tailmap-spill-';

/** A file that a worker has open cannot be removed, so this takes only those that are left over. */
export async function sweepSpill(): Promise<void> {
  try {
    const root = (await navigator.storage.getDirectory()) as FileSystemDirectoryHandle & {
      keys: () => AsyncIterable<string>;
    };
    for await (const name of root.keys())
      if (name.startsWith(PREFIX)) await root.removeEntry(name).catch(() => undefined);
  } catch {
    // Without such a file system, nothing is left over.
  }
}

async function openFile(bytes: number): Promise<Scratch> {
  const root = await navigator.storage.getDirectory();
  const file = await root.getFileHandle(PREFIX + crypto.randomUUID(), { create: true });
  const access = await (
    file as unknown as { createSyncAccessHandle: () => Promise<Access> }
  ).createSyncAccessHandle();
  try {
    access.truncate(bytes);
    // In a private window that can fail without a word.
    if (access.getSize() !== bytes || access.write(new Uint8Array(1), { at: bytes - 1 }) !== 1)
      throw new Error('It is too large.');
  } catch (error) {
    access.close();
    throw error;
  }
  function whole(done: number, { length }: Uint8Array): void {
    if (done !== length) throw new Refusal('The browser has run out of room for these data.');
  }
  return {
    read: (at, into) => whole(access.read(into, { at }), into),
    write: (at, values) => whole(access.write(values, { at }), values),
  };
}

/** A private window has little room for files. In their place, up to this share of the machine's memory is used. */
const MEMORY_SHARE = 0.6;

export const browserSpill: Spill = {
  above: MAX_VALUES,
  slab: 2 ** 26,
  async open(_, bytes) {
    await sweepSpill();
    try {
      return await openFile(bytes);
    } catch {
      const { deviceMemory = 8 } = navigator as { deviceMemory?: number };
      const free = MEMORY_SHARE * Math.min(deviceMemory, 16) * 2 ** 30;
      if (bytes > free) throw noRoomFor(bytes, free, 'this browser');
      return undefined;
    }
  },
};
