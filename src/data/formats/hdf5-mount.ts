/** Shows a source to the HDF5 library as a file that is read on demand, the same way in every host. */
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { CUT_SHORT } from './raw';

/** The part of Emscripten's file system that `mount` needs; its published types omit it. */
export interface FileSystem {
  createFile: (
    parent: string,
    name: string,
    properties: object,
    read: boolean,
    write: boolean,
  ) => FileNode;
  unlink: (path: string) => void;
}

interface FileNode {
  usedBytes: number;
  stream_ops: object;
}

export interface Mounted {
  path: string;
  /** Runs calls to the library, and puts their errors into words. `check` sees all that they read. */
  guarded: <Result>(action: () => Result, check?: (bytes: Uint8Array) => void) => Result;
}

let mounted = 0;

export function mount(files: FileSystem, source: ByteSource): Mounted {
  const name = `source-${mounted++}`;
  const node = files.createFile('/', name, {}, true, false);
  const faults: unknown[] = [];
  let checking: ((bytes: Uint8Array) => void) | undefined;
  node.usedBytes = source.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_: unknown, heap: Int8Array, at: number, length: number, position: number): number {
      try {
        const bytes = source.read(position, length);
        checking?.(bytes);
        heap.set(bytes, at);
        return bytes.length;
      } catch (error) {
        // Thrown from here it would leave the library in disorder, which gets zeros instead.
        faults.push(error);
        return 0;
      }
    },
  };
  function guarded<Result>(action: () => Result, check?: (bytes: Uint8Array) => void): Result {
    checking = check;
    try {
      const result = action();
      if (faults.length === 0) return result;
    } catch (cause) {
      const reason = String(cause).includes('truncated file')
        ? CUT_SHORT
        : 'its HDF5 structure is damaged';
      faults.push(cause instanceof Refusal ? cause : new Refusal(reason, { cause }));
    }
    throw faults.splice(0)[0];
  }
  return { path: `/${name}`, guarded };
}
